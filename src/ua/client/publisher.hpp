#pragma once

#include "ua/client/remote_subscription.hpp"
#include "ua/client/subscription_cleanup.hpp"

namespace opcbridge::ua {

/// Keeps Publish requests waiting at the server, and passes each answer to its subscription. It has
/// subscriptions created one at a time, so that a refusal shows how many the server takes.
class Publisher {
public:
    explicit Publisher(ServerConnection& connection);

    /// The subscription must be removed before it is destroyed.
    void add(RemoteSubscription& subscription);
    void remove(RemoteSubscription& subscription);
    void onLink(const LinkStatus& status);

    /// While the link is up: it is healthy unless the server refuses a subscription.
    void reportHealth();

    /// For a subscription whose phase has changed.
    void proceed();
    void proceedLater();
    void noteAttached();

    void createSubscription(Owned<UA_CreateSubscriptionRequest> request,
                            std::function<void(UA_CreateSubscriptionResponse&)> handler);
    void discard(SubscriptionCleanup::Entry subscription);
    void acknowledge(UA_SubscriptionAcknowledgement message, bool isListed);
    void replenish();

private:
    using Acknowledgements = std::vector<UA_SubscriptionAcknowledgement>;

    /// Null unless it is attached.
    [[nodiscard]] RemoteSubscription* find(std::uint32_t id) const;
    [[nodiscard]] std::size_t countIn(RemoteSubscription::Phase phase) const;
    [[nodiscard]] std::optional<base::Fault> refusal() const;
    void sendPublish();
    void onPublished(std::uint64_t number, UA_PublishResponse& response);
    void onFailed(Status status, std::uint64_t number, const Acknowledgements& sent);
    void route(UA_PublishResponse& response);
    void guessMessageSize();
    void tick();

    ServerConnection& connection_;
    std::vector<RemoteSubscription*> subscriptions_;
    SubscriptionCleanup cleanup_;
    Acknowledgements acknowledgements_;
    bool hasUnlistedAcknowledgement_ = false;
    bool up_ = false;
    bool isProceedDue_ = false;
    std::uint64_t epoch_ = 0;
    std::optional<base::Fault> reportedRefusal_;

    /// Publish requests are numbered as they are sent.
    std::set<std::uint64_t> outstanding_;
    std::uint64_t lastSent_ = 0;
    std::uint64_t lastSentBeforeAttaching_ = 0;
    std::size_t mostOutstanding_ = 0;
    double silentSeconds_ = 0;

    /// Messages that have overtaken the answer which gives their subscription its id.
    std::vector<Owned<UA_PublishResponse>> unclaimed_;

    std::optional<std::size_t> attachedAtUnansweredCreate_;
    std::size_t largestMessage_ = 0;
    int shortSessions_ = 0;
    base::Timer ticker_;
};

}  // namespace opcbridge::ua
