#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/time.hpp"

namespace opcbridge::base {

/// When a link next asks its source afresh. An audit must not load a control system: one runs at a
/// time, none starts in a flood, and a slow one is repeated less often.
class AuditSchedule {
public:
    /// More events a second than this are a flood.
    static constexpr std::uint64_t floodRate = 100;

    /// The pause after an audit is at least this many times as long as the audit took.
    static constexpr int pauseFactor = 20;

    /// An `interval` of zero turns audits off.
    explicit AuditSchedule(Millis interval) : interval_(interval) {}

    void countEvents(std::uint64_t count) { events_ += count; }

    /// Ask at least once a second while an audit could run. If it is due, call started().
    [[nodiscard]] bool isDue(Instant now) {
        if (const auto elapsed = now - counted_; elapsed >= std::chrono::seconds{1}) {
            const auto seconds = std::chrono::duration<double>(elapsed).count();
            isFlood_ = static_cast<double>(std::exchange(events_, 0)) > floodRate * seconds;
            counted_ = now;
        }
        return interval_ > Millis{} && due_ && now >= *due_ && !isFlood_ && events_ <= floodRate;
    }

    /// These two are for any complete refresh, since each one compares as an audit does.
    void started(Instant now) {
        started_ = now;
        due_.reset();
    }
    void ended(Instant now) {
        due_ = now + std::max<Instant::duration>(interval_, (now - started_) * pauseFactor);
    }

private:
    Millis interval_;
    std::optional<Instant> due_;
    Instant started_;
    Instant counted_;
    std::uint64_t events_ = 0;
    bool isFlood_ = false;
};

}  // namespace opcbridge::base
