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

    {Habit::OneBatchPerWakeUp, HabitOf::AlarmsAndEvents, "one-batch-per-wake-up",
     "with a max size and no buffer time, sends one batch for each change in the plant"},
    {Habit::LargestBatch, HabitOf::AlarmsAndEvents, "largest-batch",
     "revises any max size to at most N", 1'000},
    {Habit::DropsEvents, HabitOf::AlarmsAndEvents, "drops-events",
     "never sends every Nth event of a condition", 10},
    {Habit::NoKeepAlives, HabitOf::AlarmsAndEvents, "no-keep-alives",
     "accepts a keep-alive time, but sends none"},
    {Habit::FewSubscriptions, HabitOf::AlarmsAndEvents, "few-subscriptions",
     "gives at most N subscriptions", 1},
    {Habit::LiteralFilters, HabitOf::AlarmsAndEvents, "literal-filters",
     "accepts wildcards in a filter, but compares letter for letter"},
    {Habit::RootPassesFilters, HabitOf::AlarmsAndEvents, "root-passes-filters",
     "lets sources at the root through every area filter"},
    {Habit::IgnoresFilters, HabitOf::AlarmsAndEvents, "ignores-filters",
     "accepts the areas and sources of a filter, and ignores them"},
    {Habit::NoAreasAttribute, HabitOf::AlarmsAndEvents, "no-areas-attribute",
     "has no AREAS attribute"},
    {Habit::ListsNoSources, HabitOf::AlarmsAndEvents, "lists-no-sources",
     "shows no source in its areas"},
    {Habit::ShortSourceNames, HabitOf::AlarmsAndEvents, "short-source-names",
     "puts the short name of a source in its events"},
    {Habit::LoadsEmpty, HabitOf::AlarmsAndEvents, "loads-empty",
     "says RUNNING with no areas, categories or alarms for N ms after its start", 5'000},
    {Habit::SlowBrowse, HabitOf::AlarmsAndEvents, "slow-browse",
     "takes N ms over each BrowseOPCAreas", 100},
    {Habit::BrowsesDownOnly, HabitOf::AlarmsAndEvents, "browses-down-only",
     "refuses OPCAE_BROWSE_UP and OPCAE_BROWSE_TO"},
    {Habit::SlowRefresh, HabitOf::AlarmsAndEvents, "slow-refresh",
     "takes N ms over each refresh, and holds live events back meanwhile", 3'000},
    {Habit::ShortRefresh, HabitOf::AlarmsAndEvents, "short-refresh",
     "ends a refresh after N alarms", 1'000},
    {Habit::RefreshAtActiveTime, HabitOf::AlarmsAndEvents, "refresh-at-active-time",
     "stamps a refreshed event with its active time"},
    {Habit::EmptyInactiveRefresh, HabitOf::AlarmsAndEvents, "empty-inactive-refresh",
     "gives an inactive subscription an empty refresh"},
    {Habit::UnflaggedRefresh, HabitOf::AlarmsAndEvents, "unflagged-refresh",
     "sends the events of a refresh as live ones"},
    {Habit::RefreshCookies, HabitOf::AlarmsAndEvents, "refresh-cookies",
     "gives an alarm a new cookie in each refresh, and takes only the latest"},
    {Habit::OneCookie, HabitOf::AlarmsAndEvents, "one-cookie",
     "keeps one cookie for a condition's whole life"},
    {Habit::SteadyActiveTime, HabitOf::AlarmsAndEvents, "steady-active-time",
     "keeps the active time when the sub-condition changes"},
    {Habit::UncheckedAcks, HabitOf::AlarmsAndEvents, "unchecked-acks",
     "acknowledges whatever the active time and the cookie"},
    {Habit::NoSubConditions, HabitOf::AlarmsAndEvents, "no-sub-conditions",
     "leaves the sub-condition empty"},
    {Habit::ActiveWhenDisabled, HabitOf::AlarmsAndEvents, "active-when-disabled",
     "leaves ACTIVE set on a disabled condition"},
    {Habit::LargeAttributeIds, HabitOf::AlarmsAndEvents, "large-attribute-ids",
     "numbers its attributes from just below 2^32"},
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
