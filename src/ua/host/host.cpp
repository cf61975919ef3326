#include "ua/host/host.hpp"

#include "base/log.hpp"
#include "ua/host/condition_methods.hpp"
#include "ua/host/scatter.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::size_t maxCommentBytes = 4096;

void logAction(const ConditionCall& call, const ConditionResult& result, const Caller& caller) {
    const NodeId& object = result.conditionId.isNull() ? call.object : result.conditionId;
    const std::string& comment = call.comment.text;
    log::audit(base::format("{} of {} by {}: {}{}", nameOf(call.method), object.toString(),
                            caller.user, statusName(result.status),
                            comment.empty() ? "" : base::format(" \"{}\"", comment)));
}

/// Even a refused call is logged, and waits in clients' queues as an audit event.
std::vector<ConditionCall> shortenedForTheRecord(std::vector<ConditionCall> calls) {
    for (auto& call : calls) {
        for (std::string* const part : {&call.eventId, &call.comment.text, &call.comment.locale}) {
            part->resize(std::min(part->size(), maxCommentBytes));
        }
    }
    return calls;
}

}  // namespace

// The application URI holds the machine's name, so it would make a poor home for lasting NodeIds.
Host::Host(std::shared_ptr<base::Executor> executor, std::string applicationUri,
           std::shared_ptr<stream::SiteStream> stream)
    : executor_(std::move(executor)),
      stream_(stream ? std::move(stream) : std::make_shared<stream::SiteStream>()),
      nodes_(std::move(applicationUri)),
      events_(stream_, clock()),
      publisher_(stream_, {"system", "opcbridge", true},
                 posted(lifetime_.guard([this](bool isWanted) {
                     if (isWanted) {
                         systemAlarms_.publishList();
                     }
                 }))),
      systemAlarms_(nodes_.reserve("urn:opcbridge:system"), publisher_, clock()) {
    const NamespaceIndex ns = systemAlarms_.folder().ns();
    systemNodes_ = nodes_.serve(ns, systemAlarms_);
    nodes_.link(UA_NS0ID_SERVER, UA_NS0ID_HASCOMPONENT, systemAlarms_.folder());
    conditions_.try_emplace(ns, systemAlarms_).first->second.inHub =
        events_.addSource(systemAlarms_, std::nullopt);
}

Registration Host::addConditions(NamespaceIndex ns, ConditionSource& source) {
    conditions_.try_emplace(ns, source).first->second.inHub = events_.addSource(source, ns);
    return Registration([this, ns] { const auto ended = conditions_.extract(ns); });
}

stream::Publisher::DemandHandler Host::posted(stream::Publisher::DemandHandler handler) const {
    return [executor = executor_, handler = std::move(handler)](bool isWanted) {
        executor->post([handler, isWanted] { handler(isWanted); });
    };
}

Status Host::resolveTypeCall(ConditionCall& call) const {
    Status status = UA_STATUSCODE_BADNODEIDINVALID;
    for (const auto& entry : conditions_) {
        if (auto condition = entry.second.source.conditionOf(call.eventId)) {
            if (!condition->isNull()) {
                call.object = std::move(*condition);
                return UA_STATUSCODE_GOOD;
            }
            status = UA_STATUSCODE_BADEVENTIDUNKNOWN;
        }
    }
    return status;
}

void Host::call(std::vector<ConditionCall> calls, const Caller& caller,
                Reply<std::vector<Status>> reply, const std::string& auditEntryId) {
    auto conclude = [this, calls = shortenedForTheRecord(calls), caller, auditEntryId,
                     reply = std::move(reply)](std::vector<ConditionResult> results) {
        std::vector<Status> statuses;
        std::vector<stream::SiteEvent> audits;
        for (std::size_t i = 0; i < calls.size(); ++i) {
            if (calls[i].method == ConditionMethod::Confirm &&
                results[i].status == UA_STATUSCODE_BADNODEIDINVALID) {
                results[i].status = UA_STATUSCODE_BADNODEIDUNKNOWN;  // Part 9, Table 31 differs.
            }
            statuses.push_back(results[i].status);
            logAction(calls[i], results[i], caller);
            audits.push_back({auditEventFor(calls[i], results[i], caller, auditEntryId,
                                            nodes_.namespaces()[1], clock().now())});
        }
        publisher_.publish(stream::Origin::Live, audits);
        reply(std::move(statuses));
    };
    const auto route = [&](ConditionCall& call, ConditionResult& result) -> Conditions* {
        if (caller.role != Role::Operator) {
            result.status = UA_STATUSCODE_BADUSERACCESSDENIED;
        } else if (call.comment.text.size() + call.comment.locale.size() > maxCommentBytes) {
            result.status = UA_STATUSCODE_BADINVALIDARGUMENT;
        } else if (call.method == ConditionMethod::Acknowledge &&
                   call.object.standard() == UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE) {
            result.status = resolveTypeCall(call);
        }
        if (isBad(result.status)) {
            return nullptr;
        }
        const auto source = conditions_.find(call.object.ns());
        result.status = UA_STATUSCODE_BADNODEIDINVALID;
        return source == conditions_.end() ? nullptr : &source->second;
    };
    scatter<ConditionResult>(std::move(calls), std::move(conclude), route,
                             [&](Conditions& conditions, auto part, auto partReply) {
                                 auto once = conditions.calls.track(
                                     std::move(partReply), part.size(),
                                     ConditionResult{UA_STATUSCODE_BADNOCOMMUNICATION});
                                 conditions.source.call(std::move(part), caller, std::move(once));
                             });
}

}  // namespace opcbridge::ua
