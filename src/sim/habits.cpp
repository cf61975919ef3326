#include "sim/habits.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::sim {
namespace {

constexpr auto habitTable = std::to_array<HabitInfo>({
    {Habit::OneThread, HabitOf::Both, "one-thread",
     "takes calls and makes callbacks in turn, so a slow call holds up all others"},
    {Habit::Busy, HabitOf::Both, "busy", "puts off every Nth call as busy", 5},
    {Habit::LoadsSlowly, HabitOf::Both, "loads-slowly",
     "says NOCONFIG for N ms after its start, and knows no tag meanwhile", 5'000},
    {Habit::OneProgram, HabitOf::Both, "one-program",
     "with /RegServer: COM launches one program for both classes"},

    {Habit::SlowAddItems, HabitOf::DataAccess, "slow-add-items", "takes N ms over each AddItems",
     15'000},
    {Habit::SlowItems, HabitOf::DataAccess, "slow-items",
     "takes N ms for each item that it reads, writes or describes", 100},
    {Habit::NoBrowseTo, HabitOf::DataAccess, "no-browse-to", "refuses OPC_BROWSE_TO"},
    {Habit::RefusesDa3, HabitOf::DataAccess, "refuses-da-3.0",
     "offers IOPCBrowse and IOPCItemIO, but answers E_NOTIMPL"},
    {Habit::SilentWriteOnly, HabitOf::DataAccess, "silent-write-only",
     "leaves write-only items out of callbacks"},
    {Habit::AllEnumerated, HabitOf::DataAccess, "all-enumerated",
     "calls every item enumerated, even if it has no strings"},
    {Habit::HintsWithIds, HabitOf::DataAccess, "hints-with-ids",
     "lists a hint in each branch, with an ItemID that is no item"},
    {Habit::ItemsAsBranches, HabitOf::DataAccess, "items-as-branches",
     "lists an item that has children as a branch alone"},
    {Habit::NoCallbacks, HabitOf::DataAccess, "no-callbacks", "refuses to connect a group's sink"},
    {Habit::LostCallbacks, HabitOf::DataAccess, "lost-callbacks",
     "connects a group's sink, but no callback arrives"},
});
static_assert(habitTable.size() == static_cast<std::size_t>(Habit::Count));

std::uint32_t amountIn(std::string_view text, const HabitInfo& info) {
    if (text == info.name) {
        return 0;
    }
    const auto amount = base::parseNumber<std::uint32_t>(text.substr(info.name.size() + 1));
    if (info.amount == 0 || amount.value_or(0) == 0) {
        throw std::invalid_argument(
            base::format("the habit {} takes {}", info.name,
                         info.amount == 0 ? "no number" : "a whole number above 0"));
    }
    return *amount;
}

}  // namespace

std::span<const HabitInfo> allHabits() {
    return habitTable;
}

const HabitInfo& findHabit(std::string_view text) {
    const auto name = text.substr(0, text.find('='));
    for (const HabitInfo& info : habitTable) {
        if (info.name == name) {
            amountIn(text, info);
            return info;
        }
    }
    throw std::invalid_argument(base::format("there is no habit '{}'", name));
}

void Habits::add(Habit habit, std::uint32_t amount) {
    const auto* const info =
        std::find_if(habitTable.begin(), habitTable.end(),
                     [habit](const HabitInfo& each) { return each.habit == habit; });
    slot(habit) = amount != 0 ? amount : std::max(info->amount, 1U);
}

void Habits::add(std::string_view text) {
    const HabitInfo& info = findHabit(text);
    add(info.habit, amountIn(text, info));
}

}  // namespace opcbridge::sim
