#include "ua/client/subscription.hpp"

#include "ua/client/client_parts.hpp"

namespace opcbridge::ua {

ClientSubscription::ClientSubscription(Client& client, PublishingSettings settings,
                                       SubscriptionObserver observer)
    : client_(client),
      remote_(std::make_shared<RemoteSubscription>(client.parts_->link, client.parts_->publisher,
                                                   settings, std::move(observer))) {
    client_.executor().post(
        [&publisher = client.parts_->publisher, remote = remote_] { publisher.add(remote); });
}

// The last owner must let go on the loop's thread.
ClientSubscription::~ClientSubscription() {
    remote_->subscriber().leave();
    client_.executor().post([&publisher = client_.parts_->publisher, remote = std::move(remote_)] {
        publisher.remove(remote);
    });
}

void ClientSubscription::monitor(std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply) {
    client_.executor().post(
        [remote = remote_, items = std::move(items), reply = std::move(reply)]() mutable {
            remote->items().monitor(std::move(items), std::move(reply));
        });
}

std::vector<ItemOutcome> ClientSubscription::monitorAndWait(std::vector<ItemRequest> items) {
    return client_.awaitResults<ItemOutcome>(items.size(), [&](ResultsReply<ItemOutcome> reply) {
        monitor(std::move(items), std::move(reply));
    });
}

void ClientSubscription::remove(std::vector<ItemHandle> handles) {
    client_.executor().post([remote = remote_, handles = std::move(handles)]() mutable {
        remote->items().remove(std::move(handles));
    });
}

void ClientSubscription::setPublishing(PublishingSettings settings) {
    client_.executor().post([remote = remote_, settings] { remote->setPublishing(settings); });
}

void ClientSubscription::refreshConditions(std::function<void(Status)> reply) {
    client_.executor().post(
        [remote = remote_, reply = std::move(reply)] { remote->refreshConditions(reply); });
}

}  // namespace opcbridge::ua
