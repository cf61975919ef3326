#include "bridges/ae_wrapper/server/keep_alive_watch.hpp"

namespace opcbridge::ae_wrapper {

void KeepAliveWatch::restart() {
    lastTick_ = context_.now();
    silence_ = {};
    hasProbed_ = false;
}

void KeepAliveWatch::tick() {
    // A longer gap means that this process was held up, for which the server is not to blame.
    const auto elapsed = std::min<base::Ticks>(
        std::chrono::ceil<base::Ticks>(context_.now() - lastTick_), std::chrono::seconds{2});
    lastTick_ = context_.now();
    if (!live_.isFlowing()) {
        return;
    }
    if (sendsNone_ && live_.hasSeenKeepAlive()) {
        sendsNone_ = false;
        context_.health.warn("keep-alive", {});
    }
    if (live_.inbox()->hasHeard()) {
        return restart();
    }
    if (sendsNone_ || live_.keepAlive() == base::Millis{} || !context_.connection.isAnswering()) {
        return;
    }
    silence_ += elapsed;
    if (silence_ > 2 * live_.keepAlive() && !live_.hasSeenKeepAlive() &&
        !std::exchange(hasProbed_, true)) {
        hasRefreshed_ = false;
        probe_();
    }
    if (silence_ < 2 * live_.keepAlive() + context_.options().timeout) {
        return;
    }
    if (hasProbed_ && hasRefreshed_) {
        sendsNone_ = true;
        context_.health.warn("keep-alive",
                             "the server promises keep-alives but sends none, so only the audit "
                             "can show that its events have stopped");
    } else {
        context_.connection.reportLost(
            {"the server answers calls, but its events and keep-alives do not arrive",
             "Check that the firewall and DCOM's permissions let it call back to this machine."});
    }
}

}  // namespace opcbridge::ae_wrapper
