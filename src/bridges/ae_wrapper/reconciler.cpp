#include "bridges/ae_wrapper/reconciler.hpp"

#include "base/format.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using States = std::vector<std::optional<std::uint16_t>>;

States statesOf(ae::Server& server, const std::vector<ConditionTable::Missing>& missing) {
    // If this many have all gone, a second refresh is the cheaper proof for the rest.
    constexpr std::size_t sample = 100;
    States states(missing.size());
    bool isListShort = false;
    for (std::size_t i = 0; i < missing.size() && (i < sample || isListShort); ++i) {
        const auto refusal = refusalOf([&] {
            states[i] = server.conditionState(missing[i].source, missing[i].condition, {}).state;
        });
        if (refusal == classic::Result::NotImplemented) {
            break;
        }
        isListShort |= ae::Event{.newState = states[i].value_or(0)}.isRetained();
    }
    return states;
}

}  // namespace

Reconciler::Reconciler(Context& context, LiveSubscription& live, ConditionTable& table,
                       AreaRouter& router, base::Task ended)
    : context_(context),
      live_(live),
      table_(table),
      router_(router),
      ended_(std::move(ended)),
      audits_(context.options().auditInterval),
      wait_(*context.host.executor()) {}

void Reconciler::restart() {
    trust_ = trust_ == Trust::InStep ? Trust::Interrupted : trust_;
    if (run_) {
        run_->mustRepeat = true;
    } else {
        start(false);
    }
}

void Reconciler::stop(bool isLost) {
    trust_ = isLost && trust_ != Trust::NotFollowed ? Trust::Interrupted : Trust::NotFollowed;
    run_.reset();
    wait_.stop();
    problem_.clear();
    context_.health.warn("audit", {});
}

void Reconciler::request() {
    if (run_) {
        run_->isAudit = false;
    } else {
        start(false);
    }
}

void Reconciler::audit() {
    if (!run_) {
        start(isInStep());
    }
}

void Reconciler::noteLiveEvents(std::size_t count, base::Time latest) {
    audits_.countEvents(count);
    liveSinceListed_ += count;
    lastLive_ = context_.now();
    lastLiveTime_ = latest;
    silentDifferences_ = 0;
}

void Reconciler::tick() {
    const bool isAuditDue = audits_.isDue(context_.now());
    if (run_ || !live_.isFlowing() || !context_.connection.isAnswering()) {
        return;
    }
    if (!problem_.empty() && context_.now() - lastEnded_ >= std::chrono::seconds{10}) {
        start(false);
    } else if (isAuditDue && isInStep()) {
        start(true);
    }
}

void Reconciler::start(bool isAudit) {
    run_ = std::make_unique<Run>();
    run_->isAudit = isAudit;
    audits_.started(context_.now());
    askForList();
}

void Reconciler::askForList() {
    table_.beginRefresh();
    run_->started = context_.now();
    run_->call.emplace(context_, live_, patience_,
                       RefreshCall::Handlers{
                           [this](std::span<ae::Event> refreshed) { compare(refreshed); },
                           [this](std::string problem) { onListed(std::move(problem)); },
                       });
}

void Reconciler::compare(std::span<ae::Event> refreshed) {
    live_.drain();
    context_.model.hasHadEvent |= !refreshed.empty();
    ConditionTable::Events changed;
    ConditionTable::Events restored;
    for (ae::Event& event : refreshed) {
        if (!table_.differs(event, restored)) {
            continue;
        }
        if (isInStep()) {
            run_->differing.push_back(std::move(event));
        } else {
            table_.adopt(std::move(event), trust_ == Trust::Interrupted, changed);
        }
    }
    publish(changed, restored);
}

void Reconciler::onListed(std::string problem) {
    run_->serverTime = run_->call->serverTime();
    // A server that is merely slow must get through in the end.
    constexpr int mostPatience = 16;
    patience_ = run_->call->hasTimedOut() ? std::min(2 * patience_, mostPatience) : patience_;
    run_->call.reset();
    run_->listed = context_.now();
    hasServerAnswered_ = problem.empty();
    run_->problem = problem.empty() ? "" : "asked to refresh, " + std::move(problem);
    if (run_->problem.empty() && context_.model.catalog.isEmpty && !context_.model.hasHadEvent) {
        run_->problem = "the server lists no category of events, so it may still be loading";
    }
    if (run_->problem.empty()) {
        run_->missing = table_.missing();
    }
    liveSinceListed_ = 0;
    awaitLiveEvents();
}

