#pragma once

#include "bridges/ae_proxy/conditions/condition_index.hpp"
#include "bridges/ae_proxy/conditions/recent_event_ids.hpp"

namespace opcbridge::ae_proxy {

/// How an event reached us.
struct Arrival {
    ua::ItemHandle notifier = 0;
    bool inRefresh = false;      ///< It came between the markers, where live events come too.
    bool isCopy = false;         ///< Another notifier has reported this event already.
    bool mayFollowGap = false;   ///< Earlier events may be missing.
    bool branchFollows = false;  ///< The condition's next event is an unacknowledged branch's.
    bool isRead = false;         ///< It is no event: its fields were read from the condition.
    stream::Origin origin = stream::Origin::Live;
};

enum class Applied {
    Taken,
    Corrected,  ///< A refresh has changed a state of which no event had come since it began.
    Withheld,   ///< It has no record, and clients have had it.
    InDoubt,    ///< It was dropped as stale, but may be the newest. Another refresh will tell.
    NoRoom,     ///< It was passed on as a mere message.
};

/// The state of each condition as Classic clients know it (D.3.5). Whatever changes it is told to
/// them, so a list that a client builds from events equals the one that a refresh gives.
class ConditionStore {
public:
    using Emit = std::function<void(const std::shared_ptr<ProxyRecord>&)>;

    ConditionStore(ConditionSettings settings, const base::Clock& clock, Emit emit)
        : settings_(settings), clock_(clock), emit_(std::move(emit)), index_(settings.capacity) {}

    /// Takes an event of any category.
    Applied apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                  const Arrival& arrival);

    /// An area has reported it.
    void noteArea(Condition& condition, ua::ItemHandle area) const;

    /// Retained alarms show a comm failure from the first until the second, or their next event.
    void markUnconfirmed();
    void confirmAll();

    /// Events were lost, so only the server can confirm those that are unconfirmed now.
    void markOutdated();

    void beginRefresh() { ++refresh_; }

    /// Whether the server has reported its current state since the latest refresh began.
    [[nodiscard]] bool isRefreshed(const Condition& condition) const {
        return condition.refresh == refresh_;
    }

    // Each of these returns whether it has changed what clients know.

    /// Drops the branches that the server has not reported since the latest refresh began.
    bool dropUnlistedBranches(Condition& condition);
    bool dropBranch(Condition& condition, const std::string& eventId);

    /// The condition is inactive and acknowledged, though no event has said so.
    bool endAlarm(Condition& condition);

    /// Whether what we know of it is the server's state. If not, it shows a comm failure.
    bool setConfirmed(Condition& condition, bool isConfirmed);

    /// A branch that has not come by now never will: the server acknowledged the alarm itself.
    void endWaitsForBranches();

    void setEpoch(std::uint64_t epoch) { epoch_ = epoch; }
    [[nodiscard]] ConditionIndex& index() { return index_; }

private:
    using RecordInWork = std::shared_ptr<ProxyRecord>;

    Applied passOn(const std::vector<ua::Variant>& fields, const RecordInWork& record,
                   const Arrival& arrival);
    std::optional<Applied> dropIfStale(Condition& condition, const ProxyRecord& record,
                                       const Arrival& arrival) const;
    Applied applyState(Condition& condition, const std::vector<ua::Variant>& fields,
                       const RecordInWork& record, const Arrival& arrival);
    Applied applyBranch(Condition& condition, const std::vector<ua::Variant>& fields,
                        const RecordInWork& record, const Arrival& arrival);
    void name(Condition& condition, const EventFields& fields, const ProxyRecord& record);
    void expectBranch(Condition& condition, const ConditionReport& next, const Arrival& arrival);

    /// Tells clients of a change that no event of the current state has brought. `branchEvent` is
    /// the cause, if there is one.
    bool restate(Condition& condition, const ProxyRecord* branchEvent = nullptr);
    void giveOwnEventId(ProxyRecord& record);
    void publish(Condition& condition, const RecordInWork& record);

    ConditionSettings settings_;
    const base::Clock& clock_;
    Emit emit_;
    ConditionIndex index_;
    RecentEventIds passedOn_;
    std::deque<std::pair<base::Instant, ua::NodeId>> awaitingBranches_;
    std::uint64_t refresh_ = 1;
    std::uint64_t epoch_ = 0;
    std::uint64_t ownEvents_ = 0;
};

}  // namespace opcbridge::ae_proxy
