#include "bridges/ae_wrapper/server/session.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// A server may refuse a whole list for one attribute, so the rest are tried one by one.
std::vector<ae::AttributeId> selectMost(ae::Subscription& subscription, ae::CategoryId category,
                                        const std::vector<ae::AttributeId>& wanted) {
    std::vector<ae::AttributeId> taken = wanted;
    const auto select = [&] { subscription.selectAttributes(category, taken); };
    const auto refusal = refusalOf(select);
    if (!refusal) {
        return taken;
    }
    taken.clear();
    for (std::size_t i = 0; i < wanted.size() && refusal != classic::Result::NotImplemented; ++i) {
        taken.push_back(wanted[i]);
        if (!tolerateRefusal(select)) {
            taken.pop_back();
        }
    }
    if (!taken.empty()) {
        tolerateRefusal(select);
    }
    return taken;
}

}  // namespace

SubscriptionId newSubscriptionId() {
    static std::atomic<SubscriptionId> last{0};
    return ++last;
}

Session::~Session() {
    while (!subscriptions_.empty()) {
        release(subscriptions_.begin()->first);
    }
}

std::shared_ptr<ae::Subscription> Session::subscribe(SubscriptionId id,
                                                     const ae::SubscriptionState& state) {
    auto made = server_->createSubscription(state);
    const std::lock_guard lock(mutex_);
    return subscriptions_[id] = std::move(made);
}

std::shared_ptr<ae::Subscription> Session::subscription(SubscriptionId id) {
    const std::lock_guard lock(mutex_);
    const auto found = subscriptions_.find(id);
    if (found == subscriptions_.end()) {
        throw classic::Error(classic::Result::Fail);
    }
    return found->second;
}

void Session::release(SubscriptionId id) {
    std::unique_lock lock(mutex_);
    const auto entry = subscriptions_.extract(id);
    lock.unlock();
    try {
        if (entry) {
            entry.mapped()->setSink({});
        }
    } catch (const std::exception&) {
        // It is released all the same.
    }
}

AttributeSelection selectAttributes(ae::Subscription& subscription,
                                    const AttributeSelection& wanted) {
    AttributeSelection confirmed;
    for (const auto& entry : wanted) {
        auto taken = selectMost(subscription, entry.first, entry.second);
        if (!taken.empty()) {
            // Some servers drop an id in silence, which shifts all after it.
            tolerateRefusal([&] { taken = subscription.selectedAttributes(entry.first); });
            confirmed[entry.first] = std::move(taken);
        }
    }
    return confirmed;
}

std::vector<classic::LaneRules> laneRules() {
    using Expiry = classic::LaneRules::Expiry;
    // Events go on without these calls, so a slow one is a poor reason to drop the link.
    const classic::LaneRules background{.patience = 30, .mostWaiting = 100'000};
    return {{.expiry = Expiry::Deadline, .patience = 1},  {},        background, background,
            {.expiry = Expiry::SlowCall, .patience = 30}, background};
}

}  // namespace opcbridge::ae_wrapper
