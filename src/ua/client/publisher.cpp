#include "ua/client/publisher.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "ua/client/notifications.hpp"

namespace opcbridge::ua {
namespace {

using Phase = RemoteSubscription::Phase;

constexpr std::size_t mostPublishRequests = 20;
constexpr std::size_t sparePublishRequests = 2;

// A Publish request waits its turn behind the others. Silence is noticed elsewhere.
constexpr std::uint32_t publishTimeoutMs = 3'600'000;

// Other clients may give theirs back.
constexpr base::Millis spanOfRefusal = std::chrono::minutes(5);

constexpr std::size_t largeMessage = 4'000;
constexpr std::size_t smallMessage = 100;

}  // namespace

Publisher::Publisher(ServerConnection& connection)
    : connection_(connection),
      cleanup_(connection, [this] { proceed(); }),
      ticker_(connection.executor()) {}

void Publisher::add(RemoteSubscription& subscription) {
    subscriptions_.push_back(&subscription);
    if (up_) {
        subscription.onLinkUp();
    }
}

void Publisher::remove(RemoteSubscription& subscription) {
    std::erase(subscriptions_, &subscription);
    subscription.close();
    proceedLater();
}

std::optional<base::Fault> Publisher::refusal() const {
    for (const auto* const each : subscriptions_) {
        if (isBad(each->refusal())) {
            return base::Fault{
                "the server refused a subscription with " + statusName(each->refusal()),
                "Raise its limit on subscriptions, or close other clients. It is asked again."};
        }
    }
    return std::nullopt;
}

void Publisher::reportHealth() {
    reportedRefusal_ = refusal();
    if (base::Health* const health = connection_.health()) {
        reportedRefusal_ ? health->faulted(*reportedRefusal_) : health->connected();
    } else if (reportedRefusal_) {
        log::warning("{}: {}", connection_.name(), reportedRefusal_->text());
    }
}

void Publisher::onLink(const LinkStatus& status) {
    const bool newEpoch = std::exchange(epoch_, status.epoch) != status.epoch;
    const bool wasUp = std::exchange(up_, status.connected);
    if (up_ && !wasUp) {
        mostOutstanding_ = mostPublishRequests;
        silentSeconds_ = 0;
        ticker_.repeat(std::chrono::seconds(1), [this] { tick(); });
        cleanup_.resume();
    } else if (wasUp && !up_) {
        guessMessageSize();
        ticker_.stop();
        outstanding_.clear();
        acknowledgements_.clear();
        unclaimed_.clear();
    }
    for (auto* const subscription : subscriptions_) {
        if (up_ != wasUp) {
            up_ ? subscription->onLinkUp() : subscription->onLinkDown();
        } else if (newEpoch) {
            subscription->items().retryRefused();
        }
    }
    proceed();
}

// A server that hangs up on a message that is too large for it does so in each new session.
void Publisher::guessMessageSize() {
    const bool isSuspect = !outstanding_.empty() && connection_.recovery().isNewSession();
    shortSessions_ = isSuspect ? shortSessions_ + 1 : 0;
    if (Limit& limit = connection_.limits().notifications; shortSessions_ >= 2) {
        limit.lower(std::max({std::min(limit.value(), largeMessage) / 4, smallMessage,
                              std::exchange(largestMessage_, 0)}));
    }
}

void Publisher::proceedLater() {
    if (!std::exchange(isProceedDue_, true)) {
        connection_.executor().post([this] {
            isProceedDue_ = false;
            proceed();
        });
    }
}

void Publisher::noteAttached() {
    lastSentBeforeAttaching_ = lastSent_;
}

void Publisher::proceed() {
    if (!up_) {
        return;
    }
    for (auto& response : std::exchange(unclaimed_, {})) {
        route(*response);
    }
    replenish();
    // After a request to create one went unanswered, the next is sent alone. Otherwise a hang-up
    // that another request causes would pass for a limit on subscriptions.
    const bool waitsForItems =
        attachedAtUnansweredCreate_ && connection_.queue().underWay(Operation::Monitor) > 0;
    // A refusal may remove any of them.
    while (!waitsForItems && cleanup_.isIdle() && countIn(Phase::Attaching) == 0) {
        const auto next = std::find_if(subscriptions_.begin(), subscriptions_.end(),
                                       [](auto* each) { return each->phase() == Phase::Waiting; });
        if (next == subscriptions_.end()) {
            break;
        }
        countIn(Phase::Attached) < connection_.limits().subscriptions.value()
            ? (*next)->create()
            : (*next)->refuse(UA_STATUSCODE_BADTOOMANYSUBSCRIPTIONS);
    }
    if (refusal() != reportedRefusal_) {
        reportHealth();
    }
}

void Publisher::createSubscription(Owned<UA_CreateSubscriptionRequest> request,
                                   std::function<void(UA_CreateSubscriptionResponse&)> handler) {
    connection_.send<UA_CreateSubscriptionResponse>(
        std::move(request),
        [this, attached = countIn(Phase::Attached),
         handler = std::move(handler)](UA_CreateSubscriptionResponse& response) {
            const Status status = response.responseHeader.serviceResult;
            Limit& limit = connection_.limits().subscriptions;
            if (attached > 0 && status == noLink) {
                // Once, it may be the network.
                if (std::exchange(attachedAtUnansweredCreate_, attached) == attached) {
                    limit.lower(attached);
                }
                connection_.recovery().noteExplained();
            } else if (attached > 0 && isBad(status)) {
                limit.lower(attached, spanOfRefusal);
            } else if (!isBad(status) && attachedAtUnansweredCreate_ <= attached) {
                attachedAtUnansweredCreate_.reset();
            }
            handler(response);
            if (!isBad(status) && find(response.subscriptionId) == nullptr) {
                discard({response.subscriptionId, connection_.sessionNumber(),
                         connection_.serverRun()});
            }
        });
}

void Publisher::discard(SubscriptionCleanup::Entry subscription) {
    std::erase_if(acknowledgements_,
                  [&](const auto& each) { return each.subscriptionId == subscription.id; });
    cleanup_.add(subscription);
}

void Publisher::acknowledge(UA_SubscriptionAcknowledgement message, bool isListed) {
    if (isListed || connection_.recovery().allows(RecoveryStep::AcknowledgeUnlisted)) {
        acknowledgements_.push_back(message);
        hasUnlistedAcknowledgement_ = hasUnlistedAcknowledgement_ || !isListed;
    }
}

void Publisher::replenish() {
    const std::size_t attached = countIn(Phase::Attached);
    if (attached > 0 && std::none_of(subscriptions_.begin(), subscriptions_.end(), [](auto* each) {
            return each->id() != 0 && each->isCongested();
        })) {
        while (outstanding_.size() < std::min(attached + sparePublishRequests, mostOutstanding_)) {
            sendPublish();
        }
    }
}

void Publisher::sendPublish() {
    const auto end =
        acknowledgements_.begin() +
        std::min(acknowledgements_.size(), connection_.limits().of(Operation::Monitor).value());
    Acknowledgements sent(acknowledgements_.begin(), end);
    acknowledgements_.erase(acknowledgements_.begin(), end);
    Owned<UA_PublishRequest> request;
    request->requestHeader.timeoutHint = publishTimeoutMs;
    std::copy(sent.begin(), sent.end(),
              allocate(request->subscriptionAcknowledgements,
                       request->subscriptionAcknowledgementsSize, sent.size())
                  .begin());
    outstanding_.insert(++lastSent_);
    connection_.send<UA_PublishResponse>(
        std::move(request),
        [this, number = lastSent_, isRisky = std::exchange(hasUnlistedAcknowledgement_, false),
         sent = std::move(sent)](UA_PublishResponse& response) {
            const Status status = response.responseHeader.serviceResult;
            if (status == noLink && isRisky) {
                connection_.recovery().noteUnanswered(RecoveryStep::AcknowledgeUnlisted);
            } else if (status != noLink) {
                isBad(status) ? onFailed(status, number, sent) : onPublished(number, response);
            }
        });
}

void Publisher::onPublished(std::uint64_t number, UA_PublishResponse& response) {
    outstanding_.erase(number);
    silentSeconds_ = 0;
    largestMessage_ = std::max(largestMessage_, countNotifications(response.notificationMessage));
    if (!outstanding_.empty() && *outstanding_.begin() < number) {
        for (auto* const each : subscriptions_) {
            each->onPublishPassedOver();
        }
    }
    route(response);
    replenish();
}

// The next tick asks again, so a server that fails at once is not flooded.
void Publisher::onFailed(Status status, std::uint64_t number, const Acknowledgements& sent) {
    outstanding_.erase(number);
    for (const auto& each : sent) {
        if (auto* const subscription = find(each.subscriptionId)) {
            subscription->onAcknowledgementFailed(each.sequenceNumber);
        }
    }
    if (status == UA_STATUSCODE_BADTOOMANYPUBLISHREQUESTS) {
        mostOutstanding_ = std::max<std::size_t>(outstanding_.size(), 1);
        return;
    }
    if (Limit& limit = connection_.limits().notifications; isAboutContent(status)) {
        limit.lower(std::min(limit.value(), largeMessage) / 4);
    }
    for (auto* const each : subscriptions_) {
        if (each->id() == 0) {
            continue;
        }
        if (status == UA_STATUSCODE_BADNOSUBSCRIPTION && number > lastSentBeforeAttaching_) {
            each->rebuild("the server no longer has it");
        } else if (isAboutContent(status) || status == UA_STATUSCODE_BADUNKNOWNRESPONSE) {
            each->onPublishFailed(status);
        }
    }
}

void Publisher::route(UA_PublishResponse& response) {
    if (auto* const subscription = find(response.subscriptionId)) {
        subscription->onPublished(response);
    } else if (countIn(Phase::Attaching) > 0) {
        unclaimed_.push_back(Owned<UA_PublishResponse>::take(response));
    } else if (response.subscriptionId != 0) {
        discard({response.subscriptionId, connection_.sessionNumber(), connection_.serverRun()});
    }
}

void Publisher::tick() {
    double keepAliveSeconds = 3'600;
    for (auto* const each : subscriptions_) {
        each->tick();
        keepAliveSeconds = each->id() == 0 ? keepAliveSeconds
                                           : std::min(keepAliveSeconds, each->keepAliveSeconds());
    }
    if (outstanding_.empty()) {
        silentSeconds_ = 0;
    } else if (++silentSeconds_ > 2 * keepAliveSeconds + 1) {
        // The server has dropped them without an answer.
        silentSeconds_ = 0;
        outstanding_.clear();
    }
    // What takes the place of a refused one may be ours, if the answer with its id was lost.
    if (outstanding_.empty() && std::any_of(subscriptions_.begin(), subscriptions_.end(),
                                            [](auto* each) { return isBad(each->refusal()); })) {
        sendPublish();
    }
    proceed();
}

RemoteSubscription* Publisher::find(std::uint32_t id) const {
    const auto found = std::find_if(subscriptions_.begin(), subscriptions_.end(), [id](auto* each) {
        return each->phase() == Phase::Attached && each->id() == id;
    });
    return found == subscriptions_.end() ? nullptr : *found;
}

std::size_t Publisher::countIn(Phase phase) const {
    return std::count_if(subscriptions_.begin(), subscriptions_.end(),
                         [phase](auto* each) { return each->phase() == phase; });
}

}  // namespace opcbridge::ua
