#include "ua/server/method_service.hpp"

#include "ua/host/condition_methods.hpp"
#include "ua/host/scatter.hpp"
#include "ua/server/attribute_service.hpp"
#include "ua/server/event_item.hpp"

namespace opcbridge::ua {
namespace {

Status checkArguments(std::span<const Variant> arguments, const std::vector<int>& types,
                      UA_CallMethodResult& result) {
    if (arguments.size() != types.size()) {
        return arguments.size() < types.size() ? UA_STATUSCODE_BADARGUMENTSMISSING
                                               : UA_STATUSCODE_BADTOOMANYARGUMENTS;
    }
    std::vector<Status> statuses;
    for (std::size_t i = 0; i < types.size(); ++i) {
        const bool isOmittedComment = types[i] == UA_TYPES_LOCALIZEDTEXT && arguments[i].isEmpty();
        const bool fits = arguments[i].isScalar() && arguments[i].type() == &UA_TYPES[types[i]];
        statuses.push_back(fits || isOmittedComment ? UA_STATUSCODE_GOOD
                                                    : UA_STATUSCODE_BADTYPEMISMATCH);
    }
    if (std::none_of(statuses.begin(), statuses.end(), isBad)) {
        return UA_STATUSCODE_GOOD;
    }
    std::copy(
        statuses.begin(), statuses.end(),
        allocate(result.inputArgumentResults, result.inputArgumentResultsSize, statuses.size())
            .begin());
    return UA_STATUSCODE_BADINVALIDARGUMENT;
}

/// A condition need not be a node, so only its source can say that it does not know it. For two
/// methods, Part 9 then asks for Bad_NodeIdInvalid (Tables 14 and 28).
bool mayHideUnknownObject(std::optional<ConditionMethod> method, Status status) {
    if (!method) {
        return status == UA_STATUSCODE_BADMETHODINVALID;
    }
    return status == UA_STATUSCODE_BADNODEIDINVALID && method != ConditionMethod::AddComment &&
           method != ConditionMethod::Acknowledge;
}

void listItems(const Subscription& subscription, UA_CallMethodResult& result) {
    Variant ids = Variant::array(dataTypeOf<std::uint32_t>(), subscription.items().size());
    Variant handles = ids;
    std::size_t i = 0;
    for (const auto& [id, item] : subscription.items()) {
        ids.items<std::uint32_t>()[i] = id;
        handles.items<std::uint32_t>()[i++] = item->clientHandle();
    }
    const auto outputs = allocate(result.outputArguments, result.outputArgumentsSize, 2);
    outputs[0] = ids.release();
    outputs[1] = handles.release();
}

}  // namespace

void MethodService::call(const Responder& responder, UA_CallRequest& request) {
    if (!responder.accepts(request.methodsToCallSize, limits::callsPerRequest)) {
        return;
    }
    const auto response = std::make_shared<Owned<UA_CallResponse>>();
    const auto results =
        allocate((*response)->results, (*response)->resultsSize, request.methodsToCallSize);
    const Caller& caller = responder.session()->caller;
    std::vector<NodeId> objects;
    std::vector<std::optional<ConditionMethod>> methods;
    for (const auto& wanted : spanOf(request.methodsToCall, request.methodsToCallSize)) {
        objects.emplace_back(wanted.objectId);
        methods.push_back(conditionMethodAt(NodeId(wanted.methodId)));
    }
    const auto isDoubtful = [methods](std::size_t position, Status status) {
        return mayHideUnknownObject(methods[position], status);
    };
    Gather<Status> statuses(
        results.size(),
        nameUnknownNodes(host_.nodes(), std::move(objects), isDoubtful,
                         [responder, response, results](const std::vector<Status>& all) {
                             for (std::size_t i = 0; i < all.size(); ++i) {
                                 results[i].statusCode = all[i];
                             }
                             responder.send(**response);
                         }));
    Selection<ConditionCall> calls;
    for (std::size_t i = 0; i < results.size(); ++i) {
        const UA_CallMethodRequest& wanted = request.methodsToCall[i];
        std::vector<Variant> arguments;
        for (auto& argument : spanOf(wanted.inputArguments, wanted.inputArgumentsSize)) {
            arguments.emplace_back(Owned<UA_Variant>::take(argument));
        }
        const auto method = methods[i];
        statuses[i] = method
                          ? checkArguments(arguments, argumentTypesOf(*method), results[i])
                          : callOnSubscription(*responder.session(), wanted, arguments, results[i]);
        if (method && isGood(statuses[i])) {
            calls.add(i, makeCall(*method, NodeId(wanted.objectId), arguments));
        }
    }
    host_.call(std::move(calls.entries), caller, statuses.part(std::move(calls.positions)),
               std::string(viewOf(request.requestHeader.auditEntryId).substr(0, 256)));
    statuses.finish();
}

Status MethodService::callOnSubscription(const Session& session, const UA_CallMethodRequest& call,
                                         std::span<const Variant> arguments,
                                         UA_CallMethodResult& result) {
    const std::uint32_t method = NodeId(call.methodId).standard();
    const std::uint32_t object = NodeId(call.objectId).standard();
    const bool forOneItem = method == UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH2;
    const bool isRefresh = forOneItem || method == UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH;
    const bool isServers =
        method == UA_NS0ID_SERVER_GETMONITOREDITEMS || method == UA_NS0ID_SERVER_RESENDDATA;
    if (!(isRefresh && object == UA_NS0ID_CONDITIONTYPE) &&
        !(isServers && object == UA_NS0ID_SERVER)) {
        return UA_STATUSCODE_BADMETHODINVALID;
    }
    if (const Status status = checkArguments(
            arguments, std::vector<int>(forOneItem ? 2 : 1, UA_TYPES_UINT32), result);
        isBad(status)) {
        return status;
    }
    const std::uint32_t id = *arguments[0].as<std::uint32_t>();
    const auto subscription = subscriptions_.find(session, id);
    if (!subscription) {
        return subscriptions_.all().contains(id) ? UA_STATUSCODE_BADUSERACCESSDENIED
                                                 : UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
    }
    if (isRefresh) {
        return refresh(*subscription, forOneItem ? arguments[1].as<std::uint32_t>() : std::nullopt);
    }
    if (method == UA_NS0ID_SERVER_RESENDDATA) {
        subscription->resendValues();
    } else {
        listItems(*subscription, result);
    }
    return UA_STATUSCODE_GOOD;
}

Status MethodService::refresh(const Subscription& subscription,
                              std::optional<std::uint32_t> itemId) {
    std::vector<EventItem*> items;
    for (const auto& [id, item] : subscription.items()) {
        if (auto* const events = dynamic_cast<EventItem*>(item.get());
            events != nullptr && itemId.value_or(id) == id) {
            items.push_back(events);
        }
    }
    if (itemId && items.empty()) {
        return UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
    }
    // An item that only samples is never drained, so its refresh would never end.
    if (std::any_of(items.begin(), items.end(), [](const EventItem* item) {
            return item->isRefreshing() && item->mode() == UA_MONITORINGMODE_REPORTING;
        })) {
        return UA_STATUSCODE_BADREFRESHINPROGRESS;
    }
    const EventPtr start = host_.events().marker(UA_NS0ID_REFRESHSTARTEVENTTYPE);
    const EventPtr end = host_.events().marker(UA_NS0ID_REFRESHENDEVENTTYPE);
    for (EventItem* const item : items) {
        if (item->mode() != UA_MONITORINGMODE_DISABLED && !item->isRefreshing()) {
            item->refresh(start, end);
        }
    }
    return UA_STATUSCODE_GOOD;
}

}  // namespace opcbridge::ua
