#include "ua/server/subscription_service.hpp"

#include <algorithm>
#include <random>

#include "base/log.hpp"
#include "ua/server/limits.hpp"
#include "ua/server/value_item.hpp"

namespace opcbridge::ua {
namespace {

/// Create and Modify have these fields in common, in the request and in the response.
template <typename Request, typename Response>
void negotiate(Subscription& subscription, const Request& request, Response& response) {
    const auto interval =
        reviseInterval(request.requestedPublishingInterval, limits::fastestPublishing);
    const auto longest = static_cast<std::uint32_t>(limits::longestLifetime / interval);
    const auto keepAlive = std::clamp(request.requestedMaxKeepAliveCount, 1U, longest / 3);
    const auto lifetime = std::clamp(request.requestedLifetimeCount, 3 * keepAlive, longest);
    subscription.configure(
        {interval, lifetime, keepAlive, request.maxNotificationsPerPublish, request.priority});
    response.revisedPublishingInterval = static_cast<double>(interval.count());
    response.revisedMaxKeepAliveCount = keepAlive;
    response.revisedLifetimeCount = lifetime;
}

/// Part 4, 5.13.7: the same user or, if that is anonymous, the same application. The
/// specification would refuse an anonymous client without security, which then loses its events.
bool isSameClient(const Session& before, const Session& after) {
    if (before.account || after.account) {
        return before.account && after.account && before.account->name == after.account->name;
    }
    return viewOf(before.client->applicationUri) == viewOf(after.client->applicationUri) &&
           before.thumbprint == after.thumbprint;
}

Subscription* mostUrgent(const std::set<Subscription*>& subscriptions) {
    Subscription* chosen = nullptr;
    const auto rank = [](const Subscription* each) {
        return std::pair(-each->settings().priority, *each->dueSince());
    };
    for (Subscription* const each : subscriptions) {
        if (each->dueSince() && (chosen == nullptr || rank(each) < rank(chosen))) {
            chosen = each;
        }
    }
    return chosen;
}

}  // namespace

// A random start keeps a client from transferring another's subscription by an id from before a
// restart.
SubscriptionService::SubscriptionService(base::Executor& executor,
                                         std::uint32_t firstSequenceNumber)
    : executor_(executor),
      firstSequenceNumber_(firstSequenceNumber),
      lastId_(std::random_device{}() >> 2) {}

SubscriptionPtr SubscriptionService::find(const Session& session, std::uint32_t id) {
    const auto found = subscriptions_.find(id);
    if (found == subscriptions_.end() || &found->second->owner() != &session) {
        return nullptr;
    }
    found->second->resetLifetime();
    return found->second;
}

SubscriptionPtr SubscriptionService::require(const Responder& responder, std::uint32_t id) {
    auto subscription = find(*responder.session(), id);
    if (!subscription) {
        responder.fail(UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID);
    }
    return subscription;
}

std::set<Subscription*> SubscriptionService::ownedBy(const Session& session) const {
    const auto queue = queues_.find(&session);
    return queue == queues_.end() ? std::set<Subscription*>{} : queue->second.subscriptions;
}

std::size_t SubscriptionService::waitingRequestsOf(const Session& session) const {
    const auto queue = queues_.find(&session);
    return queue == queues_.end() ? 0 : queue->second.requests.size();
}

void SubscriptionService::create(const Responder& responder,
                                 UA_CreateSubscriptionRequest& request) {
    const SessionPtr& session = responder.session();
    PublishQueue& queue = queues_[session.get()];
    if (subscriptions_.size() >= limits::subscriptions ||
        queue.subscriptions.size() >= limits::subscriptionsPerSession) {
        responder.fail(UA_STATUSCODE_BADTOOMANYSUBSCRIPTIONS);
        return;
    }
    while (++lastId_ == 0 || subscriptions_.contains(lastId_)) {
    }
    const auto subscription =
        std::make_shared<Subscription>(lastId_, session, firstSequenceNumber_, executor_,
                                       [this](Subscription& each) { onCycle(each); });
    subscriptions_[lastId_] = subscription;
    ++createdCount_;
    queue.subscriptions.insert(subscription.get());
    subscription->setPublishing(request.publishingEnabled);
    UA_CreateSubscriptionResponse response{};
    response.subscriptionId = lastId_;
    negotiate(*subscription, request, response);
    responder.send(response);
}

void SubscriptionService::modify(const Responder& responder,
                                 UA_ModifySubscriptionRequest& request) {
    if (const auto subscription = require(responder, request.subscriptionId)) {
        ++subscription->counters().modifyCount;
        UA_ModifySubscriptionResponse response{};
        negotiate(*subscription, request, response);
        responder.send(response);
    }
}

void SubscriptionService::setPublishingMode(const Responder& responder,
                                            UA_SetPublishingModeRequest& request) {
    answerEach<UA_SetPublishingModeResponse>(
        responder, spanOf(request.subscriptionIds, request.subscriptionIdsSize),
        [&](std::uint32_t id) {
            const auto subscription = find(*responder.session(), id);
            if (subscription) {
                auto& counters = subscription->counters();
                ++(request.publishingEnabled ? counters.enableCount : counters.disableCount);
                subscription->setPublishing(request.publishingEnabled);
            }
            return subscription ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
        });
}

void SubscriptionService::remove(const Responder& responder,
                                 UA_DeleteSubscriptionsRequest& request) {
    answerEach<UA_DeleteSubscriptionsResponse>(
        responder, spanOf(request.subscriptionIds, request.subscriptionIdsSize),
        [&](std::uint32_t id) {
            const auto subscription = find(*responder.session(), id);
            if (subscription) {
                detach(*subscription, std::nullopt);
                subscriptions_.erase(id);
            }
            return subscription ? UA_STATUSCODE_GOOD : UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
        });
    serve(*responder.session());
}

void SubscriptionService::detach(Subscription& subscription, std::optional<Status> change) {
    const auto queue = queues_.find(&subscription.owner());
    if (queue == queues_.end()) {
        return;
    }
    queue->second.subscriptions.erase(&subscription);
    if (change && queue->second.statusChanges.size() < limits::subscriptionsPerSession) {
        queue->second.statusChanges.push_back(
            {subscription.id(), subscription.nextSequenceNumber(), *change});
        serve(subscription.owner());
    }
}

Status SubscriptionService::transferOne(const SessionPtr& session, std::uint32_t id, bool resend,
                                        UA_TransferResult& result) {
    const auto found = subscriptions_.find(id);
    if (found == subscriptions_.end()) {
        return UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
    }
    Subscription& subscription = *found->second;
    auto& counters = subscription.counters();
    ++counters.transferRequestCount;
    if (!isSameClient(subscription.owner(), *session)) {
        return UA_STATUSCODE_BADUSERACCESSDENIED;
    }
    if (&subscription.owner() != session.get()) {
        auto& own = queues_[session.get()].subscriptions;
        if (own.size() >= limits::subscriptionsPerSession) {
            return UA_STATUSCODE_BADTOOMANYSUBSCRIPTIONS;
        }
        detach(subscription, UA_STATUSCODE_GOODSUBSCRIPTIONTRANSFERRED);
        own.insert(&subscription);
        ++(subscription.owner().thumbprint == session->thumbprint
               ? counters.transferredToSameClientCount
               : counters.transferredToAltClientCount);
    }
    subscription.setOwner(session);
    if (resend) {
        subscription.resendValues();
    }
    subscription.listRetained(result.availableSequenceNumbers, result.availableSequenceNumbersSize);
    return UA_STATUSCODE_GOOD;
}

void SubscriptionService::transfer(const Responder& responder,
                                   UA_TransferSubscriptionsRequest& request) {
    if (!responder.accepts(request.subscriptionIdsSize, limits::subscriptions)) {
        return;
    }
    const SessionPtr& session = responder.session();
    Owned<UA_TransferSubscriptionsResponse> response;
    const auto results =
        allocate(response->results, response->resultsSize, request.subscriptionIdsSize);
    for (std::size_t i = 0; i < results.size(); ++i) {
        results[i].statusCode =
            transferOne(session, request.subscriptionIds[i], request.sendInitialValues, results[i]);
    }
    responder.send(*response);
}

void SubscriptionService::publish(const Responder& responder, UA_PublishRequest& request) {
    if (request.subscriptionAcknowledgementsSize > limits::operationsPerRequest) {
        responder.fail(UA_STATUSCODE_BADTOOMANYOPERATIONS);
        return;
    }
    const Session& session = *responder.session();
    PublishRequest waiting{responder};
    const auto results = allocate(waiting.response->results, waiting.response->resultsSize,
                                  request.subscriptionAcknowledgementsSize);
    for (std::size_t i = 0; i < results.size(); ++i) {
        const auto& acknowledgement = request.subscriptionAcknowledgements[i];
        const auto subscription = find(session, acknowledgement.subscriptionId);
        results[i] = subscription ? subscription->acknowledge(acknowledgement.sequenceNumber)
                                  : UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
    }
    if (request.requestHeader.timeoutHint > 0) {
        waiting.deadline =
            executor_.clock().instant() + base::Millis{request.requestHeader.timeoutHint};
    }
    PublishQueue& queue = queues_[&session];
    for (Subscription* const subscription : queue.subscriptions) {
        subscription->resetLifetime();
    }
    queue.requests.push_back(std::move(waiting));
    if (queue.requests.size() > limits::publishRequests) {
        queue.requests.front().responder.fail(UA_STATUSCODE_BADTOOMANYPUBLISHREQUESTS);
        queue.requests.pop_front();
    }
    serve(session);
}

void SubscriptionService::republish(const Responder& responder, UA_RepublishRequest& request) {
    if (const auto subscription = require(responder, request.subscriptionId)) {
        if (const auto* message = subscription->republish(request.retransmitSequenceNumber)) {
            UA_RepublishResponse response{{}, *message};
            responder.send(response);
        } else {
            responder.fail(UA_STATUSCODE_BADMESSAGENOTAVAILABLE);
        }
    }
}

void SubscriptionService::dropCancelled(const Session& session) {
    if (const auto queue = queues_.find(&session); queue != queues_.end()) {
        std::erase_if(queue->second.requests,
                      [](const PublishRequest& each) { return !each.responder.isAwaited(); });
    }
}

void SubscriptionService::onSessionEnd(const Session& session, bool deleteSubscriptions) {
    const auto queue = queues_.extract(&session);
    if (!queue) {
        return;
    }
    for (const auto& request : queue.mapped().requests) {
        request.responder.fail(UA_STATUSCODE_BADSESSIONCLOSED);
    }
    if (deleteSubscriptions) {
        std::erase_if(subscriptions_,
                      [&](const auto& entry) { return &entry.second->owner() == &session; });
    }
}

void SubscriptionService::onCycle(Subscription& subscription) {
    const Session& owner = subscription.owner();
    const auto queue = queues_.find(&owner);
    if (!subscription.countCycle(queue != queues_.end() && !queue->second.requests.empty())) {
        log::info("a subscription of UA client {} has timed out", owner.name);
        detach(subscription, UA_STATUSCODE_BADTIMEOUT);
        subscriptions_.erase(subscription.id());
    } else if (subscription.dueSince()) {
        serve(owner);
    }
}

bool SubscriptionService::isUsable(const PublishRequest& request, const Session& session) const {
    if (request.responder.origin().channelId != session.channelId) {
        request.responder.fail(UA_STATUSCODE_BADSECURECHANNELIDINVALID);
        return false;
    }
    if (request.deadline && *request.deadline < executor_.clock().instant()) {
        request.responder.fail(UA_STATUSCODE_BADTIMEOUT);
        return false;
    }
    return true;
}

void SubscriptionService::sendStatusChange(PublishRequest& request,
                                           const StatusChange& change) const {
    Owned<UA_StatusChangeNotification> notification;
    notification->status = change.status;
    UA_NotificationMessage& message = request.response->notificationMessage;
    request.response->subscriptionId = change.subscriptionId;
    message.sequenceNumber = change.sequenceNumber;
    message.publishTime = executor_.clock().now().ticks;
    allocate(message.notificationData, message.notificationDataSize, 1)[0] =
        wrap(std::move(notification));
    request.responder.send(*request.response);
}

void SubscriptionService::serve(const Session& session) {
    const auto found = queues_.find(&session);
    if (found == queues_.end()) {
        return;
    }
    for (PublishQueue& queue = found->second; !queue.requests.empty(); queue.requests.pop_front()) {
        PublishRequest& request = queue.requests.front();
        if (!isUsable(request, session)) {
            continue;
        }
        if (!queue.statusChanges.empty()) {
            sendStatusChange(request, queue.statusChanges.front());
            queue.statusChanges.pop_front();
        } else if (queue.subscriptions.empty()) {
            request.responder.fail(UA_STATUSCODE_BADNOSUBSCRIPTION);
        } else if (Subscription* const subscription = mostUrgent(queue.subscriptions)) {
            subscription->publish(request.responder, *request.response);
        } else {
            return;
        }
    }
}

}  // namespace opcbridge::ua
