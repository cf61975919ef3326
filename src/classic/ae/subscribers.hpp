#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "base/executor.hpp"
#include "base/health.hpp"
#include "classic/ae/record.hpp"
#include "classic/common.hpp"

namespace opcbridge::classic::ae {

class Feed;

struct SubscriptionSnapshot {
    std::string clientName;
    SubscriptionState state;
    Filter filter;
    std::map<CategoryId, std::vector<AttributeId>> attributes;
    std::uint32_t keepAlive = 0;
    bool connected = false;  ///< Whether it has a sink.
    std::size_t queued = 0;
    std::uint64_t refreshes = 0;
};

struct SubscriberSettings {
    /// Told of clients, queue lengths and losses. May be null.
    std::shared_ptr<base::Health> health;

    /// For each subscription. Beyond it, only the latest event of each condition is kept.
    std::size_t queueCapacity = 100'000;

    const base::Clock* clock = &base::systemClock();

    /// Runs all callbacks, for a test. Without it each subscription has a thread of its own.
    base::Executor* sender = nullptr;
};

/// A backend's clients and their subscriptions. Any thread may call it, and none waits for a
/// client.
class Subscribers {
public:
    static constexpr std::size_t maxSubscriptions = 2'000;

    explicit Subscribers(SubscriberSettings settings);

    /// Queues each record for the subscriptions whose filter it passes. Prefer batches.
    void publish(std::span<const RecordPtr> records);

    void requestShutdown(const std::string& reason);

    [[nodiscard]] std::size_t clientCount() const;
    [[nodiscard]] std::size_t longestQueue() const;
    [[nodiscard]] std::vector<SubscriptionSnapshot> subscriptions() const;

    [[nodiscard]] const SubscriberSettings& settings() const { return settings_; }
    [[nodiscard]] base::Time startTime() const { return startTime_; }

    // For the sessions that connect() makes. `client` is any address that stands for one.
    void nameClient(const void* client, const std::string& name);
    void setShutdownHandler(const void* client, CommonServer::ShutdownHandler handler);
    void removeClient(const void* client);
    void addFeed(const void* client, Feed& feed);
    void removeFeed(const Feed& feed);

    /// Tells the Health how long the longest queue is now.
    void reportQueues() const;

    /// The same after that feed's queue has shrunk, which matters only if it was the longest.
    void reportQueuesAfter(const Feed& feed) const;

private:
    struct Member {
        std::string name;
        CommonServer::ShutdownHandler onShutdown;
    };

    const SubscriberSettings settings_;
    const base::Time startTime_;
    mutable std::mutex mutex_;
    std::map<const void*, Member> clients_;
    std::vector<std::pair<const void*, Feed*>> feeds_;
    mutable std::atomic<const Feed*> fullest_ = nullptr;
};

}  // namespace opcbridge::classic::ae
