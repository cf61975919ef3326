#pragma once

#include "bridges/ae_wrapper/server/live_subscription.hpp"

namespace opcbridge::ae_wrapper {

/// Notices when the server answers calls but no longer calls back on the live subscription.
class KeepAliveWatch {
public:
    /// `probe` asks for a refresh, which shows whether callbacks work at all.
    KeepAliveWatch(Context& context, LiveSubscription& live, base::Task probe)
        : context_(context), live_(live), probe_(std::move(probe)) {}

    void restart();
    void onRefreshed() { hasRefreshed_ = true; }

    void tick();

private:
    Context& context_;
    LiveSubscription& live_;
    base::Task probe_;
    base::Instant lastTick_;
    base::Ticks silence_{};
    bool hasProbed_ = false;
    bool hasRefreshed_ = false;
    bool sendsNone_ = false;
};

}  // namespace opcbridge::ae_wrapper
