#pragma once

#include <mutex>

#include "base/executor.hpp"
#include "bridges/ae_wrapper/server/refusal.hpp"

namespace opcbridge::ae_wrapper {

/// Between a subscription's callbacks and the UA thread. A callback never waits: what does not fit
/// is dropped and counted.
class Inbox {
public:
    struct Batch {
        std::vector<ae::Event> live;
        std::vector<ae::Event> refreshed;
        std::size_t lost = 0;
        bool endsRefresh = false;
        bool hasKeepAlive = false;
    };

    /// `drain` is posted to `executor`, once between two calls of take().
    Inbox(std::size_t liveCapacity, std::shared_ptr<base::Executor> executor, base::Task drain)
        : liveCapacity_(liveCapacity), executor_(std::move(executor)), drain_(std::move(drain)) {}

    static ae::Subscription::Sink sinkOf(std::shared_ptr<Inbox> inbox);

    /// From now on the callbacks of a refresh go to `other`, or nowhere once that has gone.
    void divertRefreshes(std::weak_ptr<Inbox> other);

    Batch take();

    /// Whether the server has called since the last time this was asked.
    bool hasHeard() { return heard_.exchange(false); }

private:
    void receive(ae::Notification notification);

    const std::size_t liveCapacity_;
    const std::shared_ptr<base::Executor> executor_;
    const base::Task drain_;
    std::atomic<bool> heard_{false};
    std::mutex mutex_;
    std::optional<std::weak_ptr<Inbox>> refreshTarget_;
    Batch waiting_;
    bool woken_ = false;
};

}  // namespace opcbridge::ae_wrapper
