#include "ua/client/item_services.hpp"

#include <algorithm>

#include "ua/client/batch.hpp"

namespace opcbridge::ua {
namespace {

// Each carries its whole select list.
constexpr std::size_t mostEventItemsAtOnce = 20;

UA_MonitoringMode monitoringMode(bool enabled) {
    return enabled ? UA_MONITORINGMODE_REPORTING : UA_MONITORINGMODE_DISABLED;
}

UA_ExtensionObject filterOf(const ItemRequest& item) {
    if (item.events) {
        Owned<UA_EventFilter> filter;
        fillArray(filter->selectClauses, filter->selectClausesSize, std::span(*item.events),
                  [](UA_SimpleAttributeOperand& clause, const SelectedField& field) {
                      clause.typeDefinitionId = field.type.copy();
                      clause.attributeId =
                          field.path.empty() ? UA_ATTRIBUTEID_NODEID : UA_ATTRIBUTEID_VALUE;
                      fillArray(clause.browsePath, clause.browsePathSize, std::span(field.path),
                                [](UA_QualifiedName& step, const QualifiedName& name) {
                                    step = name.copy();
                                });
                  });
        return wrap(std::move(filter));
    }
    if (item.percentDeadband > 0) {
        return wrap(Owned(UA_DataChangeFilter{UA_DATACHANGETRIGGER_STATUSVALUE,
                                              UA_DEADBANDTYPE_PERCENT, item.percentDeadband}));
    }
    return {};
}

UA_MonitoringParameters parametersOf(const ItemRequest& item) {
    return {item.handle, item.samplingMs, filterOf(item), item.queueSize, true};
}

void fillItem(UA_MonitoredItemCreateRequest& entry, const ItemRequest* item) {
    entry.itemToMonitor.nodeId = item->node.copy();
    entry.itemToMonitor.attributeId =
        item->events ? UA_ATTRIBUTEID_EVENTNOTIFIER : UA_ATTRIBUTEID_VALUE;
    entry.monitoringMode = monitoringMode(item->enabled);
    entry.requestedParameters = parametersOf(*item);
}

template <typename Request>
Owned<Request> requestForIds(std::uint32_t subscription, std::span<const std::uint32_t> ids) {
    Owned<Request> request;
    request->subscriptionId = subscription;
    std::copy(
        ids.begin(), ids.end(),
        allocate(request->monitoredItemIds, request->monitoredItemIdsSize, ids.size()).begin());
    return request;
}

}  // namespace

void createItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<const ItemRequest*> items, ResultsReply<CreatedItem> reply) {
    const auto build = [subscription](std::span<const ItemRequest* const> some) {
        Owned<UA_CreateMonitoredItemsRequest> request;
        request->subscriptionId = subscription;
        request->timestampsToReturn = UA_TIMESTAMPSTORETURN_BOTH;
        fillArray(request->itemsToCreate, request->itemsToCreateSize, some, fillItem);
        return request;
    };
    const auto take = [](const UA_MonitoredItemCreateResult& result) {
        return CreatedItem{result.statusCode, result.monitoredItemId,
                           result.revisedSamplingInterval, result.revisedQueueSize};
    };
    const bool events = std::any_of(items.begin(), items.end(),
                                    [](const auto* item) { return item->events != nullptr; });
    sendBatch<UA_CreateMonitoredItemsResponse>(connection, Operation::Monitor, std::move(items),
                                               build, take, std::move(reply),
                                               events ? mostEventItemsAtOnce : SIZE_MAX);
}

void modifyItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::pair<std::uint32_t, const ItemRequest*>> items,
                 ResultsReply<Status> reply) {
    const auto build = [subscription](auto some) {
        Owned<UA_ModifyMonitoredItemsRequest> request;
        request->subscriptionId = subscription;
        request->timestampsToReturn = UA_TIMESTAMPSTORETURN_BOTH;
        fillArray(request->itemsToModify, request->itemsToModifySize, some,
                  [](UA_MonitoredItemModifyRequest& entry, const auto& item) {
                      entry = {item.first, parametersOf(*item.second)};
                  });
        return request;
    };
    const auto take = [](const UA_MonitoredItemModifyResult& result) { return result.statusCode; };
    sendBatch<UA_ModifyMonitoredItemsResponse>(connection, Operation::Monitor, std::move(items),
                                               build, take, std::move(reply), mostEventItemsAtOnce);
}

void deleteItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::uint32_t> ids, ResultsReply<Status> reply) {
    const auto build = [subscription](std::span<const std::uint32_t> some) {
        return requestForIds<UA_DeleteMonitoredItemsRequest>(subscription, some);
    };
    sendBatch<UA_DeleteMonitoredItemsResponse>(connection, Operation::Monitor, std::move(ids),
                                               build, std::identity(), std::move(reply));
}

void enableItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::uint32_t> ids, bool enabled, ResultsReply<Status> reply) {
    const auto build = [subscription, enabled](std::span<const std::uint32_t> some) {
        auto request = requestForIds<UA_SetMonitoringModeRequest>(subscription, some);
        request->monitoringMode = monitoringMode(enabled);
        return request;
    };
    sendBatch<UA_SetMonitoringModeResponse>(connection, Operation::Monitor, std::move(ids), build,
                                            std::identity(), std::move(reply));
}

}  // namespace opcbridge::ua
