#include "tests/native/scripted_ua/services.hpp"

namespace opcbridge::scripted {
namespace {

bool isFull(std::size_t count, std::size_t limit) {
    return limit != 0 && count >= limit;
}

void applyParameters(Subscription::Item& item, const UA_MonitoringParameters& parameters) {
    item.handle = parameters.clientHandle;
    item.queueSize = std::max(parameters.queueSize, 1U);
    if (const auto* const filter = ua::contentOf<UA_EventFilter>(parameters.filter)) {
        item.filter.emplace(*filter);
    }
}

}  // namespace

Subscription& Services::subscriptionOf(std::uint32_t id) {
    const auto found = subscriptions.find(id);
    if (found == subscriptions.end() || found->second.session != caller_) {
        throw Refusal{UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID};
    }
    found->second.noteUse();
    return found->second;
}

void Services::createSubscription(const UA_CreateSubscriptionRequest& request,
                                  UA_CreateSubscriptionResponse& answer) {
    if (isFull(subscriptions.size(), server_.habits.maxSubscriptions)) {
        throw Refusal{UA_STATUSCODE_BADTOOMANYSUBSCRIPTIONS};
    }
    answer.subscriptionId = ++lastSubscription_;
    subscriptions.try_emplace(lastSubscription_, server_, caller_, clock_.instant())
        .first->second.configure(request, answer);
}

void Services::modifySubscription(const UA_ModifySubscriptionRequest& request,
                                  UA_ModifySubscriptionResponse& answer) {
    subscriptionOf(request.subscriptionId).configure(request, answer);
}

void Services::deleteSubscriptions(const UA_DeleteSubscriptionsRequest& request,
                                   UA_DeleteSubscriptionsResponse& answer) {
    forEach(answer, request.subscriptionIds, request.subscriptionIdsSize,
            [this](std::uint32_t id, ua::Status& result) {
                const auto found = subscriptions.find(id);
                if (found == subscriptions.end() || found->second.session != caller_) {
                    result = UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
                } else {
                    subscriptions.erase(found);
                }
            });
}

void Services::transfer(const UA_TransferSubscriptionsRequest& request,
                        UA_TransferSubscriptionsResponse& answer) {
    if (server_.habits.refusesTransfer || server_.habits.hangsUpOnTransfer) {
        throw Refusal{UA_STATUSCODE_BADSERVICEUNSUPPORTED, server_.habits.hangsUpOnTransfer};
    }
    forEach(answer, request.subscriptionIds, request.subscriptionIdsSize,
            [this](std::uint32_t id, UA_TransferResult& result) {
                if (const auto found = subscriptions.find(id); found != subscriptions.end()) {
                    found->second.session = caller_;
                    found->second.noteUse();
                } else {
                    result.statusCode = UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
                }
            });
}

void Services::republish(const UA_RepublishRequest& request, UA_RepublishResponse& answer) {
    const Habits& habits = server_.habits;
    if (habits.hangsUpOnRepublish) {
        throw Refusal{UA_STATUSCODE_BADINTERNALERROR, true};
    }
    if (habits.republishesEmpty && !subscriptions.contains(request.subscriptionId)) {
        return;
    }
    const auto& kept = subscriptionOf(request.subscriptionId).unacknowledged;
    if (const auto found = kept.find(request.retransmitSequenceNumber); found != kept.end()) {
        answer.notificationMessage = ua::copyOf(*found->second);
    } else if (!habits.republishesEmpty) {
        throw Refusal{UA_STATUSCODE_BADMESSAGENOTAVAILABLE};
    }
}

void Services::createItems(const UA_CreateMonitoredItemsRequest& request,
                           UA_CreateMonitoredItemsResponse& answer) {
    Subscription& subscription = subscriptionOf(request.subscriptionId);
    forEach(
        answer, request.itemsToCreate, request.itemsToCreateSize,
        [&](const UA_MonitoredItemCreateRequest& wanted, UA_MonitoredItemCreateResult& result) {
            std::size_t total = 0;
            for (const auto& entry : subscriptions) {
                total += entry.second.items.size();
            }
            const ua::NodeId node(wanted.itemToMonitor.nodeId);
            if (server_.nodes.find(node) == nullptr) {
                result.statusCode = UA_STATUSCODE_BADNODEIDUNKNOWN;
            } else if (isFull(total, server_.habits.maxItems) ||
                       isFull(subscription.items.size(), server_.habits.maxItemsPerSubscription)) {
                result.statusCode = UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
            } else {
                Subscription::Item& item = subscription.items[++lastId_] = {node};
                item.isReporting = wanted.monitoringMode == UA_MONITORINGMODE_REPORTING;
                applyParameters(item, wanted.requestedParameters);
                subscription.sample(item);
                result = {UA_STATUSCODE_GOOD, lastId_, wanted.requestedParameters.samplingInterval,
                          item.queueSize};
            }
        });
}

void Services::modifyItems(const UA_ModifyMonitoredItemsRequest& request,
                           UA_ModifyMonitoredItemsResponse& answer) {
    auto& items = subscriptionOf(request.subscriptionId).items;
    forEach(answer, request.itemsToModify, request.itemsToModifySize,
            [&](const UA_MonitoredItemModifyRequest& wanted, UA_MonitoredItemModifyResult& result) {
                if (const auto found = items.find(wanted.monitoredItemId); found != items.end()) {
                    applyParameters(found->second, wanted.requestedParameters);
                } else {
                    result.statusCode = UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
                }
            });
}

void Services::deleteItems(const UA_DeleteMonitoredItemsRequest& request,
                           UA_DeleteMonitoredItemsResponse& answer) {
    auto& items = subscriptionOf(request.subscriptionId).items;
    forEach(answer, request.monitoredItemIds, request.monitoredItemIdsSize,
            [&](std::uint32_t id, ua::Status& result) {
                if (items.erase(id) == 0) {
                    result = UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
                }
            });
}

void Services::setMonitoringMode(const UA_SetMonitoringModeRequest& request,
                                 UA_SetMonitoringModeResponse& answer) {
    Subscription& subscription = subscriptionOf(request.subscriptionId);
    const bool reports = request.monitoringMode == UA_MONITORINGMODE_REPORTING;
    forEach(answer, request.monitoredItemIds, request.monitoredItemIdsSize,
            [&](std::uint32_t id, ua::Status& result) {
                const auto found = subscription.items.find(id);
                if (found == subscription.items.end()) {
                    result = UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
                } else if (std::exchange(found->second.isReporting, reports) != reports) {
                    found->second.values.clear();
                    subscription.sample(found->second);
                }
            });
}

}  // namespace opcbridge::scripted
