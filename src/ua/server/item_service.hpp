#pragma once

#include "ua/host/host.hpp"
#include "ua/server/attribute_service.hpp"
#include "ua/server/event_item.hpp"
#include "ua/server/subscription_service.hpp"
#include "ua/server/value_feeds.hpp"

namespace opcbridge::ua {

/// What items need for as long as they live.
struct ItemContexts {
    ItemContexts(Host& host, const EventTypeLookup& types, base::Health& health)
        : feeds(host.nodes(), *host.executor()),
          values{feeds, host.clock(), health},
          events{host.events(), types, health} {}

    ValueFeeds feeds;
    ValueItem::Context values;
    EventItem::Context events;
};

/// The MonitoredItem service set (Part 4, 5.12).
class ItemService {
public:
    ItemService(AddressSpace& space, const AttributeService& attributes,
                SubscriptionService& subscriptions, ItemContexts& contexts)
        : space_(space),
          attributes_(attributes),
          subscriptions_(subscriptions),
          contexts_(contexts) {}

    void create(const Responder& responder, UA_CreateMonitoredItemsRequest& request);
    void modify(const Responder& responder, UA_ModifyMonitoredItemsRequest& request);
    void setMode(const Responder& responder, UA_SetMonitoringModeRequest& request);
    void setTriggering(const Responder& responder, UA_SetTriggeringRequest& request);
    void remove(const Responder& responder, UA_DeleteMonitoredItemsRequest& request);

    /// Drops the items of requests that still wait for a bridge, before the bridges are destroyed.
    void abandonCreations();

private:
    struct Creation;
    using ItemPtr = std::shared_ptr<MonitoredItem>;

    Status makeItem(const UA_MonitoredItemCreateRequest& wanted, const NodeInfo& info,
                    const Caller& caller, ItemPtr& item);
    void startItems(const std::shared_ptr<Creation>& creation, const std::vector<NodeInfo>& infos);
    void finishCreation(Creation& creation, const std::vector<WatchResult>& feeds);

    /// Sets each item's mode, starts the feeds that are then needed, and replies when all run.
    void run(const std::vector<std::pair<ItemPtr, UA_MonitoringMode>>& items,
             Reply<std::vector<WatchResult>> reply);

    AddressSpace& space_;
    const AttributeService& attributes_;
    SubscriptionService& subscriptions_;
    ItemContexts& contexts_;
    std::set<std::shared_ptr<Creation>> creations_;
};

}  // namespace opcbridge::ua
