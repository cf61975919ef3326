#include "classic/ae/feed.hpp"

#include <algorithm>

#include "base/log.hpp"

namespace opcbridge::classic::ae {
namespace {

/// COM is no faster with more, and a client can work on one batch while the next fills.
constexpr std::size_t unbufferedBatch = 1'000;

RecordPtr lossNotice(Backend& backend, std::uint64_t lost) {
    auto notice = std::make_shared<Record>();
    notice->event = {
        .category = backend.errorCategory(),
        .source = "opcbridge",
        .time = backend.subscribers().settings().clock->now(),
        .message = base::format("{} events were lost because this client was too slow", lost),
        .severity = 1000};
    return notice;
}

}  // namespace

Feed::Feed(std::shared_ptr<Backend> backend, base::Executor& sender, LastUpdate lastUpdate)
    : backend_(std::move(backend)),
      sender_(sender),
      lastUpdate_(std::move(lastUpdate)),
      timer_(sender),
      scope_(backend_->resolve({}, {})),
      backlog_(backend_->subscribers().settings().queueCapacity) {}

bool Feed::passes(const Event& event) const {
    return (static_cast<std::uint32_t>(event.type) & filter_.eventTypes) != 0 &&
           std::clamp(event.severity, 1U, 1000U) >= filter_.lowSeverity &&
           std::min(event.severity, 1000U) <= filter_.highSeverity &&
           (sortedCategories_.empty() ||
            std::binary_search(sortedCategories_.begin(), sortedCategories_.end(), event.category));
}

std::uint64_t Feed::offer(std::span<const RecordPtr> records) {
    const std::lock_guard lock(mutex_);
    if (!state_.active || !sink_) {
        return 0;
    }
    const auto before = backlog_.size();
    std::uint64_t lost = 0;
    for (const auto& record : records) {
        if (passes(record->event) && scope_->covers(*record) && backlog_.push(record)) {
            ++lost;
        }
    }
    if (backlog_.size() != before) {
        wake();
    }
    return lost;
}

void Feed::setSink(Subscription::Sink sink) {
    auto next = sink ? std::make_shared<Subscription::Sink>(std::move(sink)) : nullptr;
    const std::lock_guard lock(mutex_);
    sender_.post([previous = std::exchange(sink_, std::move(next))] {});
    refresh_.reset();
    if (!sink_) {
        dropBacklog();
    }
    silentSince_ = sender_.clock().instant();
    wake();
}

void Feed::setState(const SubscriptionState& state) {
    const std::lock_guard lock(mutex_);
    if (!state.active) {
        dropBacklog();
    } else if (!state_.active) {
        silentSince_ = sender_.clock().instant();
    }
    state_ = state;
    wake();
}

void Feed::setKeepAlive(std::uint32_t time) {
    const std::lock_guard lock(mutex_);
    keepAlive_ = time;
    silentSince_ = sender_.clock().instant();
    wake();
}

void Feed::selectAttributes(CategoryId category, std::vector<AttributeId> ids) {
    const std::lock_guard lock(mutex_);
    auto selection = std::make_shared<Selection>(*selection_);
    if (ids.empty()) {
        selection->erase(category);
    } else {
        (*selection)[category] = std::move(ids);
    }
    selection_ = std::move(selection);
}

void Feed::setFilter(Filter filter, std::shared_ptr<Scope> scope) {
    const std::lock_guard lock(mutex_);
    if (refresh_) {
        throw Error(Result::Busy);
    }
    sortedCategories_ = filter.categories;
    std::sort(sortedCategories_.begin(), sortedCategories_.end());
    filter_ = std::move(filter);
    // The old scope dies with the parameter, when the lock is gone.
    scope_.swap(scope);
}

void Feed::refresh() {
    std::unique_lock lock(mutex_);
    if (!sink_ || refresh_) {
        throw Error(refresh_ ? Result::Busy : Result::Fail);
    }
    const auto number = ++refreshes_;
    refresh_ = Refresh{.number = number, .earlierEvents = backlog_.size()};
    auto scope = scope_;
    lock.unlock();

    std::vector<RecordPtr> records;
    std::exception_ptr failure;
    try {
        records = scope->retained();
    } catch (...) {
        failure = std::current_exception();
    }
    scope.reset();

    lock.lock();
    if (refresh_ && refresh_->number == number && !refresh_->cancelled) {
        std::erase_if(records, [this](const RecordPtr& record) { return !passes(record->event); });
        refresh_->records = std::move(records);
        refresh_->ready = true;
        if (failure) {
            refresh_.reset();
        }
        wake();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

void Feed::cancelRefresh() {
    const std::lock_guard lock(mutex_);
    if (!refresh_ || refresh_->cancelled) {
        throw Error(Result::Fail);
    }
    refresh_ = Refresh{.number = refresh_->number, .ready = true, .cancelled = true};
    wake();
}

void Feed::close() {
    setSink({});
    std::shared_ptr<Scope> scope;
    const std::lock_guard lock(mutex_);
    scope.swap(scope_);
}

SubscriptionSnapshot Feed::snapshot() const {
    const std::lock_guard lock(mutex_);
    return {{},         state_,           filter_,         *selection_,
            keepAlive_, sink_ != nullptr, backlog_.size(), refreshes_};
}

std::size_t Feed::queued() const {
    const std::lock_guard lock(mutex_);
    return backlog_.load();
}

void Feed::dropBacklog() {
    backlog_.clear();
    if (refresh_) {
        refresh_->earlierEvents = 0;
    }
}

void Feed::wake() {
    if (!std::exchange(woken_, true)) {
        sender_.post([self = shared_from_this()] { self->send(); });
    }
}

std::size_t Feed::batchSize() const {
    if (state_.maxSize != 0) {
        return state_.maxSize;
    }
    return state_.bufferTime == 0 ? unbufferedBatch : largestCallback;
}

std::optional<base::Instant> Feed::eventsDue() const {
    if (refresh_ || backlog_.size() == 0) {
        return std::nullopt;
    }
    // Rather early than lose events to a buffer time that the queue cannot bridge.
    const auto half = backend_->subscribers().settings().queueCapacity / 2;
    if (!lastEvents_ || backlog_.size() >= std::min(batchSize(), half)) {
        return base::Instant::min();
    }
    return *lastEvents_ + base::Millis{state_.bufferTime};
}

std::optional<base::Instant> Feed::nextDue() const {
    if (!sink_) {
        return std::nullopt;
    }
    if (refresh_ && (refresh_->ready || refresh_->earlierEvents != 0)) {
        return base::Instant::min();
    }
    auto due = eventsDue();
    if (state_.active && keepAlive_ != 0) {
        due = std::min(due.value_or(base::Instant::max()), silentSince_ + base::Millis{keepAlive_});
    }
    return due;
}

Feed::Callback Feed::takeCallback() {
    Callback callback{.sink = sink_, .scope = scope_, .selection = selection_};
    silentSince_ = sender_.clock().instant();
    if (const auto due = eventsDue(); due && *due <= silentSince_) {
        callback.entries = backlog_.take(batchSize());
        lastEvents_ = silentSince_;
    } else if (refresh_ && refresh_->earlierEvents != 0) {
        callback.entries = backlog_.take(std::min(batchSize(), refresh_->earlierEvents));
        refresh_->earlierEvents -= callback.entries.size();
    } else if (refresh_ && refresh_->ready) {
        auto& records = refresh_->records;
        while (callback.entries.size() < batchSize() && refresh_->sent < records.size()) {
            callback.entries.push_back({std::move(records[refresh_->sent++])});
        }
        callback.refresh = true;
        callback.lastRefresh = refresh_->sent == records.size();
        if (callback.lastRefresh) {
            refresh_.reset();
        }
    }
    return callback;
}

void Feed::send() {
    timer_.stop();
    std::unique_lock lock(mutex_);
    woken_ = false;
    const auto due = nextDue();
    if (!due) {
        return;
    }
    if (*due > sender_.clock().instant()) {
        timer_.startAt(*due, [weak = weak_from_this()] {
            if (const auto self = weak.lock()) {
                self->send();
            }
        });
        return;
    }
    const auto callback = takeCallback();
    wake();
    lock.unlock();
    endOverflow();
    deliver(callback);
    backend_->subscribers().reportQueuesAfter(*this);
}

void Feed::endOverflow() {
    std::unique_lock lock(mutex_);
    if (const auto lost = backlog_.recover(); lost != 0) {
        lock.unlock();
        auto notice = lossNotice(*backend_, lost);
        lock.lock();
        if (sink_ && state_.active && passes(notice->event)) {
            backlog_.append(std::move(notice));
        }
    }
}

void Feed::deliver(const Callback& callback) {
    try {
        Notification notification{{}, callback.refresh, callback.lastRefresh};
        notification.events.reserve(callback.entries.size());
        for (const auto& [record, missedChanges] : callback.entries) {
            auto& event = notification.events.emplace_back(record->event);
            event.changeMask |= missedChanges;
            if (const auto ids = callback.selection->find(event.category);
                ids != callback.selection->end()) {
                event.attributes.reserve(ids->second.size());
                for (const auto id : ids->second) {
                    event.attributes.push_back(callback.scope->attribute(*record, id));
                }
            }
        }
        backend_->admit("OnEvent");
        if (callback.refresh || !callback.entries.empty()) {
            *lastUpdate_ = sender_.clock().now().ticks;
        }
        (*callback.sink)(std::move(notification));
    } catch (const std::exception& failure) {
        log::debug("a subscription lost its sink: {}", failure.what());
        const std::lock_guard lock(mutex_);
        if (sink_ == callback.sink) {
            sink_.reset();
            refresh_.reset();
            dropBacklog();
        }
    }
}

}  // namespace opcbridge::classic::ae
