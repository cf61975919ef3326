#pragma once

#include "ua/server/subscription.hpp"

namespace opcbridge::ua {

using SubscriptionPtr = std::shared_ptr<Subscription>;

/// The Subscription service set (Part 4, 5.13).
class SubscriptionService {
public:
    SubscriptionService(base::Executor& executor, std::uint32_t firstSequenceNumber);

    void create(const Responder& responder, UA_CreateSubscriptionRequest& request);
    void modify(const Responder& responder, UA_ModifySubscriptionRequest& request);
    void setPublishingMode(const Responder& responder, UA_SetPublishingModeRequest& request);
    void remove(const Responder& responder, UA_DeleteSubscriptionsRequest& request);
    void transfer(const Responder& responder, UA_TransferSubscriptionsRequest& request);
    void publish(const Responder& responder, UA_PublishRequest& request);
    void republish(const Responder& responder, UA_RepublishRequest& request);
    void dropCancelled(const Session& session);
    void onSessionEnd(const Session& session, bool deleteSubscriptions);

    /// Deletes all subscriptions, without telling their clients.
    void clear() {
        queues_.clear();
        subscriptions_.clear();
    }

    /// That session's own, or null. Naming a subscription renews its lifetime.
    SubscriptionPtr find(const Session& session, std::uint32_t id);

    /// Likewise for the request's session, failing the request if there is none.
    SubscriptionPtr require(const Responder& responder, std::uint32_t id);

    [[nodiscard]] const std::map<std::uint32_t, SubscriptionPtr>& all() const {
        return subscriptions_;
    }
    [[nodiscard]] std::set<Subscription*> ownedBy(const Session& session) const;
    [[nodiscard]] std::size_t waitingRequestsOf(const Session& session) const;
    [[nodiscard]] std::uint32_t createdCount() const { return createdCount_; }

private:
    struct PublishRequest {
        Responder responder;
        Owned<UA_PublishResponse> response;
        std::optional<base::Instant> deadline;
    };

    struct StatusChange {
        std::uint32_t subscriptionId;
        std::uint32_t sequenceNumber;
        Status status;
    };

    /// What a session's subscriptions share.
    struct PublishQueue {
        std::set<Subscription*> subscriptions;
        std::deque<PublishRequest> requests;
        std::deque<StatusChange> statusChanges;
    };

    void onCycle(Subscription& subscription);
    void serve(const Session& session);
    [[nodiscard]] bool isUsable(const PublishRequest& request, const Session& session) const;
    void sendStatusChange(PublishRequest& request, const StatusChange& change) const;
    void detach(Subscription& subscription, std::optional<Status> change);
    Status transferOne(const SessionPtr& session, std::uint32_t id, bool resend,
                       UA_TransferResult& result);

    base::Executor& executor_;
    std::uint32_t firstSequenceNumber_;
    std::uint32_t createdCount_ = 0;
    std::uint32_t lastId_;
    std::map<const Session*, PublishQueue> queues_;
    std::map<std::uint32_t, SubscriptionPtr> subscriptions_;
};

}  // namespace opcbridge::ua
