#pragma once

#include <mutex>
#include <unordered_map>

#include "base/log.hpp"
#include "ua/client/monitoring.hpp"

namespace opcbridge::ua {

/// The items of one ClientSubscription, and the observer that is told of them. Only leave() is for
/// any thread.
class ItemGroup {
public:
    ItemGroup(PublishingSettings given, SubscriptionObserver observer)
        : settings(given), observer_(std::move(observer)) {}

    void tell(std::vector<ValueChange> values) { pass(observer_.values, std::move(values)); }
    void tell(std::vector<ReceivedEvent> events) { pass(observer_.events, std::move(events)); }
    void tell(std::vector<ItemOutcome> outcomes) { pass(observer_.outcomes, std::move(outcomes)); }
    void tell(Flow flow) { pass(observer_.flow, flow); }

    /// Ends the calls. It waits for one under way, unless it comes from within that call.
    void leave() {
        const std::lock_guard lock(mutex_);
        gone_ = true;
    }

    PublishingSettings settings;

    /// The server's client handle for each of the caller's.
    std::unordered_map<ItemHandle, ItemHandle> clientHandles;

private:
    // An observer that throws must not leave the subscription halfway through a step.
    template <typename Callback, typename News>
    void pass(const Callback& callback, News news) {
        const std::lock_guard lock(mutex_);
        try {
            if (!gone_ && callback) {
                callback(std::move(news));
            }
        } catch (const std::exception& failure) {
            log::error("internal error: {}", failure.what());
        }
    }

    SubscriptionObserver observer_;
    std::recursive_mutex mutex_;
    bool gone_ = false;
};

}  // namespace opcbridge::ua
