#pragma once

#include <unordered_map>

#include "base/audit_schedule.hpp"
#include "base/health.hpp"
#include "bridges/ae_proxy/conditions/condition.hpp"

namespace opcbridge::ae_proxy {

/// The audit's schedule and its count. The audit itself is a refresh like any other.
class Audit {
public:
    /// How long an event that races with the audit may take to arrive.
    static constexpr base::Millis graceTime{1'000};

    Audit(base::Millis interval, const base::Clock& clock, base::Health& health)
        : schedule_(interval), clock_(clock), health_(health) {}

    void countLiveEvents(std::uint64_t count) { schedule_.countEvents(count); }
    [[nodiscard]] bool isDue() { return schedule_.isDue(clock_.instant()) && !isRunning_; }
    [[nodiscard]] bool isRunning() const { return isRunning_; }
    [[nodiscard]] bool hasDifferences() const { return !differences_.empty(); }

    void start();

    /// The time that the server has taken, in this audit or in another refresh, ends here. Waiting
    /// for events that race with it is no load on the server.
    void onAsked() { asked_ = clock_.instant(); }
    void onAnswered() { duration_ += clock_.instant() - asked_; }

    /// `eventId` is that of the refresh's event, if there was one.
    void noteDifference(const Condition& condition, std::string eventId);

    /// It is no difference after all if the server reports it by itself: outside the refresh, or
    /// within it for a second time.
    void noteEvent(const ua::NodeId& condition, const std::string& eventId, bool inRefresh);

    /// After any refresh, or an audit that has failed. An audit is counted if it was complete, or
    /// has found something.
    void end(bool isComplete);

private:
    struct Difference {
        std::string eventId;
        std::string name;
    };

    base::AuditSchedule schedule_;
    const base::Clock& clock_;
    base::Health& health_;
    bool isRunning_ = false;
    base::Instant asked_;
    base::Instant::duration duration_{};
    std::unordered_map<ua::NodeId, Difference> differences_;
};

}  // namespace opcbridge::ae_proxy
