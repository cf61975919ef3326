#include "ua/client/subscription.hpp"

#include "ua/client/client_parts.hpp"

namespace opcbridge::ua {

ClientSubscription::ClientSubscription(Client& client, PublishingSettings settings,
                                       SubscriptionObserver observer)
    : client_(client), group_(std::make_shared<ItemGroup>(settings, std::move(observer))) {
    client_.executor().post([&pool = client_.parts_->pool, group = group_] { pool.add(group); });
}

ClientSubscription::~ClientSubscription() {
    group_->leave();
    client_.executor().post(
        [&pool = client_.parts_->pool, group = std::move(group_)] { pool.close(*group); });
}

void ClientSubscription::monitor(std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply) {
    client_.executor().post([&pool = client_.parts_->pool, group = group_, items = std::move(items),
                             reply = std::move(reply)]() mutable {
        pool.monitor(*group, std::move(items), std::move(reply));
    });
}

std::vector<ItemOutcome> ClientSubscription::monitorAndWait(std::vector<ItemRequest> items) {
    return client_.awaitResults<ItemOutcome>(items.size(), [&](ResultsReply<ItemOutcome> reply) {
        monitor(std::move(items), std::move(reply));
    });
}

void ClientSubscription::remove(std::vector<ItemHandle> handles) {
    client_.executor().post([&pool = client_.parts_->pool, group = group_,
                             handles = std::move(handles)] { pool.remove(*group, handles); });
}

void ClientSubscription::setPublishing(PublishingSettings settings) {
    client_.executor().post([&pool = client_.parts_->pool, group = group_, settings] {
        pool.setPublishing(*group, settings);
    });
}

void ClientSubscription::refreshConditions(std::function<void(Status)> reply) {
    client_.executor().post([&pool = client_.parts_->pool, group = group_,
                             reply = std::move(reply)] { pool.refreshConditions(*group, reply); });
}

}  // namespace opcbridge::ua
