#pragma once

#include "bridges/ae_proxy/conditions/condition_report.hpp"
#include "bridges/ae_proxy/conditions/proxy_record.hpp"

namespace opcbridge::ae_proxy {

struct Branch {
    ua::NodeId id;
    std::string eventId;
    std::uint64_t refresh = 0;
};

/// One ConditionId. It stays when its alarm has gone, so that its name and cookie do.
struct Condition {
    ua::NodeId id;
    std::uint32_t cookie = 0;
    ua::NodeId sourceNode;
    std::string source;
    std::string name;  ///< Unique within the source.

    ProxyRecordPtr latest;  ///< What clients were last told. Null before the first event.
    ConditionReport report;
    base::Time reportTime;
    std::string earlierEventId;  ///< What the latest event within a refresh replaced.
    std::optional<std::uint64_t> doubtedInRefresh;
    std::uint64_t serverEvents = 0;  ///< How many it has had, to tell whether a read is stale.
    bool retained = false;           ///< Classic clients list it.
    bool unconfirmed = false;  ///< It shows a comm failure, until the server reports it again.
    bool outdated = false;     ///< It is unconfirmed, and its events were lost meanwhile.

    /// We retain it and the server does not, so no event need follow. It was last seen then.
    std::optional<base::Instant> unlistedSince;

    std::vector<Branch> unackedBranches;
    bool awaitsBranch = false;  ///< It seems to have moved into one, whose event has not come yet.
    AreaHandles areas;
    AreaHandles areasInNewEpoch;  ///< Those that have reported it before a root has.
    ua::ItemHandle notifier = 0;  ///< Which reported it last, and in which refresh and epoch.
    std::uint64_t refresh = 0;
    std::uint64_t epoch = 0;

    std::string pendingAcknowledger;  ///< While the server's event for that call is on its way.
    std::string branchAcknowledger;   ///< The same for its branches.
    std::optional<std::string> acknowledger;
    std::optional<std::string> ackComment;
    base::Time lastAck;
    base::Time lastActive;
    base::Time lastInactive;
    std::vector<ae::SubCondition> subConditions;

    /// Completes the condition fields of `record` from `next`, which becomes the report. `resumed`
    /// means that events may have been missed since the last.
    void advance(ProxyRecord& record, ConditionReport next, const ConditionSettings& settings,
                 bool resumed);

    /// Sets the state bits, bAckRequired and the quality from the report and the branches.
    void showState(ProxyRecord& record, const ConditionSettings& settings);

    [[nodiscard]] ae::ConditionState state(const std::vector<ae::AttributeId>& ids) const;

private:
    void noteSubCondition(const ae::Event& event);
};

}  // namespace opcbridge::ae_proxy
