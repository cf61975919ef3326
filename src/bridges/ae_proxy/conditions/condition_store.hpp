#pragma once

#include <deque>
#include <unordered_set>

#include "bridges/ae_proxy/conditions/condition_index.hpp"

namespace opcbridge::ae_proxy {

struct Arrival {
    ua::ItemHandle notifier = 0;
    bool inRefresh = false;
    bool isCopy = false;        ///< Another notifier has reported this event already.
    bool mayFollowGap = false;  ///< A refresh is pending, so earlier events may be missing.
};

enum class Applied {
    Taken,
    Withheld,  ///< It has no ConditionId, and clients have had it.
    InDoubt,   ///< It was dropped as stale, but may be the newest. Another refresh will tell.
    NoRoom,    ///< It was passed on as a mere message.
};

/// The state of each condition as Classic clients know it (D.3.5). Whatever changes it is told to
/// them, so a list that a client builds from events equals the one that a refresh gives.
class ConditionStore {
public:
    using Emit = std::function<void(const std::shared_ptr<ProxyRecord>&)>;

    ConditionStore(ConditionSettings settings, const base::Clock& clock, Emit emit)
        : settings_(settings), clock_(clock), emit_(std::move(emit)), index_(settings.capacity) {}

    /// Takes an event of a condition category.
    Applied apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                  const Arrival& arrival);

    /// An area has reported it.
    void noteArea(Condition& condition, ua::ItemHandle area) const;

    /// Standing alarms show a comm failure from the first until the second, or their next event.
    void markUnconfirmed();
    void confirmAll();

    /// Events were lost, so only the server can confirm those that are unconfirmed now.
    void markOutdated();

    /// What the server has not spoken of between these two has gone, if its notifier took part.
    void beginRefresh() { ++refresh_; }
    void finishRefresh(const std::function<bool(ua::ItemHandle)>& wasRefreshed);

    void setEpoch(std::uint64_t epoch) { epoch_ = epoch; }
    [[nodiscard]] ConditionIndex& index() { return index_; }

private:
    Applied applyState(Condition& condition, const std::vector<ua::Variant>& fields,
                       std::shared_ptr<ProxyRecord> record, const Arrival& arrival);
    void applyBranch(Condition& condition, const EventFields& fields, ProxyRecord& record);
    void endAlarm(Condition& condition);
    bool isNewMessage(const std::string& eventId);
    void passOn(const std::vector<ua::Variant>& fields, const std::shared_ptr<ProxyRecord>& record);

    /// Tells clients of a change that no event of the current state stands for. `branchEvent` is
    /// the cause, if there is one.
    void restate(Condition& condition, const ProxyRecord* branchEvent = nullptr);
    void publish(Condition& condition, const std::shared_ptr<ProxyRecord>& record);

    ConditionSettings settings_;
    const base::Clock& clock_;
    Emit emit_;
    ConditionIndex index_;

    /// The EventIds of retained events without a ConditionId, which each refresh repeats.
    std::unordered_set<std::string> messages_;
    std::deque<std::string> messagesByAge_;

    std::uint64_t refresh_ = 0;
    std::uint64_t epoch_ = 0;
};

}  // namespace opcbridge::ae_proxy
