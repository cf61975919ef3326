#include "ua/server/event_item.hpp"

#include <algorithm>

#include "ua/server/limits.hpp"

namespace opcbridge::ua {

EventItem::EventItem(Context& context, NodeId notifier, Language language)
    : MonitoredItem(language), context_(context), notifier_(std::move(notifier)) {
    context_.items.insert(this);
}

EventItem::~EventItem() {
    context_.items.erase(this);
    context_.hub.listen(notifier_, *this, Demand::None);
}

MonitoredItem::Revised EventItem::configure(const UA_MonitoringParameters& parameters,
                                            UA_TimestampsToReturn /*times*/) {
    const auto* const wanted = contentOf<UA_EventFilter>(parameters.filter);
    if (wanted == nullptr) {
        const bool isAbsent = parameters.filter.encoding == UA_EXTENSIONOBJECT_ENCODED_NOBODY;
        return {isAbsent ? UA_STATUSCODE_BADMONITOREDITEMFILTERINVALID
                         : UA_STATUSCODE_BADFILTERNOTALLOWED};
    }
    Owned<UA_EventFilterResult> result;
    EventFilter filter(*wanted, context_.types, *result);
    Revised revised{filter.status()};
    if (result->selectClauseResultsSize > 0 || result->whereClauseResult.elementResultsSize > 0) {
        *revised.filterResult = wrap(std::move(result));
    }
    if (isBad(revised.status)) {
        return revised;
    }
    revised.queueSize = parameters.queueSize == 0
                            ? limits::defaultEventQueue
                            : std::clamp(parameters.queueSize, limits::smallestEventQueue,
                                         limits::largestEventQueue);
    filter_ = std::move(filter);
    capacity_ = revised.queueSize;
    discardOldest_ = parameters.discardOldest;
    setClientHandle(parameters.clientHandle);
    dropSurplus();
    return revised;
}

void EventItem::setMode(UA_MonitoringMode mode, base::Task ready) {
    const bool disabled = mode == UA_MONITORINGMODE_DISABLED;
    if (disabled) {
        queue_.clear();
        recovered_.clear();
        liveCount_ = recoveredCount_ = 0;
        refresh_.reset();
        refreshRequired_.reset();
    }
    storeMode(mode);
    context_.hub.listen(notifier_, *this, disabled ? Demand::Paused : Demand::Active,
                        std::move(ready));
}

bool EventItem::accepts(const Event& event) {
    if (refresh_ && refresh_->end) {
        if (auto key = branchKeyOf(event); !key.empty()) {
            refresh_->superseded.insert(std::move(key));
        }
    }
    const bool tellsOfLoss = event.type().id.standard() == UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE;
    return tellsOfLoss || filter_->passes(event, language());
}

void EventItem::onEvents(std::span<const EventPtr> events, stream::Origin origin) {
    // The bound is for a client that collects nothing while a link comes and goes.
    if (origin == stream::Origin::Recovered && recoveredCount_ < limits::largestEventQueue) {
        queueRecovered(events);
        return;
    }
    const std::size_t before = liveCount_;
    for (const EventPtr& event : events) {
        if (accepts(*event)) {
            queue_.push_back({event, Kind::Live});
            ++liveCount_;
        }
    }
    if (liveCount_ > before) {
        dropSurplus();
        announce();
    }
}

void EventItem::queueRecovered(std::span<const EventPtr> events) {
    const std::size_t before = recoveredCount_;
    for (const EventPtr& event : events) {
        if (accepts(*event)) {
            if (queue_.empty() || queue_.back().kind != Kind::Recovered) {
                queue_.push_back({nullptr, Kind::Recovered});
                recovered_.emplace_back();
            }
            recovered_.back().push_back(event);
            ++recoveredCount_;
        }
    }
    if (recoveredCount_ > before) {
        announce();
    }
}

void EventItem::onRefreshRequired(const EventPtr& event) {
    refreshRequired_ = event;
    queueDueMarkers();
    announce();
}

// Part 4, 5.12.1.5: the overflow event takes the place of the lost ones.
void EventItem::dropSurplus() {
    if (liveCount_ <= capacity_) {
        return;
    }
    context_.health.countLost(liveCount_ - capacity_, "a UA client's event queue was full");
    countOverflow(MessageBuilder::Kind::Event);
    const auto isLive = [](const Entry& entry) { return entry.kind == Kind::Live; };
    for (; liveCount_ > capacity_; --liveCount_) {
        noteLoss(queue_.erase(
            discardOldest_
                ? std::find_if(queue_.begin(), queue_.end(), isLive)
                : std::prev(std::find_if(queue_.rbegin(), queue_.rend(), isLive).base())));
    }
}

void EventItem::noteLoss(const std::deque<Entry>::iterator& place) {
    const bool isMarked = (place != queue_.begin() && std::prev(place)->kind == Kind::Overflow) ||
                          (place != queue_.end() && place->kind == Kind::Overflow);
    if (!isMarked) {
        queue_.insert(place,
                      {context_.hub.marker(UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE), Kind::Overflow});
    }
    if (!refreshRequired_) {
        refreshRequired_ = context_.hub.marker(UA_NS0ID_REFRESHREQUIREDEVENTTYPE);
    }
}

void EventItem::refresh(const EventPtr& start, EventPtr end) {
    // This refresh does what an unsent RefreshRequired would have asked for.
    refreshRequired_.reset();
    refresh_ = std::make_shared<Refresh>(Refresh{std::move(end)});
    queue_.push_back({start, Kind::RefreshStart});
    announce();
    const std::weak_ptr<Refresh> run = refresh_;
    context_.hub.refresh(
        notifier_,
        [this, run](std::vector<EventPtr> events) {
            if (!run.expired()) {
                std::move(events.begin(), events.end(), std::back_inserter(refresh_->waiting));
                announce();
            }
        },
        [this, run] {
            if (!run.expired()) {
                refresh_->hasAllSources = true;
                announce();
            }
        });
}

// Part 9, 5.11.4 wants it after the overflow has passed. During a refresh the client's call would
// only get Bad_RefreshInProgress.
bool EventItem::isRefreshRequiredDue() const {
    return refreshRequired_ && !refresh_ && liveCount_ <= capacity_ / 2;
}

bool EventItem::isRefreshEndDue() const {
    return refresh_ && refresh_->end && refresh_->hasAllSources && refresh_->waiting.empty();
}

void EventItem::queueDueMarkers() {
    if (isRefreshEndDue()) {
        queue_.push_back({std::exchange(refresh_->end, nullptr), Kind::RefreshEnd});
    }
    if (isRefreshRequiredDue()) {
        if (!queue_.empty() && queue_.back().kind == Kind::RefreshRequired) {
            queue_.pop_back();
        }
        queue_.push_back({std::exchange(refreshRequired_, nullptr), Kind::RefreshRequired});
    }
}

bool EventItem::hasNotifications() const {
    return !queue_.empty() || (refresh_ && !refresh_->waiting.empty()) || isRefreshEndDue() ||
           isRefreshRequiredDue();
}

bool EventItem::drain(MessageBuilder& message) {
    if (!drainQueue(message)) {
        queueDueMarkers();
        return true;
    }
    if (refresh_) {
        drainRefresh(message);
    }
    do {
        queueDueMarkers();
    } while (!queue_.empty() && drainQueue(message));
    return hasNotifications();
}

bool EventItem::drainQueue(MessageBuilder& message) {
    for (; !queue_.empty(); queue_.pop_front()) {
        if (queue_.front().kind == Kind::Recovered ? !drainRecovered(message)
                                                   : !write(*queue_.front().event, message)) {
            return false;
        }
        if (queue_.front().kind == Kind::Live) {
            --liveCount_;
        } else if (queue_.front().kind == Kind::RefreshEnd) {
            refresh_.reset();
        }
    }
    return true;
}

bool EventItem::drainRecovered(MessageBuilder& message) {
    auto& run = recovered_.front();
    for (std::size_t written = 0; !run.empty(); run.pop_front(), --recoveredCount_) {
        if (written++ == capacity_ || !write(*run.front(), message)) {
            return false;
        }
    }
    recovered_.pop_front();
    return true;
}

// At most a queue's worth a message, which is what the client has said that it can take.
void EventItem::drainRefresh(MessageBuilder& message) {
    auto& waiting = refresh_->waiting;
    const Language wantedLanguage = language();
    for (std::size_t written = 0; written < capacity_ && !waiting.empty(); waiting.pop_front()) {
        const Event& event = *waiting.front();
        const bool isStale =
            !refresh_->superseded.empty() && refresh_->superseded.contains(branchKeyOf(event));
        if (!isStale && filter_->passes(event, wantedLanguage)) {
            if (!write(event, message)) {
                return;
            }
            ++written;
        }
    }
}

bool EventItem::write(const Event& event, MessageBuilder& message) {
    const auto add = [&](const Event& each) {
        return message.add(MessageBuilder::Kind::Event, clientHandle(), [&](BinaryWriter& writer) {
            filter_->writeFields(each, language(), writer);
        });
    };
    const auto outcome = add(event);
    if (outcome == MessageBuilder::Outcome::NeverFits) {
        context_.health.countLost(1, "an event was larger than a UA client's message size");
        add(*context_.hub.marker(UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE));
    }
    return outcome != MessageBuilder::Outcome::Full;
}

}  // namespace opcbridge::ua
