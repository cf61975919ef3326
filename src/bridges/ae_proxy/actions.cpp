#include "bridges/ae_proxy/actions.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "bridges/ae_proxy/queries.hpp"
#include "classic/caller.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

using classic::Result;

struct AckPlan {
    Result result = Result::Ok;
    ua::NodeId condition;
    std::vector<std::string> current;  ///< The EventId, unless that state is acknowledged already.
    std::vector<std::string> branches;
    bool claimed = false;  ///< It has set the pendingAcknowledger.
    bool claimedBranches = false;
    std::size_t branchesTaken = 0;
    std::vector<std::string> forgotten;  ///< EventIds of which the server wants no ack any more.
};

void requireWritable(const Upstream& upstream) {
    if (upstream.settings().readOnly) {
        throw classic::Error(Result::AccessDenied, {upstream.settings().name + " is read-only",
                                                    "Remove read_only from its configuration."});
    }
}

bool meansForgotten(ua::Status status) {
    switch (ua::withoutInfoBits(status)) {
        case UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED:
        case UA_STATUSCODE_BADEVENTIDUNKNOWN:
        case UA_STATUSCODE_BADMETHODINVALID:
        case UA_STATUSCODE_BADNODEIDINVALID:
        case UA_STATUSCODE_BADNODEIDUNKNOWN: return true;
        default: return false;
    }
}

/// No event will end a state that the server has forgotten, so the operator's ack does. An alarm
/// that is active, or that the server retains, stays as it is.
void dropForgotten(ConditionStore& store, Condition& condition, AckPlan& plan) {
    for (const auto& eventId : plan.forgotten) {
        const bool isCurrent = eventId == condition.latest->eventId;
        const bool mayEnd = !condition.report.retain && !condition.report.active;
        if ((isCurrent ? mayEnd && store.endAlarm(condition)
                       : store.dropBranch(condition, eventId)) &&
            !condition.latest->event.ackRequired) {
            plan.result = Result::AlreadyAcked;
        }
    }
}

Condition* conditionOf(ConditionIndex& index, const ae::AckKey& key) {
    if (Condition* const named = index.find(key.source, key.condition)) {
        return named;
    }
    const auto others = index.ofSource(key.source);
    const auto found = std::find_if(others.begin(), others.end(), [&](const Condition* each) {
        return each->name == key.condition;
    });
    return found == others.end() ? nullptr : *found;
}

AckPlan planAck(ConditionIndex& index, const ae::AckKey& key, const std::string& acknowledger,
                bool withBranches) {
    Condition* const condition = conditionOf(index, key);
    if (condition == nullptr || condition->cookie != key.cookie || !condition->report.enabled) {
        return {Result::InvalidArgument};
    }
    if (condition->latest->event.activeTime != key.activeTime) {
        return {Result::InvalidTime};
    }
    AckPlan plan{Result::AlreadyAcked, condition->id};
    if (!condition->report.acked) {
        plan.current.push_back(condition->latest->eventId);
        // The server's event may come before its answer. Of two acknowledgers, the first wins
        // there.
        if (condition->pendingAcknowledger.empty()) {
            condition->pendingAcknowledger = acknowledger;
            plan.claimed = true;
        }
    }
    if (withBranches) {
        for (const auto& branch : condition->unackedBranches) {
            plan.branches.push_back(branch.eventId);
        }
        if (!plan.branches.empty() && condition->branchAcknowledger.empty()) {
            condition->branchAcknowledger = acknowledger;
            plan.claimedBranches = true;
        }
    }
    return plan;
}