// A change that the refresh shows may have its live event still on the way.
void Reconciler::awaitLiveEvents() {
    live_.drain();
    const auto isExplained = [this](const auto& each) {
        return table_.hasLiveEvent(each.source, each.condition);
    };
    std::erase_if(run_->differing, isExplained);
    std::erase_if(run_->missing, isExplained);
    if (!isInStep() || (run_->differing.empty() && run_->missing.empty()) || hasLiveCaughtUp()) {
        return adoptDifferences();
    }
    const auto waited = context_.now() - run_->listed;
    if (waited < context_.options().timeout + live_.bufferTime()) {
        return wait_.start(base::Millis{100}, [this] { awaitLiveEvents(); });
    }
    // Behind a flood no difference can be trusted, and the next audit decides.
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(waited).count();
    liveSinceListed_ > base::AuditSchedule::floodRate* seconds ? finish() : adoptDifferences();
}

bool Reconciler::hasLiveCaughtUp() const {
    const auto grace = live_.bufferTime() + std::chrono::seconds{1};
    const base::Time listedAt =
        run_->serverTime + std::chrono::ceil<base::Ticks>(run_->listed - run_->started);
    return context_.now() - run_->listed >= grace && context_.connection.isAnswering() &&
           (context_.now() - lastLive_ >= grace ||
            (run_->serverTime.isSet() && lastLiveTime_ >= listedAt));
}

void Reconciler::adoptDifferences() {
    ConditionTable::Events changed;
    for (ae::Event& event : std::exchange(run_->differing, {})) {
        table_.adopt(std::move(event), true, changed);
    }
    publish(changed, {});
    if (run_->missing.empty()) {
        return finish();
    }
    // The list may be short, and then the alarm must stay.
    context_.connection.ask(
        Lane::Lookups,
        [missing = run_->missing](Session& session) { return statesOf(session.server(), missing); },
        run_->lifetime.guard([this](const classic::Outcome<States>& states) {
            settleMissing(states.value.value_or(States(run_->missing.size())));
        }));
}

void Reconciler::settleMissing(const States& states) {
    live_.drain();
    ConditionTable::Events changed;
    ConditionTable::Events restored;
    bool isSettled = true;
    const auto missing = std::exchange(run_->missing, {});
    for (std::size_t i = 0; i < missing.size(); ++i) {
        isSettled &= table_.settle(missing[i], states[i], run_->serverTime, changed, restored);
    }
    publish(changed, restored);
    // One more list at most, so that a server whose lists always vary keeps nobody waiting.
    isSettled || std::exchange(run_->isSecondList, true) ? finish() : askForList();
}

void Reconciler::publish(const ConditionTable::Events& changed,
                         const ConditionTable::Events& restored) {
    if (isInStep() && !changed.empty()) {
        const ae::Event& first = static_cast<const WrappedEvent&>(*changed[0].event).original();
        run_->differences += changed.size();
        run_->example = base::format("{} of {}", first.condition, first.source);
    }
    router_.publish(stream::Origin::Refreshed, restored);
    router_.publish(
        trust_ == Trust::NotFollowed ? stream::Origin::Refreshed : stream::Origin::Recovered,
        changed);
}

void Reconciler::finish() {
    const auto run = std::move(run_);
    lastEnded_ = context_.now();
    audits_.ended(lastEnded_);
    reviewAudit(*run);
    if (!run->isAudit || run->problem.empty()) {
        problem_ = run->problem;
    }
    if (run->mustRepeat) {
        start(false);
    } else if (run->problem.empty()) {
        trust_ = Trust::InStep;
    }
    ended_();
    // Without keep-alives, nothing else shows that the server has dropped the subscription.
    silentDifferences_ = run->differences > 0 ? silentDifferences_ + 1 : silentDifferences_;
    if (silentDifferences_ >= 2 && live_.isFlowing() && live_.keepAlive() == base::Millis{}) {
        silentDifferences_ = 0;
        context_.connection.reportLost({"the server's alarms change, but it sends no events",
                                        "The subscription is made anew."});
    }
}

void Reconciler::reviewAudit(const Run& run) {
    if (run.differences > 0 || (run.isAudit && run.problem.empty())) {
        context_.health.countAudit(run.differences, run.example);
    }
    const bool hasFailed = run.isAudit && !run.problem.empty();
    context_.health.warn("audit", hasFailed ? "the audit has failed: " + run.problem : "");
}

}  // namespace opcbridge::ae_wrapper
