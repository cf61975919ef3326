#include "classic/client/da_client.hpp"

namespace opcbridge::classic::da {
namespace {

/// Whatever rate a server claims.
constexpr base::Millis fastestPolling{50};

/// In the order of Lane.
std::vector<LaneRules> laneRules() {
    using Expiry = LaneRules::Expiry;
    return {{Expiry::Never},    {Expiry::SlowCall}, {Expiry::SlowCall},
            {Expiry::SlowCall}, {Expiry::Deadline}, {Expiry::Never, 3}};
}

MonitoredGroup::Report reviewAll(Session& session, base::Instant now, bool wasHeldUp) {
    MonitoredGroup::Report all;
    for (const auto& [rate, group] : session.groups()) {
        const auto report = group->review(now, wasHeldUp);
        if (session.group(rate) != group) {
            continue;  // It was removed meanwhile.
        }
        all.hasStoppedCallingBack |= report.hasStoppedCallingBack;
        all.pollRate = all.pollRate ? all.pollRate : report.pollRate;  // The fastest is first.
        all.whyPolled = all.whyPolled ? all.whyPolled : report.whyPolled;
    }
    return all;
}

}  // namespace

Client::Client(const std::shared_ptr<base::Executor>& home,
               const std::vector<Endpoint<Server>>& endpoints, base::Millis timeout,
               Handlers handlers, std::string clientName)
    : clock_(home->clock()),
      handlers_(std::move(handlers)),
      sizes_(std::make_shared<CallSizes>(clock_, timeout)),
      nextPoll_(*home),
      supervisor_(home, endpoints, {timeout, laneRules(), std::move(clientName)},
                  [timeout, sizes = sizes_](std::shared_ptr<Server> server) {
                      return std::make_shared<Session>(std::move(server), timeout, sizes);
                  },
                  {.up = handlers_.up,
                   .down = [this](const base::Fault& fault) { onDown(fault); },
                   .waiting = handlers_.waiting,
                   .busy = [this](const auto& why) { warn("busy", why ? why->text() : ""); },
                   .tick = [this] { onTick(); }}) {}

void Client::onTick() {
    const base::Instant now = clock_.instant();
    const bool wasSuspended = now - std::exchange(lastTick_, now) > supervisor_.timeout();
    wasHeldUp_ = wasHeldUp_ || wasSuspended || !supervisor_.isAnswering();
    for (CallSize* const size : {&sizes_->reads, &sizes_->properties, &sizes_->additions}) {
        size->review();
    }
    if (!nextPoll_.isRunning()) {
        reviewGroups();
    }
    handlers_.tick();
}

void Client::onDown(const base::Fault& fault) {
    nextPoll_.stop();
    warn("busy", {});
    warn("polling", {});
    handlers_.down(fault);
}

void Client::reviewGroups() {
    if (std::exchange(isReviewing_, true)) {
        return;
    }
    const base::Instant now = clock_.instant();
    supervisor_.ask(
        Lane::Poll,
        [now, wasHeldUp = std::exchange(wasHeldUp_, false)](Session& session) {
            return reviewAll(session, now, wasHeldUp);
        },
        [this, now](const Outcome<MonitoredGroup::Report>& outcome) {
            isReviewing_ = false;
            if (outcome.value) {
                onReviewed(*outcome.value, now);
            } else if (isUp()) {
                reportLost(outcome.failure->fault());
            }
        });
}

void Client::onReviewed(const MonitoredGroup::Report& report, base::Instant begun) {
    if (report.hasStoppedCallingBack) {
        return reportLost(CallbackWatch::fault());
    }
    warn("polling", report.whyPolled ? "values are polled, so a brief change can be missed: " +
                                           report.whyPolled->text()
                                     : "");
    if (report.pollRate) {
        // A slow server is left alone for as long as it took.
        const base::Instant now = clock_.instant();
        const auto rate = std::clamp(*report.pollRate, fastestPolling, base::Millis{1'000});
        nextPoll_.startAt(std::max(begun + rate, now + (now - begun)), [this] { reviewGroups(); });
    }
}

void Client::warn(const std::string& topic, const std::string& text) {
    if (std::exchange(warnings_[topic], text) != text) {
        handlers_.warn(topic, text);
    }
}

}  // namespace opcbridge::classic::da
