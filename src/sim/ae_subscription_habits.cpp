#include "sim/ae_subscription_habits.hpp"

#include <algorithm>
#include <deque>

namespace opcbridge::sim {
namespace {

namespace ae = classic::ae;

/// A subscription's state, for its sender to read.
struct SharedState {
    std::atomic<bool> isActive{false};
    std::atomic<bool> hasUnbufferedBatches{false};

    void set(const ae::SubscriptionState& state) {
        isActive = state.active;
        hasUnbufferedBatches = state.bufferTime == 0 && state.maxSize != 0;
    }
};

ae::SubscriptionState revised(ae::SubscriptionState state, const Habits& habits) {
    if (const std::uint32_t largest = habits.amount(Habit::LargestBatch)) {
        state.maxSize = state.maxSize == 0 ? largest : std::min(state.maxSize, largest);
    }
    return state;
}

/// Changes the callbacks on their way to the client. It runs on the subscription's sender.
class CallbackHabits {
public:
    CallbackHabits(Faults& faults, SubscriptionHabitState& shared,
                   std::shared_ptr<SharedState> state, ae::Subscription::Sink sink)
        : faults_(faults), shared_(shared), state_(std::move(state)), sink_(std::move(sink)) {}

    void operator()(ae::Notification notification) {
        if (notification.refresh) {
            passRefreshed(std::move(notification));
        } else if (!notification.events.empty()) {
            passLive(std::move(notification));
        } else if (!faults_.habits().has(Habit::NoKeepAlives)) {
            sink_(std::move(notification));
        }
    }

private:
    void passRefreshed(ae::Notification notification) {
        const Habits& habits = faults_.habits();
        if (habits.has(Habit::EmptyInactiveRefresh) && !state_->isActive) {
            notification.events.clear();
        }
        for (auto& event : notification.events) {
            event.time = habits.has(Habit::RefreshAtActiveTime) ? event.activeTime : event.time;
        }
        if (habits.has(Habit::UnflaggedRefresh) && !notification.events.empty()) {
            sink_({std::exchange(notification.events, {})});
        }
        sink_(std::move(notification));
    }

    void passLive(ae::Notification notification) {
        faults_.admitCallback("OnLiveEvent");
        const bool holdsBack =
            faults_.habits().has(Habit::OneBatchPerWakeUp) && state_->hasUnbufferedBatches;
        if (!holdsBack && held_.empty()) {
            return sink_(std::move(notification));
        }
        const std::uint64_t wakeUp = shared_.wakeUps;
        held_.push_back(std::move(notification));
        while (!held_.empty() && (!holdsBack || std::exchange(lastWakeUp_, wakeUp) != wakeUp)) {
            sink_(std::move(held_.front()));
            held_.pop_front();
        }
    }

    Faults& faults_;
    SubscriptionHabitState& shared_;
    std::shared_ptr<SharedState> state_;
    ae::Subscription::Sink sink_;
    std::deque<ae::Notification> held_;
    std::uint64_t lastWakeUp_ = 0;
};

class SubscriptionWithHabits final : public ae::Subscription {
public:
    SubscriptionWithHabits(std::shared_ptr<ae::Subscription> plain, Faults& faults,
                           SubscriptionHabitState& shared, const ae::SubscriptionState& state)
        : plain_(std::move(plain)), faults_(faults), shared_(shared) {
        ++shared_.subscriptions;
        state_->set(state);
    }
    ~SubscriptionWithHabits() override { --shared_.subscriptions; }

    void setSink(Sink sink) override {
        plain_->setSink(sink ? Sink(CallbackHabits(faults_, shared_, state_, std::move(sink)))
                             : Sink());
    }

    ae::SubscriptionState setState(const ae::SubscriptionState& state) override {
        const auto taken = plain_->setState(revised(state, faults_.habits()));
        state_->set(taken);
        return taken;
    }

    ae::SubscriptionState state() override { return plain_->state(); }
    classic::Result setFilter(const ae::Filter& filter) override {
        return plain_->setFilter(filter);
    }
    ae::Filter filter() override { return plain_->filter(); }
    void selectAttributes(ae::CategoryId category,
                          const std::vector<ae::AttributeId>& ids) override {
        plain_->selectAttributes(category, ids);
    }
    std::vector<ae::AttributeId> selectedAttributes(ae::CategoryId category) override {
        return plain_->selectedAttributes(category);
    }
    void refresh() override { plain_->refresh(); }
    void cancelRefresh() override { plain_->cancelRefresh(); }
    std::uint32_t setKeepAlive(std::uint32_t time) override { return plain_->setKeepAlive(time); }
    std::uint32_t keepAlive() override { return plain_->keepAlive(); }

private:
    std::shared_ptr<ae::Subscription> plain_;
    Faults& faults_;
    SubscriptionHabitState& shared_;
    std::shared_ptr<SharedState> state_ = std::make_shared<SharedState>();
};

}  // namespace

std::shared_ptr<ae::Subscription> subscribeWithHabits(const ae::SubscriptionState& wanted,
                                                      const ae::Backend::MakeSubscription& make,
                                                      Faults& faults,
                                                      SubscriptionHabitState& shared) {
    const std::uint32_t most = faults.habits().amount(Habit::FewSubscriptions);
    if (most != 0 && shared.subscriptions >= most) {
        throw classic::Error(classic::Result::OutOfMemory);
    }
    const ae::SubscriptionState state = revised(wanted, faults.habits());
    return std::make_shared<SubscriptionWithHabits>(make(state), faults, shared, state);
}

}  // namespace opcbridge::sim
