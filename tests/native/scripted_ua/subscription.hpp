#pragma once

#include <deque>

#include "tests/native/scripted_ua/server.hpp"

namespace opcbridge::scripted {

/// The server's side of one subscription (Part 4, 5.13).
class Subscription {
public:
    struct Item {
        ua::NodeId node;
        std::uint32_t handle = 0;
        std::uint32_t queueSize = 1;
        bool isReporting = true;
        std::optional<ua::Owned<UA_EventFilter>> filter;  ///< Makes it an event item.
        std::deque<ua::DataValue> values;
    };

    Subscription(Server& server, std::uint32_t owner, base::Instant now);

    std::uint32_t session;
    std::map<std::uint32_t, Item> items;
    std::map<std::uint32_t, ua::Owned<UA_NotificationMessage>> unacknowledged;

    /// Takes the parameters of a Create or ModifySubscription request, and revises them.
    template <typename Request, typename Answer>
    void configure(const Request& request, Answer& answer) {
        intervalMs_ = answer.revisedPublishingInterval =
            std::max(request.requestedPublishingInterval, 50.0);
        keepAliveCount_ = answer.revisedMaxKeepAliveCount =
            std::max(request.requestedMaxKeepAliveCount, 1U);
        lifetimeCount_ = answer.revisedLifetimeCount = std::max(
            3 * keepAliveCount_,
            std::min(request.requestedLifetimeCount,
                     static_cast<std::uint32_t>(server_.habits.longestLifetimeMs / intervalMs_)));
        maxNotifications_ = request.maxNotificationsPerPublish;
    }

    void sample(Item& item);

    /// Queues it for the event items that it reaches, or for that one item if it does.
    void report(const Event& event, std::uint32_t onlyItem = 0);

    /// Returns false once its lifetime is over.
    bool tick(base::Instant now, bool hasPublishRequest);
    void noteUse() { idleCycles_ = 0; }

    /// Whether it waits for a Publish request.
    [[nodiscard]] bool isLate() const { return isLate_; }
    void publish(UA_PublishResponse& response);

private:
    [[nodiscard]] bool hasNews() const;
    bool reaches(const Event& event, const ua::NodeId& notifier);
    ua::Variant fieldOf(const Event& event, const UA_SimpleAttributeOperand& clause);
    std::vector<UA_ExtensionObject> takeNews();
    std::uint32_t useNumber();

    Server& server_;
    std::deque<std::pair<std::uint32_t, ua::Owned<UA_EventFieldList>>> events_;
    base::Instant lastCycle_;
    double intervalMs_ = 0;
    std::uint32_t keepAliveCount_ = 0;
    std::uint32_t lifetimeCount_ = 0;
    std::uint32_t maxNotifications_ = 0;
    std::uint32_t quietCycles_ = UINT32_MAX / 2;
    std::uint32_t idleCycles_ = 0;
    std::uint32_t nextNumber_;
    std::uint32_t lastNumber_ = 0;
    bool isLate_ = false;
};

}  // namespace opcbridge::scripted
