#include "bridges/ae_wrapper/server/inbox.hpp"

#include <algorithm>

namespace opcbridge::ae_wrapper {
namespace {

/// Far more than for live events, since a refresh that overflows would only bring on another.
constexpr std::size_t refreshCapacity = 2'000'000;

}  // namespace

ae::Subscription::Sink Inbox::sinkOf(std::shared_ptr<Inbox> inbox) {
    return [inbox = std::move(inbox)](ae::Notification notification) {
        inbox->receive(std::move(notification));
    };
}

void Inbox::divertRefreshes(std::weak_ptr<Inbox> other) {
    const std::lock_guard lock(mutex_);
    refreshTarget_ = std::move(other);
}

void Inbox::receive(ae::Notification notification) {
    heard_ = true;
    const bool isRefresh = notification.refresh || notification.lastRefresh;
    std::unique_lock lock(mutex_);
    if (isRefresh && refreshTarget_) {
        const auto other = refreshTarget_->lock();
        lock.unlock();
        if (other) {
            other->receive(std::move(notification));
        }
        return;
    }
    auto& events = notification.events;
    waiting_.hasKeepAlive |= !isRefresh && events.empty();
    waiting_.endsRefresh |= notification.lastRefresh;
    auto& queue = isRefresh ? waiting_.refreshed : waiting_.live;
    const std::size_t room = (isRefresh ? refreshCapacity : liveCapacity_) - queue.size();
    if (events.size() > room) {
        waiting_.lost += events.size() - room;
        events.resize(room);
    }
    if (queue.empty()) {
        queue = std::move(events);
    } else {
        std::move(events.begin(), events.end(), std::back_inserter(queue));
    }
    if (!std::exchange(woken_, true)) {
        executor_->post(drain_);
    }
}

Inbox::Batch Inbox::take() {
    const std::lock_guard lock(mutex_);
    woken_ = false;
    return std::exchange(waiting_, {});
}

}  // namespace opcbridge::ae_wrapper
