#include "ua/server/subscription.hpp"

#include <algorithm>

#include "ua/server/limits.hpp"
#include "ua/server/value_item.hpp"

namespace opcbridge::ua {

Subscription::Subscription(std::uint32_t id, SessionPtr owner, std::uint32_t firstSequenceNumber,
                           base::Executor& executor, std::function<void(Subscription&)> onCycle)
    : id_(id),
      owner_(std::move(owner)),
      clock_(executor.clock()),
      onCycle_(std::move(onCycle)),
      nextSequenceNumber_(firstSequenceNumber),
      cycle_(executor) {}

// A request that is still open may hold an item for longer.
Subscription::~Subscription() {
    for (const auto& entry : items_) {
        entry.second->subscription_ = nullptr;
    }
}

void Subscription::setOwner(SessionPtr owner) {
    owner_ = std::move(owner);
    cyclesUntilKeepAlive_ = 1;
    resetLifetime();
}

void Subscription::configure(const Settings& settings) {
    if (settings.interval != settings_.interval) {
        cycle_.repeat(settings.interval, [this, onCycle = onCycle_] { onCycle(*this); });
    }
    settings_ = settings;
    cyclesUntilKeepAlive_ = std::min(cyclesUntilKeepAlive_, settings.keepAliveCount);
}

std::uint32_t Subscription::adopt(std::shared_ptr<MonitoredItem> item) {
    do {
        item->id_ = ++lastItemId_;
    } while (item->id_ == 0 || items_.contains(item->id_));
    item->subscription_ = this;
    disabledItems_ += item->isDisabled() ? 1 : 0;
    listIfReporting(*item);
    items_[lastItemId_] = std::move(item);
    return lastItemId_;
}

MonitoredItem* Subscription::find(std::uint32_t itemId) const {
    const auto found = items_.find(itemId);
    return found == items_.end() ? nullptr : found->second.get();
}

bool Subscription::remove(std::uint32_t itemId) {
    const auto entry = items_.extract(itemId);
    if (entry) {
        entry.mapped()->subscription_ = nullptr;
        disabledItems_ -= entry.mapped()->isDisabled() ? 1 : 0;
        links_.erase(itemId);
    }
    return !entry.empty();
}

bool Subscription::setLink(std::uint32_t triggering, std::uint32_t triggered, bool linked) {
    if (!linked) {
        return links_[triggering].erase(triggered) > 0 && items_.contains(triggered);
    }
    if (items_.contains(triggered)) {
        links_[triggering].insert(triggered);
    }
    return items_.contains(triggered);
}

void Subscription::resendValues() {
    for (const auto& entry : items_) {
        if (auto* const item = dynamic_cast<ValueItem*>(entry.second.get())) {
            item->resend();
        }
    }
}

void Subscription::onQueued(MonitoredItem& item) {
    listIfReporting(item);
    if (const auto links = links_.find(item.id_); links != links_.end()) {
        for (const std::uint32_t id : links->second) {
            if (MonitoredItem* const linked = find(id);
                linked != nullptr && linked->hasNotifications()) {
                linked->triggered_ = true;
                listIfReporting(*linked);
            }
        }
    }
}

void Subscription::listIfReporting(MonitoredItem& item) {
    if (!item.listed_ && (item.mode_ == UA_MONITORINGMODE_REPORTING || item.triggered_) &&
        item.hasNotifications()) {
        item.listed_ = true;
        listed_.push_back(item.id_);
    }
}

bool Subscription::countCycle(bool hasPublishRequest) {
    cyclesUntilKeepAlive_ -= cyclesUntilKeepAlive_ > 0 ? 1 : 0;
    if (!dueSince_ && (hasNotifications() || cyclesUntilKeepAlive_ == 0)) {
        dueSince_ = clock_.instant();
        counters_.latePublishRequestCount += hasPublishRequest ? 0 : 1;
    }
    cyclesWithoutRequest_ = hasPublishRequest ? 0 : cyclesWithoutRequest_ + 1;
    return cyclesWithoutRequest_ < settings_.lifetimeCount;
}

bool Subscription::buildMessage(std::size_t maxBytes) {
    MessageBuilder builder(settings_.maxNotifications, maxBytes);
    for (std::size_t turns = listed_.size(); turns > 0 && !builder.isFull(); --turns) {
        MonitoredItem* const item = find(listed_.front());
        listed_.pop_front();
        if (item != nullptr) {
            item->listed_ = false;
            const bool reports = item->mode_ == UA_MONITORINGMODE_REPORTING || item->triggered_;
            item->triggered_ = reports && item->drain(builder) && item->triggered_;
            listIfReporting(*item);
        }
    }
    if (builder.isEmpty()) {
        return false;
    }
    counters_.dataChangeNotificationsCount +=
        static_cast<std::uint32_t>(builder.count(MessageBuilder::Kind::Value));
    counters_.eventNotificationsCount +=
        static_cast<std::uint32_t>(builder.count(MessageBuilder::Kind::Event));
    Retained& next = retained_.emplace_back(Retained{{}, builder.bytes()});
    builder.finishInto(*next.message);
    next.message->sequenceNumber = nextSequenceNumber_;
    next.message->publishTime = clock_.now().ticks;
    nextSequenceNumber_ = nextSequenceNumber_ == UINT32_MAX ? 1 : nextSequenceNumber_ + 1;
    retainedBytes_ += next.bytes;
    while (retained_.size() > limits::retransmissionMessages ||
           retainedBytes_ > limits::retransmissionBytes) {
        retainedBytes_ -= retained_.front().bytes;
        retained_.pop_front();
        ++counters_.discardedMessageCount;
    }
    return true;
}

void Subscription::publish(const Responder& responder, UA_PublishResponse& response) {
    // Room for the header, the results and the list of retained messages.
    const std::size_t frameBytes =
        256 + 4 * (response.resultsSize + limits::retransmissionMessages);
    unsent_ = unsent_ || (publishing_ && buildMessage(responder.maxBytes() -
                                                      std::min(frameBytes, responder.maxBytes())));
    const bool more = publishing_ && !listed_.empty();
    response.subscriptionId = id_;
    response.moreNotifications = more;
    listRetained(response.availableSequenceNumbers, response.availableSequenceNumbersSize);
    response.notificationMessage =
        unsent_ ? *retained_.back().message
                : UA_NotificationMessage{nextSequenceNumber_, clock_.now().ticks, 0, nullptr};
    const bool sent = responder.send(response);
    response.notificationMessage = {};
    if (sent) {
        ++counters_.publishRequestCount;
        unsent_ = false;
        cyclesUntilKeepAlive_ = settings_.keepAliveCount;
        dueSince_ = more ? std::optional(clock_.instant()) : std::nullopt;
    }
}

Status Subscription::acknowledge(std::uint32_t sequenceNumber) {
    const auto found = std::find_if(retained_.begin(), retained_.end(), [&](const Retained& each) {
        return each.message->sequenceNumber == sequenceNumber;
    });
    if (found == retained_.end()) {
        return UA_STATUSCODE_BADSEQUENCENUMBERUNKNOWN;
    }
    unsent_ = unsent_ && &*found != &retained_.back();
    retainedBytes_ -= found->bytes;
    retained_.erase(found);
    return UA_STATUSCODE_GOOD;
}

const UA_NotificationMessage* Subscription::republish(std::uint32_t sequenceNumber) {
    ++counters_.republishRequestCount;
    for (const Retained& each : retained_) {
        if (each.message->sequenceNumber == sequenceNumber) {
            ++counters_.republishMessageCount;
            unsent_ = unsent_ && &each != &retained_.back();
            return &*each.message;
        }
    }
    return nullptr;
}

void Subscription::listRetained(UA_UInt32*& numbers, std::size_t& count) const {
    std::transform(retained_.begin(), retained_.end(),
                   allocate(numbers, count, retained_.size()).begin(),
                   [](const Retained& each) { return each.message->sequenceNumber; });
}

void Subscription::describe(UA_SubscriptionDiagnosticsDataType& diagnostics) const {
    diagnostics = counters_;
    diagnostics.sessionId = owner_->closed ? UA_NodeId{} : owner_->id.copy();
    diagnostics.subscriptionId = id_;
    diagnostics.priority = settings_.priority;
    diagnostics.publishingInterval = static_cast<double>(settings_.interval.count());
    diagnostics.maxKeepAliveCount = settings_.keepAliveCount;
    diagnostics.maxLifetimeCount = settings_.lifetimeCount;
    diagnostics.maxNotificationsPerPublish = settings_.maxNotifications;
    diagnostics.publishingEnabled = publishing_;
    diagnostics.republishMessageRequestCount = counters_.republishRequestCount;
    diagnostics.notificationsCount =
        counters_.dataChangeNotificationsCount + counters_.eventNotificationsCount;
    diagnostics.currentKeepAliveCount = settings_.keepAliveCount - cyclesUntilKeepAlive_;
    diagnostics.currentLifetimeCount = cyclesWithoutRequest_;
    diagnostics.unacknowledgedMessageCount = static_cast<std::uint32_t>(retained_.size());
    diagnostics.monitoredItemCount = static_cast<std::uint32_t>(items_.size());
    diagnostics.disabledMonitoredItemCount = disabledItems_;
    diagnostics.nextSequenceNumber = nextSequenceNumber_;
}

}  // namespace opcbridge::ua
