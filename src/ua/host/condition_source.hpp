#pragma once

#include <vector>

#include "base/executor.hpp"
#include "ua/host/caller.hpp"

namespace opcbridge::ua {

enum class ConditionMethod {
    Enable,
    Disable,
    AddComment,
    Acknowledge,
    Confirm,
    Respond,
    TimedShelve,
    OneShotShelve,
    Unshelve,
};

struct ConditionCall {
    ConditionMethod method = ConditionMethod::Acknowledge;
    NodeId object;
    std::string eventId;
    LocalizedText comment;
    double shelvingTime = 0;  ///< In ms.
    std::int32_t selectedResponse = 0;
};

struct ConditionResult {
    Status status = UA_STATUSCODE_GOOD;
    NodeId conditionId;  ///< For the audit event. If null, the call's object.
};

/// What the MonitoredItems of a notifier want, taken together.
enum class Demand { None, Paused, Active };

/// Has the conditions of one namespace, and publishes their events in the stream. It is called
/// on the host's executor and must not block. A notifier is the Server object or one of its own.
class ConditionSource {
public:
    virtual ~ConditionSource() = default;

    /// The client's request is answered once `ready` is called, so call it soon, whatever happens.
    virtual void demandChanged(const NodeId& /*notifier*/, Demand /*demand*/, base::Task ready) {
        ready();
    }

    /// The latest event of each retained condition and branch that reaches `notifier`. An event
    /// that is published between the request and the reply supersedes its branch's entry.
    virtual void refresh(const NodeId& notifier, Reply<std::vector<EventPtr>> reply) = 0;

    /// The server has checked the role and the arguments; it raises the audit events and logs the
    /// actions. An object that is no condition gets Bad_NodeIdInvalid. Instances refer to the
    /// standard method nodes and have none of their own.
    virtual void call(std::vector<ConditionCall> calls, const Caller& caller,
                      Reply<std::vector<ConditionResult>> reply) = 0;

    /// Part 9, D.2.6 lets clients of a wrapper acknowledge on AcknowledgeableConditionType. Such a
    /// source returns the event's ConditionId, or a null one if the event is not its own.
    [[nodiscard]] virtual std::optional<NodeId> conditionOf(std::string_view /*eventId*/) const {
        return std::nullopt;
    }
};

}  // namespace opcbridge::ua