/// Acknowledges one of the lists of each plan that has not failed. A failure, and else a success,
/// becomes the plan's result.
void sendAcks(Upstream& upstream, std::vector<AckPlan>& plans,
              std::vector<std::string> AckPlan::*list, const std::string& comment) {
    std::vector<ua::NodeCall> calls;
    std::vector<std::pair<AckPlan*, std::string>> owners;
    for (auto& plan : plans) {
        for (const auto& eventId :
             classic::failed(plan.result) ? std::vector<std::string>() : plan.*list) {
            calls.push_back({plan.condition,
                             ua::NodeId(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE_ACKNOWLEDGE),
                             {ua::Variant(ua::ByteString{eventId}),
                              ua::Variant(ua::LocalizedText{"", comment})}});
            owners.emplace_back(&plan, eventId);
        }
    }
    auto owner = owners.begin();
    for (const auto& outcome : upstream.client().callAndWait(std::move(calls))) {
        AckPlan& plan = *owner->first;
        if (meansForgotten(outcome.status)) {
            plan.forgotten.push_back(owner->second);
        }
        ++owner;
        const Result result = mapping::toAckResult(outcome.status);
        if (classic::failed(result)) {
            log::warning("{}: acknowledging {} gave {}", upstream.settings().name,
                         ua::printableId(plan.condition), ua::statusName(outcome.status));
        }
        plan.branchesTaken += list == &AckPlan::branches && result == Result::Ok ? 1 : 0;
        const bool onlyABranchFailed =
            classic::failed(result) && list == &AckPlan::branches && !plan.current.empty();
        if (result != Result::AlreadyAcked && !classic::failed(plan.result) && !onlyABranchFailed) {
            plan.result = result;
        }
    }
}

}  // namespace

std::vector<Result> acknowledgeConditions(Upstream& upstream, const std::string& acknowledger,
                                          const std::string& comment,
                                          const std::vector<ae::AckKey>& keys) {
    requireWritable(upstream);
    const bool withBranches = upstream.settings().conditions.ackBranches;
    std::vector<AckPlan> plans;
    upstream.withEvents([&](EventSubscription& events) {
        for (const auto& key : keys) {
            plans.push_back(planAck(events.conditions(), key, acknowledger, withBranches));
        }
    });
    sendAcks(upstream, plans, &AckPlan::current, comment);
    upstream.withEvents([&](EventSubscription& events) {
        for (const auto& plan : plans) {
            Condition* const condition = events.conditions().find(plan.condition);
            if (condition != nullptr && plan.claimed && plan.result != Result::Ok) {
                condition->pendingAcknowledger.clear();
            }
        }
    });
    sendAcks(upstream, plans, &AckPlan::branches, comment);
    upstream.withEvents([&](EventSubscription& events) {
        for (auto& plan : plans) {
            Condition* const condition = events.conditions().find(plan.condition);
            if (condition == nullptr || !condition->latest) {
                continue;
            }
            if (plan.claimedBranches && plan.branchesTaken < plan.branches.size()) {
                condition->branchAcknowledger.clear();
            }
            dropForgotten(events.store(), *condition, plan);
        }
        events.flush();
    });
    std::vector<Result> results;
    for (const auto& plan : plans) {
        const auto& key = keys[results.size()];
        log::audit(base::format("{}: {} acknowledges {} of {}: {}, called by {}",
                                upstream.settings().name, acknowledger, key.condition, key.source,
                                classic::describe(results.emplace_back(plan.result)),
                                classic::Caller::name()));
    }
    return results;
}

std::vector<Result> enableConditions(Upstream& upstream, ae::ElementKind kind,
                                     const std::vector<std::string>& names, bool enabled) {
    requireWritable(upstream);
    const ua::NodeId method(enabled ? UA_NS0ID_CONDITIONTYPE_ENABLE
                                    : UA_NS0ID_CONDITIONTYPE_DISABLE);
    const ua::Status already = enabled ? UA_STATUSCODE_BADCONDITIONALREADYENABLED
                                       : UA_STATUSCODE_BADCONDITIONALREADYDISABLED;
    std::vector<Result> results;
    for (const auto& group : conditionsIn(upstream, kind, names)) {
        const auto& name = names[results.size()];
        Result& result = results.emplace_back(!upstream.client().status().connected ? Result::Fail
                                              : group                               ? Result::Ok
                                                      : Result::InvalidArgument);
        if (result != Result::Ok) {
            continue;
        }
        std::vector<ua::NodeCall> calls;
        for (const auto& condition : *group) {
            calls.push_back({condition.id, method});
        }
        ua::Status worst = UA_STATUSCODE_GOOD;
        for (const auto& outcome : upstream.client().callAndWait(std::move(calls))) {
            worst = ua::isBad(outcome.status) && outcome.status != already ? outcome.status : worst;
        }
        result = ua::isBad(worst) ? Result::Fail : Result::Ok;
        log::audit(base::format("{}: {} {} the {} conditions of {}: {}", upstream.settings().name,
                                classic::Caller::name(), enabled ? "enables" : "disables",
                                group->size(), name, ua::statusName(worst)));
    }
    return results;
}

}  // namespace opcbridge::ae_proxy
