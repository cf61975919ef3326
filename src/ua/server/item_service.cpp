#include "ua/server/item_service.hpp"

#include "ua/host/scatter.hpp"

namespace opcbridge::ua {
namespace {

bool acceptsTimes(const Responder& responder, const UA_TimestampsToReturn& times) {
    const bool valid = wireNumber(times) <= UA_TIMESTAMPSTORETURN_NEITHER;
    if (!valid) {
        responder.fail(UA_STATUSCODE_BADTIMESTAMPSTORETURNINVALID);
    }
    return valid;
}

/// The results of Create and Modify have these fields in common.
template <typename Result>
void configureItem(MonitoredItem& item, UA_MonitoringParameters& parameters,
                   UA_TimestampsToReturn times, base::Millis publishingInterval, Result& result) {
    if (parameters.samplingInterval < 0) {
        parameters.samplingInterval = static_cast<double>(publishingInterval.count());
    }
    auto revised = item.configure(parameters, times);
    result.statusCode = revised.status;
    result.revisedSamplingInterval = revised.samplingInterval;
    result.revisedQueueSize = revised.queueSize;
    result.filterResult = revised.filterResult.release();
}

}  // namespace

struct ItemService::Creation {
    Responder responder;
    Owned<UA_CreateMonitoredItemsRequest> request;
    base::Millis publishingInterval;
    Owned<UA_CreateMonitoredItemsResponse> response;
    Selection<std::pair<ItemPtr, UA_MonitoringMode>> items;
};

void ItemService::create(const Responder& responder, UA_CreateMonitoredItemsRequest& request) {
    const auto subscription = subscriptions_.require(responder, request.subscriptionId);
    if (!subscription || !acceptsTimes(responder, request.timestampsToReturn) ||
        !responder.accepts(request.itemsToCreateSize, limits::operationsPerRequest)) {
        return;
    }
    std::vector<NodeId> nodes;
    for (const auto& wanted : spanOf(request.itemsToCreate, request.itemsToCreateSize)) {
        nodes.emplace_back(wanted.itemToMonitor.nodeId);
    }
    const auto creation = std::make_shared<Creation>(
        Creation{responder, Owned<UA_CreateMonitoredItemsRequest>::take(request),
                 subscription->settings().interval});
    space_.describe(std::move(nodes), [this, creation](const std::vector<NodeInfo>& infos) {
        startItems(creation, infos);
    });
}

Status ItemService::makeItem(const UA_MonitoredItemCreateRequest& wanted, const NodeInfo& info,
                             const Caller& caller, ItemPtr& item) {
    const UA_ReadValueId& target = wanted.itemToMonitor;
    if (const Status status = isBad(info.status) ? info.status : checkReadValueId(target);
        isBad(status)) {
        return status;
    }
    if (wireNumber(wanted.monitoringMode) > UA_MONITORINGMODE_REPORTING) {
        return UA_STATUSCODE_BADMONITORINGMODEINVALID;
    }
    const bool forEvents = target.attributeId == UA_ATTRIBUTEID_EVENTNOTIFIER;
    if (forEvents ? contexts_.events.items.size() >= limits::eventItems
                  : contexts_.values.population >= limits::monitoredItems) {
        return UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
    }
    NodeId node(target.nodeId);
    std::optional<DataValue> constant;
    if (target.attributeId != UA_ATTRIBUTEID_VALUE) {
        constant = attributes_.attributeOf(node, info, target.attributeId, caller.role);
    }
    if (constant ? isBad(constant->status) : info.summary.nodeClass != UA_NODECLASS_VARIABLE) {
        return UA_STATUSCODE_BADATTRIBUTEIDINVALID;
    }
    if (!forEvents) {
        item = std::make_shared<ValueItem>(contexts_.values, std::move(node), info,
                                           viewOf(target.indexRange), std::move(constant),
                                           caller.language);
    } else if (info.isNotifier) {
        item = std::make_shared<EventItem>(contexts_.events, std::move(node), caller.language);
    }
    return item ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADNOTREADABLE;
}

void ItemService::startItems(const std::shared_ptr<Creation>& creation,
                             const std::vector<NodeInfo>& infos) {
    const auto results =
        allocate(creation->response->results, creation->response->resultsSize, infos.size());
    for (std::size_t i = 0; i < infos.size(); ++i) {
        UA_MonitoredItemCreateRequest& wanted = creation->request->itemsToCreate[i];
        ItemPtr item;
        results[i].statusCode =
            makeItem(wanted, infos[i], creation->responder.session()->caller, item);
        if (item) {
            configureItem(*item, wanted.requestedParameters, creation->request->timestampsToReturn,
                          creation->publishingInterval, results[i]);
        }
        if (isGood(results[i].statusCode)) {
            creation->items.add(i, {std::move(item), wanted.monitoringMode});
        }
    }
    creations_.insert(creation);
    run(creation->items.entries,
        [this, waiting = std::weak_ptr(creation)](const std::vector<WatchResult>& feeds) {
            if (const auto entry = creations_.extract(waiting.lock())) {
                finishCreation(*entry.value(), feeds);
            }
        });
}

void ItemService::abandonCreations() {
    creations_.clear();
}

void ItemService::finishCreation(Creation& creation, const std::vector<WatchResult>& feeds) {
    const auto& items = creation.items;
    const auto subscription =
        subscriptions_.require(creation.responder, creation.request->subscriptionId);
    // Items whose ids never reach the client could not be deleted.
    if (!subscription || !creation.responder.isAwaited()) {
        return;
    }
    for (std::size_t i = 0; i < feeds.size(); ++i) {
        UA_MonitoredItemCreateResult& result = creation.response->results[items.positions[i]];
        result.statusCode = feeds[i].status;
        if (!isBad(result.statusCode)) {
            result.revisedSamplingInterval = static_cast<double>(feeds[i].interval.count());
            result.monitoredItemId = subscription->adopt(items.entries[i].first);
        }
    }
    creation.responder.send(*creation.response);
}

void ItemService::run(const std::vector<std::pair<ItemPtr, UA_MonitoringMode>>& items,
                      Reply<std::vector<WatchResult>> reply) {
    Gather<WatchResult> results(items.size(), std::move(reply));
    Selection<ValueItemPtr> values;
    for (std::size_t i = 0; i < items.size(); ++i) {
        const auto& [item, mode] = items[i];
        if (auto value = std::dynamic_pointer_cast<ValueItem>(item)) {
            value->setMode(mode);
            values.add(i, std::move(value));
        } else {
            static_cast<EventItem&>(*item).setMode(mode, [ready = results.part({})] { ready({}); });
        }
    }
    contexts_.feeds.start(values.entries, results.part(std::move(values.positions)));
    results.finish();
}

void ItemService::modify(const Responder& responder, UA_ModifyMonitoredItemsRequest& request) {
    const auto subscription = subscriptions_.require(responder, request.subscriptionId);
    if (!subscription || !acceptsTimes(responder, request.timestampsToReturn) ||
        !responder.accepts(request.itemsToModifySize, limits::operationsPerRequest)) {
        return;
    }
    const auto response = std::make_shared<Owned<UA_ModifyMonitoredItemsResponse>>();
    const auto results =
        allocate((*response)->results, (*response)->resultsSize, request.itemsToModifySize);
    Selection<ValueItemPtr> restarted;
    for (std::size_t i = 0; i < results.size(); ++i) {
        UA_MonitoredItemModifyRequest& wanted = request.itemsToModify[i];
        results[i].statusCode = UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
        if (MonitoredItem* const item = subscription->find(wanted.monitoredItemId)) {
            configureItem(*item, wanted.requestedParameters, request.timestampsToReturn,
                          subscription->settings().interval, results[i]);
            if (auto* const value = dynamic_cast<ValueItem*>(item);
                value != nullptr && value->needsFeed()) {
                restarted.add(i, value->shared_from_this());
            }
        }
    }
    contexts_.feeds.start(restarted.entries,
                          [responder, response, results,
                           positions = restarted.positions](const std::vector<WatchResult>& feeds) {
                              for (std::size_t i = 0; i < feeds.size(); ++i) {
                                  if (!isBad(feeds[i].status)) {
                                      results[positions[i]].revisedSamplingInterval =
                                          static_cast<double>(feeds[i].interval.count());
                                  }
                              }
                              responder.send(**response);
                          });
}

void ItemService::setMode(const Responder& responder, UA_SetMonitoringModeRequest& request) {
    const auto subscription = subscriptions_.require(responder, request.subscriptionId);
    if (!subscription ||
        !responder.accepts(request.monitoredItemIdsSize, limits::operationsPerRequest)) {
        return;
    }
    if (wireNumber(request.monitoringMode) > UA_MONITORINGMODE_REPORTING) {
        responder.fail(UA_STATUSCODE_BADMONITORINGMODEINVALID);
        return;
    }
    std::vector<Status> statuses;
    std::vector<std::pair<ItemPtr, UA_MonitoringMode>> items;
    for (const std::uint32_t id : spanOf(request.monitoredItemIds, request.monitoredItemIdsSize)) {
        const auto found = subscription->items().find(id);
        statuses.push_back(found == subscription->items().end()
                               ? UA_STATUSCODE_BADMONITOREDITEMIDINVALID
                               : UA_STATUSCODE_GOOD);
        if (isGood(statuses.back())) {
            items.emplace_back(found->second, request.monitoringMode);
        }
    }
    run(items, [responder, statuses](const std::vector<WatchResult>&) {
        sendStatuses<UA_SetMonitoringModeResponse>(responder, statuses);
    });
}

void ItemService::setTriggering(const Responder& responder, UA_SetTriggeringRequest& request) {
    const auto subscription = subscriptions_.require(responder, request.subscriptionId);
    if (!subscription || !responder.accepts(request.linksToAddSize + request.linksToRemoveSize,
                                            limits::operationsPerRequest)) {
        return;
    }
    if (subscription->find(request.triggeringItemId) == nullptr) {
        responder.fail(UA_STATUSCODE_BADMONITOREDITEMIDINVALID);
        return;
    }
    const auto change = [&](std::span<std::uint32_t> ids, bool linked, Status*& results,
                            std::size_t& count) {
        std::transform(ids.begin(), ids.end(), allocate(results, count, ids.size()).begin(),
                       [&](std::uint32_t id) {
                           return subscription->setLink(request.triggeringItemId, id, linked)
                                      ? UA_STATUSCODE_GOOD
                                      : UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
                       });
    };
    Owned<UA_SetTriggeringResponse> response;
    change(spanOf(request.linksToRemove, request.linksToRemoveSize), false, response->removeResults,
           response->removeResultsSize);
    change(spanOf(request.linksToAdd, request.linksToAddSize), true, response->addResults,
           response->addResultsSize);
    responder.send(*response);
}

void ItemService::remove(const Responder& responder, UA_DeleteMonitoredItemsRequest& request) {
    if (const auto subscription = subscriptions_.require(responder, request.subscriptionId)) {
        answerEach<UA_DeleteMonitoredItemsResponse>(
            responder, spanOf(request.monitoredItemIds, request.monitoredItemIdsSize),
            [&](std::uint32_t id) {
                return subscription->remove(id) ? UA_STATUSCODE_GOOD
                                                : UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
            });
    }
}

}  // namespace opcbridge::ua
