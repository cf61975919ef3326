#include "ua/client/remote_subscription.hpp"

#include <cmath>

#include "base/log.hpp"
#include "ua/client/notifications.hpp"
#include "ua/client/publisher.hpp"
#include "ua/client/services.hpp"

namespace opcbridge::ua {
namespace {

constexpr double keepAliveMs = 1'000;

/// Soon at first, for a server that is still starting.
bool isTimeToRetry(std::uint64_t ticks) {
    return ticks % (ticks <= 30 ? 2 : 15) == 0;
}

/// Within reason, whatever the server has put in these fields.
template <typename Answer>
double keepAliveSecondsIn(const Answer& answer) {
    const double seconds =
        answer.revisedPublishingInterval * answer.revisedMaxKeepAliveCount / 1'000;
    return seconds >= 1 ? std::min(seconds, 3'600.0) : 1;
}

}  // namespace

RemoteSubscription::RemoteSubscription(ServerConnection& connection, Publisher& publisher,
                                       PublishingSettings settings, Events events)
    : connection_(connection),
      publisher_(publisher),
      settings_(settings),
      events_(std::move(events)) {
    items_ = std::make_shared<ItemTable>(
        connection, ItemTable::Events{lifetime_.guard(events_.observer.outcomes),
                                      lifetime_.guard([this](std::uint32_t subscription) {
                                          if (subscription == id_) {
                                              rebuild("a change of its items got no clear answer");
                                          }
                                      })});
}

std::uint32_t RemoteSubscription::maxNotifications() const {
    const auto limit = static_cast<std::uint32_t>(connection_.limits().notifications.value());
    return settings_.maxNotifications == 0 ? limit : std::min(settings_.maxNotifications, limit);
}

template <typename Request>
Owned<Request> RemoteSubscription::requestWithSettings() {
    const double interval = std::max(settings_.intervalMs, 1.0);
    const auto cycles = [interval](double ms) {
        return static_cast<std::uint32_t>(std::ceil(ms / interval));
    };
    requested_ = {settings_.intervalMs, maxNotifications()};
    Owned<Request> request;
    request->requestedPublishingInterval = settings_.intervalMs;
    request->requestedMaxKeepAliveCount = cycles(keepAliveMs);
    request->requestedLifetimeCount =
        std::max(3 * cycles(keepAliveMs),
                 cycles(2 * static_cast<double>(connection_.settings().sessionTimeout.count())));
    request->maxNotificationsPerPublish = maxNotifications();
    return request;
}

template <typename Answer>
std::function<void(Answer&)> RemoteSubscription::whileAttached(
    void (RemoteSubscription::*handler)(Answer&)) {
    return attachment_->guard([this, handler](Answer& answer) {
        // onLinkDown() follows that.
        if (answer.responseHeader.serviceResult != noLink) {
            (this->*handler)(answer);
        }
    });
}

void RemoteSubscription::setPublishing(PublishingSettings settings) {
    settings_ = settings;
    modify();
}

void RemoteSubscription::refreshConditions(std::function<void(Status)> reply) {
    if (id() == 0) {
        return reply(noLink);
    }
    callMethods(connection_,
                {{NodeId(UA_NS0ID_CONDITIONTYPE),
                  NodeId(UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH),
                  {Variant(id_)}}},
                [reply = std::move(reply)](const std::vector<CallOutcome>& outcomes) {
                    reply(outcomes.front().status);
                });
}

void RemoteSubscription::close() {
    abandon();
    onLinkDown();
}

void RemoteSubscription::onLinkUp() {
    const Recovery& recovery = connection_.recovery();
    ticks_ = rebuildsThisTick_ = 0;
    if (id_ == 0 || !started_) {
        abandon();
        awaitTurn();
    } else if (serverRun_ != connection_.serverRun()) {
        rebuild("the server is another, or has restarted");
    } else if (recovery.level() != Recovery::Level::Resume) {
        rebuild("the link keeps breaking");
    } else if (session_ == connection_.sessionNumber()) {
        resume();
    } else if (!recovery.allows(RecoveryStep::Transfer)) {
        rebuild("a transfer has cost the link before");
    } else {
        phase_ = Phase::Attaching;
        items_->hold();
        connection_.send(RecoveryStep::Transfer, transferRequestFor(id_),
                         whileAttached(&RemoteSubscription::onTransferred));
    }
}

void RemoteSubscription::onLinkDown() {
    refusal_ = UA_STATUSCODE_GOOD;
    detach();
    items_->suspend(noLink);
}

void RemoteSubscription::tick() {
    const double timeout = std::chrono::duration<double>(connection_.settings().timeout).count();
    const bool wasHeldBack = std::exchange(rebuildsThisTick_, 0) > 1;
    const bool retries = isTimeToRetry(++ticks_);
    if (phase_ == Phase::Detached && (retries || wasHeldBack)) {
        return awaitTurn();
    }
    if (phase_ != Phase::Attached) {
        return;
    }
    const double overdue = ++silentSeconds_ - 2 * keepAliveSeconds_;
    if (overdue > std::max(timeout, 5.0)) {
        return rebuild("it has fallen silent");
    }
    if (overdue > 1 && overdue <= 2) {
        // The answer shows whether the server still has it.
        probing_ = true;
        catchUp();
    }
    if (retries) {
        items_->retryRefused();
    }
    modify();
}

void RemoteSubscription::abandon() {
    if (id_ != 0) {
        publisher_.discard({std::exchange(id_, 0), session_, serverRun_});
    }
}

void RemoteSubscription::detach() {
    phase_ = Phase::Detached;
    attachment_ = std::make_unique<base::Lifetime>();
    republishing_.reset();
    acknowledged_.clear();
    order_.noteBreak();
    isCaughtUp_ = false;
    const bool wasHeard = flowing_ || delivered_;
    flowing_ = delivered_ = false;
    if (wasHeard) {
        events_.observer.flow(Flow::Interrupted);
    }
}

void RemoteSubscription::rebuild(std::string_view why) {
    log::info("{}: making a subscription anew, as {}", connection_.name(), why);
    abandon();
    detach();
    ticks_ = 0;
    // A server that ends each one at once must not be flooded.
    if (connection_.isUp() && ++rebuildsThisTick_ == 1) {
        awaitTurn();
    } else {
        items_->suspend(noLink);
    }
}

void RemoteSubscription::awaitTurn() {
    phase_ = Phase::Waiting;
    started_ = probing_ = false;
    items_->hold();
    publisher_.proceedLater();
}

void RemoteSubscription::create() {
    phase_ = Phase::Attaching;
    auto request = requestWithSettings<UA_CreateSubscriptionRequest>();
    request->publishingEnabled = true;
    publisher_.createSubscription(std::move(request),
                                  whileAttached(&RemoteSubscription::onCreated));
}

void RemoteSubscription::refuse(Status why) {
    phase_ = Phase::Detached;
    refusal_ = why;
    events_.refused();
    items_->suspend(why);
    publisher_.proceedLater();
}

void RemoteSubscription::onCreated(UA_CreateSubscriptionResponse& response) {
    if (const Status status = response.responseHeader.serviceResult; isBad(status)) {
        return refuse(status);
    }
    phase_ = Phase::Attached;
    publisher_.noteAttached();
    refusal_ = UA_STATUSCODE_GOOD;
    id_ = response.subscriptionId;
    session_ = connection_.sessionNumber();
    serverRun_ = connection_.serverRun();
    order_ = MessageOrder();
    keepAliveSeconds_ = keepAliveSecondsIn(response);
    silentSeconds_ = 0;
    modify();
    items_->fill(id_, attachment_->guard([this] { announce(Flow::Started); }));
    publisher_.proceed();
}

void RemoteSubscription::modify() {
    const PublishingSettings wanted{settings_.intervalMs, maxNotifications()};
    if (phase_ != Phase::Attached || requested_ == wanted) {
        return;
    }
    // Another size of messages is not worth the loss that a new subscription brings.
    const bool isNeeded = !requested_ || requested_->intervalMs != wanted.intervalMs;
    auto request = requestWithSettings<UA_ModifySubscriptionRequest>();
    request->subscriptionId = id_;
    connection_.send<UA_ModifySubscriptionResponse>(
        std::move(request),
        lifetime_.guard([this, isNeeded, handler = whileAttached(&RemoteSubscription::onModified)](
                            UA_ModifySubscriptionResponse& response) {
            const Status status = response.responseHeader.serviceResult;
            if (status == noLink) {
                requested_.reset();
            } else if (isNeeded || !isBad(status)) {
                handler(response);
            }
        }));
}

void RemoteSubscription::onModified(UA_ModifySubscriptionResponse& response) {
    if (isBad(response.responseHeader.serviceResult)) {
        return rebuild("its interval cannot be changed");
    }
    keepAliveSeconds_ = keepAliveSecondsIn(response);
    silentSeconds_ = 0;
}

void RemoteSubscription::onTransferred(UA_TransferSubscriptionsResponse& response) {
    if (const Status status = outcomeOfTransfer(response); isBad(status)) {
        id_ = 0;
        rebuild("its transfer gave " + statusName(status));
    } else {
        log::info("{}: moved a subscription to the new session", connection_.name());
        session_ = connection_.sessionNumber();
        resume();
    }
    publisher_.proceed();
}

void RemoteSubscription::resume() {
    phase_ = Phase::Attached;
    publisher_.noteAttached();
    probing_ = true;
    silentSeconds_ = 0;
    modify();
    items_->resume();
    catchUp();
}

void RemoteSubscription::onPublished(UA_PublishResponse& response) {
    auto message = MessageOrder::Message::take(response.notificationMessage);
    silentSeconds_ = 0;
    // The notice of our own transfer, which is Good, was meant for the old session.
    if (const Status change = statusChangeIn(*message); isBad(change)) {
        return rebuild("the server ended it with " + statusName(change));
    }
    const auto available =
        spanOf(response.availableSequenceNumbers, response.availableSequenceNumbersSize);
    const std::uint32_t number = message->sequenceNumber;
    const bool isKeepAlive = message->notificationDataSize == 0;
    const bool wasIrregular = order_.isIrregular();
    order_.add(std::move(message), available);
    if (!isKeepAlive && !order_.serverListsMessages()) {
        publisher_.acknowledge({id_, number}, false);
    }
    acknowledge(available);
    // First, so that the server prepares the next message while this one is worked on.
    publisher_.replenish();
    catchUp();
    if (order_.isIrregular() && !wasIrregular) {
        log::info("{}: the server's sequence numbers follow no rule, and are ignored",
                  connection_.name());
    }
}

// Some servers hang up when a message is acknowledged that they do not hold. So only what is listed
// now is acknowledged, and once.
void RemoteSubscription::acknowledge(std::span<const std::uint32_t> available) {
    std::set<std::uint32_t> acknowledged;
    for (const std::uint32_t number : available) {
        if (!order_.isWanted(number) && acknowledged.insert(number).second &&
            !acknowledged_.contains(number)) {
            publisher_.acknowledge({id_, number}, true);
        }
    }
    acknowledged_ = std::move(acknowledged);
}

void RemoteSubscription::onPublishFailed(Status status) {
    order_.noteBreak();
    hasUnreadableMessage_ = hasUnreadableMessage_ || isAboutContent(status);
    modify();
}

void RemoteSubscription::catchUp() {
    const bool mayRepublish = connection_.recovery().allows(RecoveryStep::Republish);
    for (;; order_.skip()) {
        while (auto message = order_.take()) {
            delivered_ = true;
            deliverNotifications(**message, events_.observer);
        }
        if (mayRepublish || republishing_ || !order_.isBehind()) {
            break;
        }
    }
    if (republishing_) {
        return;
    }
    const bool probes = std::exchange(probing_, false) && mayRepublish && !order_.isIrregular();
    if (probes || order_.isBehind()) {
        Owned<UA_RepublishRequest> request;
        request->subscriptionId = id_;
        request->retransmitSequenceNumber = republishing_.emplace(order_.next());
        connection_.send(RecoveryStep::Republish, std::move(request),
                         whileAttached(&RemoteSubscription::onRepublished));
    } else if (order_.takeLoss()) {
        log::warning("{}: the server no longer had some notifications that did not reach us",
                     connection_.name());
        items_->renewValues(std::exchange(hasUnreadableMessage_, false));
        if (started_) {
            announce(Flow::Started);
        }
    } else if (started_ && !flowing_ && (isCaughtUp_ || !order_.isAfterBreak())) {
        announce(Flow::Resumed);
    }
}

void RemoteSubscription::onRepublished(UA_RepublishResponse& response) {
    const Status status = response.responseHeader.serviceResult;
    const std::uint32_t asked = *std::exchange(republishing_, std::nullopt);
    auto message = MessageOrder::Message::take(response.notificationMessage);
    if (status == UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID) {
        id_ = 0;
        return rebuild("the server no longer has it");
    }
    if (!isBad(status) && message->sequenceNumber == asked && message->notificationDataSize > 0 &&
        order_.isWanted(asked)) {
        order_.addRepublished(std::move(message));
        probing_ = order_.isAfterBreak() && !order_.isWanted(asked);
    }
    if (order_.isWanted(asked) && order_.isBehind()) {
        hasUnreadableMessage_ = hasUnreadableMessage_ || isAboutContent(status);
        order_.skip();
    } else if (order_.isWanted(asked)) {
        // Any other answer proves nothing, not even that the subscription is there.
        isCaughtUp_ =
            status == UA_STATUSCODE_BADMESSAGENOTAVAILABLE && order_.serverListsMessages();
    }
    publisher_.replenish();
    catchUp();
}

void RemoteSubscription::announce(Flow flow) {
    started_ = flowing_ = true;
    connection_.confirmRecovery();
    events_.observer.flow(flow);
}

}  // namespace opcbridge::ua
