#pragma once

#include "bridges/ae_wrapper/server/live_subscription.hpp"

namespace opcbridge::ae_wrapper {

/// One Refresh of the server (Part 9, D.2.7). It has a subscription of its own, since servers hold
/// live events back during a refresh. Only if the server gives no other does it use the live one.
class RefreshCall {
public:
    struct Handlers {
        /// Condition events, with the attributes in the order of their types.
        std::function<void(std::span<ae::Event>)> received;

        /// With why the list is incomplete, or empty. It may destroy the call.
        std::function<void(std::string problem)> ended;
    };

    /// `live` must be flowing. The server may be silent for `patience` time-outs.
    RefreshCall(Context& context, LiveSubscription& live, int patience, Handlers handlers);
    ~RefreshCall();
    RefreshCall(const RefreshCall&) = delete;
    RefreshCall& operator=(const RefreshCall&) = delete;

    /// By the server's clock, before it made its list. Unset if it did not say.
    [[nodiscard]] base::Time serverTime() const { return serverTime_; }

    [[nodiscard]] bool hasTimedOut() const;

private:
    void ask();
    void drain();
    void pass(std::vector<ae::Event> events);
    void tick();
    void end(std::string problem);

    Context& context_;
    const int patience_;
    Handlers handlers_;
    const SubscriptionId ownId_ = newSubscriptionId();
    SubscriptionId usedId_ = 0;
    base::Lifetime lifetime_;
    std::shared_ptr<Inbox> inbox_;
    AttributeOrder order_;
    base::Time serverTime_;

    /// What came without the refresh flag, for as long as nothing has come with it.
    std::vector<ae::Event> unflagged_;
    bool hasFlagged_ = false;

    bool isAccepted_ = false;
    bool isBusy_ = false;
    bool hasEnded_ = false;
    bool hasOverflowed_ = false;
    base::Millis silence_{};
    base::Timer ticks_;
};

}  // namespace opcbridge::ae_wrapper
