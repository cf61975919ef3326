#include "ua/client/message_order.hpp"

#include <algorithm>

namespace opcbridge::ua {
namespace {

/// More than we have Publish requests, so more cannot have been lost on the way.
constexpr std::uint32_t longestGap = 32;
constexpr std::size_t messagesRemembered = 256;

// Five gaps within a few messages are the server's way of counting.
constexpr int scoreOfGap = 10;
constexpr int scoreOfIrregular = 41;

bool comesBefore(std::uint32_t one, std::uint32_t other) {
    return static_cast<std::int32_t>(one - other) < 0;
}

std::uint32_t successorOf(std::uint32_t number) {
    return number == UINT32_MAX ? 1 : number + 1;
}

template <typename Notification>
std::size_t hashOfEnds(const Notification* all, std::size_t count) {
    std::size_t hash = count;
    for (std::size_t i = 0; i < count; i += std::max<std::size_t>(count - 1, 1)) {
        Owned<UA_ByteString> bytes;
        UA_encodeBinary(&all[i], &dataTypeOf<Notification>(), &*bytes);
        hash = hash * 31 + std::hash<std::string_view>{}(viewOf(*bytes));
    }
    return hash;
}

/// Tells a message that is sent again from a new one with the same number.
std::size_t contentHashOf(const UA_NotificationMessage& message) {
    std::size_t hash = 0;
    for (const auto& data : spanOf(message.notificationData, message.notificationDataSize)) {
        if (const auto* const values = contentOf<UA_DataChangeNotification>(data)) {
            hash += hashOfEnds(values->monitoredItems, values->monitoredItemsSize);
        } else if (const auto* const events = contentOf<UA_EventNotificationList>(data)) {
            hash += hashOfEnds(events->events, events->eventsSize);
        }
    }
    return hash;
}

}  // namespace

void MessageOrder::add(Message message, std::span<const std::uint32_t> available) {
    const std::uint32_t number = message->sequenceNumber;
    const bool isKeepAlive = message->notificationDataSize == 0;
    serverLists_ = serverLists_ || !available.empty();
    available_.assign(available.begin(), available.end());
    if (isAfterBreak_ && next_ == 1 && lastTaken_ != 0 && number != 0) {
        // The numbers may start at 0.
        isLost_ = isLost_ || std::count(available.begin(), available.end(), 0) > 0 ||
                  (isFresh_ && !serverLists_);
    }
    if ((!isKeepAlive || number != 0) && std::exchange(isFresh_, false) && number > longestGap) {
        isLost_ = isAfterBreak_;
        next_ = announced_ = number;
    }
    isKeepAlive ? addKeepAlive(number) : addNotifications(std::move(message));
    if (isAfterBreak_) {
        isHeardSinceBreak_ = true;
        isLost_ = isLost_ || isIrregular_;
        for (const std::uint32_t each : available) {
            announce(successorOf(each));
        }
    }
}

void MessageOrder::addRepublished(Message message) {
    isFresh_ = false;
    addNotifications(std::move(message));
}

void MessageOrder::addKeepAlive(std::uint32_t number) {
    if (isAfterBreak_) {
        // It may bear the number of the last message instead, or always the same.
        const bool looksBack = comesBefore(number, next_);
        const bool isClear = looksBack ? number == lastTaken_.value_or(0) : keepAliveLooksAhead_;
        isLost_ =
            isLost_ || !(isClear || serverLists_) || (looksBack && lastTaken_ && !isConsecutive_);
    } else if (number == next_) {
        keepAliveLooksAhead_ = true;
        isConsecutive_ = isConsecutive_ || (lastTaken_ && successorOf(*lastTaken_) == number);
    }
    if (!isIrregular_ && number != 0 && !comesBefore(number, next_)) {
        if (!keepAlives_.insert(number).second) {
            keepAliveUsesNumber_ = false;
        }
        announce(number);
    }
}

void MessageOrder::addNotifications(Message message) {
    const Seen seen{message->sequenceNumber, contentHashOf(*message)};
    // With one number for all, a value that returns would look like a repeat.
    const bool isConstant =
        isIrregular_ && !recent_.empty() && recent_.back().number == seen.number;
    if (!isConstant && std::find(recent_.begin(), recent_.end(), seen) != recent_.end()) {
        return;
    }
    recent_.push_back(seen);
    if (recent_.size() > messagesRemembered) {
        recent_.pop_front();
    }
    const bool isZeroAfterWrap = seen.number == 0 && next_ == 1 && lastTaken_ != 0;
    if (early_.contains(seen.number) || (comesBefore(seen.number, next_) && !isZeroAfterWrap)) {
        // If it is one that was given up, it is now out of order.
        isLost_ = isLost_ || (!isIrregular_ && gapScore_ > 0);
        becomeIrregular();
    }
    if (isIrregular_) {
        return unordered_.push_back(std::move(message));
    }
    if (keepAlives_.contains(seen.number)) {
        keepAliveUsesNumber_ = false;
    }
    announce(seen.number);
    early_.emplace(seen.number, std::move(message));
}

void MessageOrder::noteBreak() {
    isAfterBreak_ = true;
    isHeardSinceBreak_ = false;
    // Some servers use 0, and nothing would show that it is missing.
    isLost_ = isLost_ || lastTaken_ == UINT32_MAX;
}

std::optional<MessageOrder::Message> MessageOrder::take() {
    if (!unordered_.empty()) {
        Message message = std::move(unordered_.front());
        unordered_.pop_front();
        return message;
    }
    while (keepAliveUsesNumber_ == true && keepAlives_.contains(next_) && isBehind()) {
        moveTo(successorOf(next_));
    }
    auto found = early_.extract(next_ == 1 && early_.contains(0) ? 0 : next_);
    if (found.empty()) {
        isAfterBreak_ = isAfterBreak_ && (isBehind() || !isHeardSinceBreak_);
        return std::nullopt;
    }
    isConsecutive_ = isConsecutive_ || (lastTaken_ && successorOf(*lastTaken_) == found.key());
    isLost_ = isLost_ || (isAfterBreak_ && found.key() == UINT32_MAX);
    gapScore_ = std::max(gapScore_ - 1, 0);
    isSkipping_ = false;
    lastTaken_ = found.key();
    moveTo(successorOf(found.key()));
    return std::move(found.mapped());
}

void MessageOrder::skip() {
    if (!isAfterBreak_ && keepAlives_.contains(next_) && keepAliveUsesNumber_ != false) {
        keepAliveUsesNumber_ = true;
        return moveTo(successorOf(next_));
    }
    if (!isAfterBreak_ && lastTaken_ && !isConsecutive_) {
        return becomeIrregular();
    }
    // Before the first message, the gap only shows where this server starts.
    isLost_ = isLost_ || isAfterBreak_ || isConsecutive_;
    if (!isAfterBreak_ && isLost_ && !std::exchange(isSkipping_, true)) {
        gapScore_ += scoreOfGap;
    }
    if (gapScore_ >= scoreOfIrregular) {
        return becomeIrregular();
    }
    std::uint32_t target = announced_;
    if (!serverLists_) {
        target = announced_ - next_ > longestGap ? announced_ - longestGap : successorOf(next_);
    }
    const auto stopAt = [&](std::uint32_t number) {
        target = comesBefore(next_, number) && comesBefore(number, target) ? number : target;
    };
    std::for_each(available_.begin(), available_.end(), stopAt);
    for (const auto& entry : early_) {
        stopAt(entry.first);
    }
    moveTo(target);
}

bool MessageOrder::isBehind() const {
    return !isIrregular_ && comesBefore(next_, announced_);
}

bool MessageOrder::isWanted(std::uint32_t number) const {
    return !isIrregular_ && !comesBefore(number, next_) && !early_.contains(number);
}

void MessageOrder::announce(std::uint32_t number) {
    announced_ = comesBefore(announced_, number) ? number : announced_;
}

void MessageOrder::moveTo(std::uint32_t number) {
    next_ = number;
    announce(number);
    std::erase_if(keepAlives_, [number](std::uint32_t each) { return comesBefore(each, number); });
}

void MessageOrder::becomeIrregular() {
    isIrregular_ = true;
    keepAlives_.clear();
    while (!early_.empty()) {
        const auto first = early_.lower_bound(next_);
        unordered_.push_back(
            std::move(early_.extract(first == early_.end() ? early_.begin() : first).mapped()));
    }
}

}  // namespace opcbridge::ua
