#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "base/executor.hpp"
#include "ua/server/monitored_item.hpp"
#include "ua/server/session.hpp"

namespace opcbridge::ua {

/// The state machine of Part 4, 5.13.1: its items, its cycle and its retransmission queue. It goes
/// on queueing when its session has ended, until it is transferred or its lifetime is over.
class Subscription {
public:
    struct Settings {
        base::Millis interval{};
        std::uint32_t lifetimeCount = 0;
        std::uint32_t keepAliveCount = 0;
        std::uint32_t maxNotifications = 0;
        std::uint8_t priority = 0;
    };

    using Items = std::unordered_map<std::uint32_t, std::shared_ptr<MonitoredItem>>;

    /// `onCycle` is called each publishing interval, and may destroy the subscription.
    Subscription(std::uint32_t id, SessionPtr owner, std::uint32_t firstSequenceNumber,
                 base::Executor& executor, std::function<void(Subscription&)> onCycle);
    ~Subscription();

    [[nodiscard]] std::uint32_t id() const { return id_; }
    [[nodiscard]] const Session& owner() const { return *owner_; }
    void setOwner(SessionPtr owner);

    [[nodiscard]] const Settings& settings() const { return settings_; }
    void configure(const Settings& settings);
    void setPublishing(bool enabled) { publishing_ = enabled; }

    /// Returns the item's id.
    std::uint32_t adopt(std::shared_ptr<MonitoredItem> item);
    [[nodiscard]] MonitoredItem* find(std::uint32_t itemId) const;
    [[nodiscard]] const Items& items() const { return items_; }
    bool remove(std::uint32_t itemId);
    bool setLink(std::uint32_t triggering, std::uint32_t triggered, bool linked);
    void resendValues();

    /// Counts a cycle. Returns false when the lifetime is over.
    bool countCycle(bool hasPublishRequest);
    void resetLifetime() { cyclesWithoutRequest_ = 0; }

    /// Whether it waits for a Publish request, and since when.
    [[nodiscard]] std::optional<base::Instant> dueSince() const { return dueSince_; }

    /// Fills in `response` and sends it. If the channel has closed, the message
    /// goes out with the next request.
    void publish(const Responder& responder, UA_PublishResponse& response);

    Status acknowledge(std::uint32_t sequenceNumber);
    const UA_NotificationMessage* republish(std::uint32_t sequenceNumber);
    void listRetained(UA_UInt32*& numbers, std::size_t& count) const;
    [[nodiscard]] std::uint32_t nextSequenceNumber() const { return nextSequenceNumber_; }

    [[nodiscard]] UA_SubscriptionDiagnosticsDataType& counters() { return counters_; }

    /// Fills in the counters and the present state (Part 5, 12.15).
    void describe(UA_SubscriptionDiagnosticsDataType& diagnostics) const;

private:
    friend class MonitoredItem;

    struct Retained {
        Owned<UA_NotificationMessage> message;
        std::size_t bytes;
    };

    void onQueued(MonitoredItem& item);
    void listIfReporting(MonitoredItem& item);
    [[nodiscard]] bool hasNotifications() const {
        return unsent_ || (publishing_ && !listed_.empty());
    }
    bool buildMessage(std::size_t maxBytes);

    std::uint32_t id_;
    SessionPtr owner_;
    const base::Clock& clock_;
    std::function<void(Subscription&)> onCycle_;
    Settings settings_;
    bool publishing_ = true;

    Items items_;
    std::uint32_t lastItemId_ = 0;
    std::uint32_t disabledItems_ = 0;
    std::deque<std::uint32_t> listed_;
    std::map<std::uint32_t, std::set<std::uint32_t>> links_;

    std::optional<base::Instant> dueSince_;
    std::uint32_t cyclesUntilKeepAlive_ = 1;
    std::uint32_t cyclesWithoutRequest_ = 0;
    std::uint32_t nextSequenceNumber_;
    std::deque<Retained> retained_;
    std::size_t retainedBytes_ = 0;
    bool unsent_ = false;  ///< Of the newest retained message.
    UA_SubscriptionDiagnosticsDataType counters_{};
    base::Timer cycle_;
};

}  // namespace opcbridge::ua
