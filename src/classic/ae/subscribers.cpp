#include "classic/ae/subscribers.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "classic/ae/feed.hpp"

namespace opcbridge::classic::ae {

Subscribers::Subscribers(SubscriberSettings settings)
    : settings_(std::move(settings)), startTime_(settings_.clock->now()) {}

void Subscribers::publish(std::span<const RecordPtr> records) {
    std::uint64_t lost = 0;
    {
        const std::lock_guard lock(mutex_);
        for (const auto& entry : feeds_) {
            lost += entry.second->offer(records);
        }
    }
    if (settings_.health && lost != 0) {
        settings_.health->countLost(lost, "a Classic client does not take its events fast enough");
    }
    reportQueues();
}

void Subscribers::reportQueues() const {
    if (!settings_.health) {
        return;
    }
    const std::lock_guard lock(mutex_);
    std::size_t longest = 0;
    // A queue that shrank before it was marked as the fullest does not report that itself.
    do {
        longest = 0;
        const Feed* fullest = nullptr;
        for (const auto& entry : feeds_) {
            // Of equals the last, whose sender was the last to be woken.
            if (const auto queued = entry.second->queued(); queued != 0 && queued >= longest) {
                longest = queued;
                fullest = entry.second;
            }
        }
        fullest_ = fullest;
    } while (longest != 0 && fullest_.load()->queued() < longest);
    settings_.health->setQueue(longest, settings_.queueCapacity);
}

void Subscribers::reportQueuesAfter(const Feed& feed) const {
    if (fullest_ == &feed) {
        reportQueues();
    }
}

void Subscribers::requestShutdown(const std::string& reason) {
    std::unique_lock lock(mutex_);
    const auto clients = clients_;
    lock.unlock();
    for (const auto& entry : clients) {
        if (entry.second.onShutdown) {
            entry.second.onShutdown(reason);
        }
    }
}

std::size_t Subscribers::clientCount() const {
    const std::lock_guard lock(mutex_);
    return clients_.size();
}

std::size_t Subscribers::longestQueue() const {
    const std::lock_guard lock(mutex_);
    std::size_t longest = 0;
    for (const auto& entry : feeds_) {
        longest = std::max(longest, entry.second->queued());
    }
    return longest;
}

std::vector<SubscriptionSnapshot> Subscribers::subscriptions() const {
    const std::lock_guard lock(mutex_);
    std::vector<SubscriptionSnapshot> snapshots;
    snapshots.reserve(feeds_.size());
    for (const auto& [client, feed] : feeds_) {
        snapshots.push_back(feed->snapshot());
        snapshots.back().clientName = clients_.at(client).name;
    }
    return snapshots;
}

void Subscribers::nameClient(const void* client, const std::string& name) {
    const std::lock_guard lock(mutex_);
    clients_[client].name = name;
    if (settings_.health) {
        settings_.health->setClient(client, name);
    }
}

void Subscribers::setShutdownHandler(const void* client, CommonServer::ShutdownHandler handler) {
    const std::lock_guard lock(mutex_);
    clients_.at(client).onShutdown.swap(handler);
}

void Subscribers::removeClient(const void* client) {
    setShutdownHandler(client, {});
    const std::lock_guard lock(mutex_);
    clients_.erase(client);
    if (settings_.health) {
        settings_.health->removeClient(client);
    }
}

void Subscribers::addFeed(const void* client, Feed& feed) {
    const std::lock_guard lock(mutex_);
    if (feeds_.size() >= maxSubscriptions) {
        throw Error(
            Result::OutOfMemory,
            {base::format("the server has {} subscriptions already", maxSubscriptions), {}});
    }
    feeds_.emplace_back(client, &feed);
}

void Subscribers::removeFeed(const Feed& feed) {
    const std::lock_guard lock(mutex_);
    std::erase_if(feeds_, [&](const auto& entry) { return entry.second == &feed; });
}

}  // namespace opcbridge::classic::ae
