#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

namespace opcbridge::sim {

/// What some servers in the field do differently from the simulator. Each has a row in habits.cpp.
enum class Habit {
    // Of both kinds of server
    OneThread,
    Busy,
    LoadsSlowly,
    OneProgram,

    // Data Access
    SlowAddItems,
    SlowItems,
    NoBrowseTo,
    RefusesDa3,
    SilentWriteOnly,
    AllEnumerated,
    HintsWithIds,
    ItemsAsBranches,
    NoCallbacks,
    LostCallbacks,

    // Alarms & Events
    OneBatchPerWakeUp,
    LargestBatch,
    DropsEvents,
    NoKeepAlives,
    FewSubscriptions,
    LiteralFilters,
    RootPassesFilters,
    IgnoresFilters,
    NoAreasAttribute,
    ListsNoSources,
    ShortSourceNames,
    LoadsEmpty,
    SlowBrowse,
    BrowsesDownOnly,
    SlowRefresh,
    ShortRefresh,
    RefreshAtActiveTime,
    EmptyInactiveRefresh,
    UnflaggedRefresh,
    RefreshCookies,
    OneCookie,
    SteadyActiveTime,
    UncheckedAcks,
    NoSubConditions,
    ActiveWhenDisabled,
    LargeAttributeIds,

    Count,
};

enum class HabitOf { Both, DataAccess, AlarmsAndEvents };

struct HabitInfo {
    Habit habit;
    HabitOf of;
    std::string_view name;
    std::string_view help;
    std::uint32_t amount = 0;  ///< The default of the N in its help; 0 if it has none.
};

std::span<const HabitInfo> allHabits();

/// Takes "name" or "name=N". Throws std::invalid_argument.
const HabitInfo& findHabit(std::string_view text);

/// The habits that one server has. They may be changed and read at any time, from any thread.
class Habits {
public:
    /// Without an amount, it has its default.
    void add(Habit habit, std::uint32_t amount = 0);

    /// Takes "name" or "name=N". Throws std::invalid_argument.
    void add(std::string_view text);
    void remove(Habit habit) { slot(habit) = 0; }

    [[nodiscard]] bool has(Habit habit) const { return amount(habit) != 0; }

    /// 0 if the server lacks the habit.
    [[nodiscard]] std::uint32_t amount(Habit habit) const {
        return amounts_.at(static_cast<std::size_t>(habit));
    }

private:
    std::atomic<std::uint32_t>& slot(Habit habit) {
        return amounts_.at(static_cast<std::size_t>(habit));
    }

    std::array<std::atomic<std::uint32_t>, static_cast<std::size_t>(Habit::Count)> amounts_{};
};

}  // namespace opcbridge::sim
