#pragma once

#include <algorithm>

#include "classic/da/types.hpp"

namespace opcbridge::classic::da {

/// Notices that a group has stopped calling back while its server still answers calls, which would
/// leave stale values good. A group without keep-alives is probed with Group::resendValues.
class CallbackWatch {
public:
    enum class Verdict { Alive, Probe, Dead };

    CallbackWatch() = default;

    /// `keepAlive` is as the server revised it, and `timeout` how long it may take over a call.
    CallbackWatch(std::uint32_t rate, std::uint32_t keepAlive, base::Millis timeout,
                  base::Instant now)
        : probeAfter_(base::Millis{rate} + timeout),
          deadAfter_(2 * (base::Millis{std::max(keepAlive, rate)} + timeout)),
          hasKeepAlives_(keepAlive != 0),
          silentSince_(now) {}

    /// What to ask Group::setKeepAlive for.
    static std::uint32_t keepAliveFor(base::Millis timeout) {
        return static_cast<std::uint32_t>(timeout.count() / 2);
    }

    static base::Fault fault() {
        return {"the server has stopped calling back",
                "For a server on another host, see that it can reach this one over DCOM."};
    }

    /// `isFine` if the group has called back since the last review, or has no items.
    Verdict review(bool isFine, base::Instant now) {
        if (isFine) {
            silentSince_ = now;
            probe_ = Probe::None;
        } else if (hasKeepAlives_ || probe_ == Probe::Accepted) {
            return now - silentSince_ > deadAfter_ ? Verdict::Dead : Verdict::Alive;
        } else if (probe_ == Probe::None && now - silentSince_ > probeAfter_) {
            probe_ = Probe::Asked;
            return Verdict::Probe;
        }
        return Verdict::Alive;
    }

    /// Takes the server's answer to the probe.
    Verdict probed(Result answer, base::Instant now) {
        if (probe_ != Probe::Asked) {
            return Verdict::Alive;
        }
        if (answer == Result::NoConnection || isDisconnection(answer)) {
            return Verdict::Dead;
        }
        // Any other refusal says nothing about callbacks.
        probe_ = failed(answer) ? Probe::None : Probe::Accepted;
        silentSince_ = now;
        return Verdict::Alive;
    }

private:
    enum class Probe { None, Asked, Accepted };

    base::Millis probeAfter_{};
    base::Millis deadAfter_{};
    bool hasKeepAlives_ = false;
    base::Instant silentSince_;
    Probe probe_ = Probe::None;
};

}  // namespace opcbridge::classic::da
