#pragma once

#include <atomic>

#include "classic/ae/backend.hpp"
#include "sim/faults.hpp"

namespace opcbridge::sim {

/// What the subscriptions of one plant share.
struct SubscriptionHabitState {
    std::atomic<std::uint32_t> subscriptions{0};

    /// Counts the changes in the plant. Each wakes the subscriptions.
    std::atomic<std::uint64_t> wakeUps{0};
};

/// What `make` gives, with the habits that `faults` has at each moment. The two references must
/// live as long as the backend.
std::shared_ptr<classic::ae::Subscription> subscribeWithHabits(
    const classic::ae::SubscriptionState& wanted,
    const classic::ae::Backend::MakeSubscription& make, Faults& faults,
    SubscriptionHabitState& shared);

}  // namespace opcbridge::sim
