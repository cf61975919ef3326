#pragma once

#include "base/audit_schedule.hpp"
#include "bridges/ae_wrapper/areas/area_router.hpp"
#include "bridges/ae_wrapper/server/refresh_call.hpp"

namespace opcbridge::ae_wrapper {

/// Brings the condition table in line with the server: when events begin to flow, after a loss, for
/// a client's ConditionRefresh, and for the audit. One refresh runs at a time, and all share it.
///
///     refresh -> wait for live events that explain the differences -> ask about the missing
class Reconciler {
public:
    /// `ended` is called after each run.
    Reconciler(Context& context, LiveSubscription& live, ConditionTable& table, AreaRouter& router,
               base::Task ended);

    /// Events flow, but some may have been missed before.
    void restart();

    /// Events no longer flow: because they are `isLost`, or else because nobody wants them.
    void stop(bool isLost);

    /// Starts a run for a client, or shares the one under way. Only while events flow.
    void request();
    void audit();

    void noteLiveEvents(std::size_t count, base::Time latest);
    void tick();

    [[nodiscard]] bool isInStep() const { return trust_ == Trust::InStep; }

    /// Whether a client should get what is known, rather than wait for a refresh that may not end.
    [[nodiscard]] bool isServerSlow() const { return patience_ > 1 && !problem_.empty(); }

    /// Whether the latest refresh came to its end.
    [[nodiscard]] bool hasServerAnswered() const { return hasServerAnswered_; }

    /// Why the list may be incomplete, or empty.
    [[nodiscard]] const std::string& problem() const { return problem_; }

private:
    /// What clients know of the table's states.
    enum class Trust { NotFollowed, Interrupted, InStep };

    struct Run {
        bool isAudit = false;  ///< Nobody waits for it.
        bool mustRepeat = false;
        bool isSecondList = false;
        std::optional<RefreshCall> call;
        base::Time serverTime;
        base::Instant started;
        base::Instant listed;  ///< When the refresh ended.
        std::string problem;
        std::vector<ae::Event> differing;
        std::vector<ConditionTable::Missing> missing;
        std::uint64_t differences = 0;
        std::string example;
        base::Lifetime lifetime;
    };

    void start(bool isAudit);
    void askForList();
    void compare(std::span<ae::Event> refreshed);
    void onListed(std::string problem);
    void awaitLiveEvents();
    [[nodiscard]] bool hasLiveCaughtUp() const;
    void adoptDifferences();
    void settleMissing(const std::vector<std::optional<std::uint16_t>>& states);
    void publish(const ConditionTable::Events& changed, const ConditionTable::Events& restored);
    void finish();
    void reviewAudit(const Run& run);

    Context& context_;
    LiveSubscription& live_;
    ConditionTable& table_;
    AreaRouter& router_;
    base::Task ended_;
    Trust trust_ = Trust::NotFollowed;
    std::unique_ptr<Run> run_;
    std::string problem_;
    bool hasServerAnswered_ = false;
    int patience_ = 1;  ///< In time-outs.
    base::Instant lastEnded_;
    base::AuditSchedule audits_;
    base::Instant lastLive_;
    base::Time lastLiveTime_;  ///< By the server's clock.
    std::uint64_t liveSinceListed_ = 0;
    int silentDifferences_ = 0;  ///< Runs in a row that found some, with no live event between.
    base::Timer wait_;
};

}  // namespace opcbridge::ae_wrapper
