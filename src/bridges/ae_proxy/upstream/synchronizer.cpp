#include "bridges/ae_proxy/upstream/synchronizer.hpp"

namespace opcbridge::ae_proxy {
namespace {

using IfUnreadable = ConditionReader::IfUnreadable;

// A server that is busy for a moment is waited for.
constexpr int failuresWaitedFor = 3;
constexpr std::chrono::seconds longestWaitForSubscription{10};
constexpr std::size_t mostWaiting = 10'000;

constexpr std::chrono::seconds unretainedReadPeriod{10};

/// How long a server must have failed in that way to count as one that cannot refresh.
std::chrono::seconds timeToGiveUp(RefreshFailure::Kind kind, bool hasRefreshed) {
    if (hasRefreshed || kind == RefreshFailure::Kind::Other) {
        return std::chrono::minutes{5};
    }
    return std::chrono::seconds{kind == RefreshFailure::Kind::Ignored ? 15 : 0};
}

}  // namespace

Synchronizer::Synchronizer(ua::Client& client, ConditionStore& store, Notifiers& notifiers,
                           base::Health& health, base::Millis auditInterval, Hooks hooks)
    : clock_(client.executor().clock()),
      store_(store),
      notifiers_(notifiers),
      health_(health),
      hooks_(std::move(hooks)),
      refresher_(client.executor(),
                 {[this](const auto& reply) { requestRefresh(reply); }, [this] { onRefreshed(); },
                  [this](const RefreshFailure& failure) { onRefreshFailed(failure); },
                  [this] {
                      return notifiers_.isSelecting() ||
                             (step_ == Step::Finishing && !audit_.isRunning());
                  },
                  [this](ua::ItemHandle item) { return notifiers_.isRoot(item); }}),
      reader_(client, store,
              {[this](const Condition& condition) { audit_.noteDifference(condition, {}); },
               hooks_.flush}),
      audit_(auditInterval, clock_, health),
      grace_(client.executor()),
      ticker_(client.executor()) {
    ticker_.repeat(base::Millis{250}, [this] { tick(); });
}

void Synchronizer::onLink(const ua::LinkStatus& status) {
    const auto before = std::exchange(link_, status);
    if (!linkChanged_ || status.connected != before.connected) {
        linkChanged_ = clock_.instant();
    }
    store_.setEpoch(status.epoch);
    if (!status.connected) {
        isFlowing_ = false;
        refresher_.suspend();
        abandonRound();
    } else if (status.epoch != before.epoch || (waitsForServer_ && isServerRunning())) {
        cannotRefresh_ = waitsForServer_ = false;
        failures_ = 0;
        onGap();
    }
    report();
}

void Synchronizer::onFlow(ua::Flow flow) {
    isFlowing_ = flow != ua::Flow::Interrupted;
    failures_ = 0;
    if (flow == ua::Flow::Interrupted) {
        refresher_.suspend();
        abandonRound();
        store_.markUnconfirmed();
    } else if (flow == ua::Flow::Started || hasGap_) {
        store_.markOutdated();
        onGap();
    } else {
        store_.confirmAll();
    }
    if (isFlowing_) {
        refresher_.resume();
    }
    report();
}

void Synchronizer::onGap() {
    hasGap_ = true;
    abandonRound();
    refresher_.restart();
    report();
}

void Synchronizer::onRefreshStart(ua::ItemHandle item, base::Time time) {
    if (notifiers_.isRoot(item)) {
        refreshStart_ = time.isSet() ? time : clock_.now();
    }
    refresher_.onStart(item);
}

Applied Synchronizer::apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                            Arrival arrival) {
    const EventFields view(fields);
    refresher_.onEvent(arrival.notifier);
    arrival.inRefresh = refresher_.isRefreshing(arrival.notifier);
    arrival.mayFollowGap = hasGap_;
    const bool isLive = !arrival.inRefresh || (!hasGap_ && isNewerThanRefresh(view, *category));
    arrival.origin = isLive ? stream::Origin::Live : originOfCorrections();
    passed_ += isLive || !audit_.isRunning() ? 1 : 0;
    audit_.countLiveEvents(arrival.inRefresh ? 0 : 1);
    if (audit_.hasDifferences() && !arrival.isCopy) {
        audit_.noteEvent(view.get<ua::NodeId>(Column::ConditionId),
                         view.get<ua::ByteString>(Column::EventId).bytes, arrival.inRefresh);
    }
    const Applied applied = store_.apply(fields, category, arrival);
    if (applied == Applied::InDoubt) {
        refresher_.demand();
    } else if (applied == Applied::Corrected && !isLive && audit_.isRunning()) {
        audit_.noteDifference(*store_.index().find(view.get<ua::NodeId>(Column::ConditionId)),
                              view.get<ua::ByteString>(Column::EventId).bytes);
    }
    return applied;
}

// Live events come between the markers too (Part 9, 5.5.7), and only their time tells them apart.
// ReceiveTime is by the server's clock as the marker's is; Time may be by a device's.
bool Synchronizer::isNewerThanRefresh(const EventFields& fields,
                                      const CategoryInfo& category) const {
    const auto received = fields.at(category.columnOf(ua::Field::ReceiveTime)).as<base::Time>();
    return (received && received->isSet() ? *received : fields.get<base::Time>(Column::Time)) >=
           refreshStart_;
}

void Synchronizer::onBatchEnded() {
    health_.countPassed(std::exchange(passed_, 0));
    refresher_.review(notifiers_.monitoredRoots() + notifiers_.monitoredAreas());
}

void Synchronizer::tick() {
    const bool isAuditDue = audit_.isDue();
    if (!isFlowing_) {
        return;
    }
    if (!hasGap_) {
        store_.endWaitsForBranches();
        hooks_.flush();
    }
    if (step_ != Step::Idle || reader_.isBusy() || needsRefresh()) {
        return;
    }
    if (hasGap_ && cannotRefresh_) {
        readAll();
    } else if (isListKnown() && isAuditDue) {
        audit_.start();
        cannotRefresh_ ? readAll() : refresher_.tryOnce();
    } else if (clock_.instant() >= nextRead_) {
        readUnretained();
    }
}

// With a server that cannot refresh, this is a trial beside the rounds that read.
void Synchronizer::requestRefresh(const std::function<void(ua::Status)>& reply) {
    if (!cannotRefresh_) {
        if (step_ == Step::Finishing || refresher_.isPending()) {
            abandonRound();
        }
        step_ = Step::Refreshing;
        audit_.onAsked();
    }
    store_.beginRefresh();
    notifiers_.beginRefresh();
    hooks_.refresh(reply);
}

void Synchronizer::onRefreshed() {
    if (std::exchange(cannotRefresh_, false)) {
        abandonRound();
        audit_.onAsked();
    }
    hasRefreshed_ = true;
    failures_ = 0;
    health_.warn("refresh", "");
    audit_.onAnswered();
    // A server that is still starting may not have found its alarms yet.
    waitsForServer_ = !isServerRunning();
    if (waitsForServer_) {
        hasGap_ = true;
        abandonRound();
    } else if (step_ = Step::Finishing; audit_.isRunning()) {
        grace_.start(Audit::graceTime, [this] { readUnlisted(); });
    } else {
        readUnlisted();
    }
    if (!waitsForServer_ || hasList()) {
        notifiers_.endRefresh();
    }
    report();
}

void Synchronizer::onRefreshFailed(const RefreshFailure& failure) {
    if (cannotRefresh_) {
        return;
    }
    const bool wasAudit = audit_.isRunning();
    abandonRound();
    if (wasAudit) {
        return health_.warn("refresh", "the audit could not be made, as " + failure.why);
    }
    if (failures_++ == 0 || !isServerRunning() || notifiers_.monitoredRoots() == 0) {
        failingSince_ = clock_.instant();
    }
    cannotRefresh_ = isServerRunning() && notifiers_.monitoredRoots() > 0 &&
                     clock_.instant() - failingSince_ >= timeToGiveUp(failure.kind, hasRefreshed_);
    health_.warn("refresh",
                 cannotRefresh_
                     ? "the server cannot list its alarms, as " + failure.why +
                           ". An alarm that cannot be browsed is known only from its next event"
                     : "the refresh of the retained alarms failed, as " + failure.why +
                           ". It is tried again");
    report();
}

// A refresh may be short, and some servers do not retain all that is active.
void Synchronizer::readUnlisted() {
    std::vector<ConditionReader::Target> targets;
    for (const auto& [key, condition] : store_.index().all()) {
        const bool tookPart = refresher_.hasEnded(condition->notifier);
        if (tookPart && store_.dropUnlistedBranches(*condition)) {
            audit_.noteDifference(*condition, {});
        }
        if (!condition->retained || store_.isRefreshed(*condition)) {
            continue;
        }
        if (!condition->report.needsAttention()) {
            store_.setConfirmed(*condition, true);
            continue;
        }
        const bool mayEnd = condition->report.retain || hasGap_ || audit_.isRunning();
        targets.push_back({condition->id,
                           tookPart && mayEnd ? IfUnreadable::Ends : IfUnreadable::Stays,
                           condition->serverEvents});
        if (tookPart && !condition->unlistedSince) {
            condition->unlistedSince = clock_.instant();
        }
    }
    read(std::move(targets));
}

void Synchronizer::readAll() {
    step_ = Step::Finishing;
    hooks_.browseConditions(round_->guard([this](const std::vector<BrowsedCondition>& browsed) {
        std::map<ua::NodeId, ConditionReader::Target> byId;
        for (const auto& each : browsed) {
            const Condition* const known = store_.index().find(each.id);
            byId[each.id] = {each.id, IfUnreadable::Stays,
                             known != nullptr ? known->serverEvents : 0, each.type};
        }
        for (const auto& [key, condition] : store_.index().all()) {
            if (condition->retained) {
                byId[condition->id] = {condition->id, IfUnreadable::Stays, condition->serverEvents};
            }
        }
        std::vector<ConditionReader::Target> targets;
        targets.reserve(byId.size());
        for (auto& entry : byId) {
            targets.push_back(std::move(entry.second));
        }
        read(std::move(targets));
    }));
}

void Synchronizer::read(std::vector<ConditionReader::Target> targets) {
    audit_.onAsked();
    reader_.start(std::move(targets), hooks_.catalog(), originOfCorrections(), [this] {
        audit_.onAnswered();
        hooks_.flush();
        audit_.hasDifferences() ? grace_.start(Audit::graceTime, [this] { finishRound(); })
                                : finishRound();
    });
}

// No event need follow the one that ends Retain (Part 9, 5.5.2).
void Synchronizer::readUnretained() {
    std::vector<ConditionReader::Target> targets;
    for (const auto& [key, condition] : store_.index().all()) {
        if (condition->unlistedSince) {
            targets.push_back({condition->id, IfUnreadable::Stays, condition->serverEvents});
        }
    }
    reader_.start(std::move(targets), hooks_.catalog(), stream::Origin::Recovered,
                  [this, start = clock_.instant()] {
                      const auto now = clock_.instant();
                      nextRead_ = now + std::max<base::Instant::duration>(
                                            unretainedReadPeriod,
                                            (now - start) * base::AuditSchedule::pauseFactor);
                  });
}

void Synchronizer::finishRound() {
    step_ = Step::Idle;
    hasGap_ = false;
    wasComplete_ = true;
    audit_.end(true);
    report();
}

void Synchronizer::abandonRound() {
    reader_.cancel();
    grace_.stop();
    round_ = std::make_unique<base::Lifetime>();
    if (std::exchange(step_, Step::Idle) != Step::Idle) {
        audit_.end(false);
    }
}

void Synchronizer::report() {
    hooks_.flush();
    hooks_.listKnown(isListKnown());
    if (isSettled()) {
        for (const auto& task : std::exchange(waiting_, {})) {
            task();
        }
    }
}

void Synchronizer::whenSettled(base::Task task) {
    if (isSettled() || waiting_.size() >= mostWaiting) {
        task();
    } else {
        waiting_.push_back(std::move(task));
    }
}

bool Synchronizer::isSettled() const {
    if (!isFlowing_) {
        return linkChanged_ && (!link_.connected || !hasGap_ ||
                                clock_.instant() - *linkChanged_ > longestWaitForSubscription);
    }
    if (needsRefresh()) {
        return failures_ >= failuresWaitedFor;
    }
    return waitsForServer_ || (!hasGap_ && (step_ == Step::Idle || audit_.isRunning()));
}

bool Synchronizer::hasList() const {
    // A server that does not tell its state would be waited for in vain.
    if (waitsForServer_) {
        return wasComplete_ || link_.server.state == UA_SERVERSTATE_UNKNOWN;
    }
    return wasComplete_ && (!hasGap_ || !isFlowing_);
}

bool Synchronizer::isServerRunning() const {
    return link_.server.state == UA_SERVERSTATE_RUNNING ||
           link_.server.state == UA_SERVERSTATE_TEST;
}

stream::Origin Synchronizer::originOfCorrections() const {
    return wasComplete_ ? stream::Origin::Recovered : stream::Origin::Refreshed;
}

}  // namespace opcbridge::ae_proxy
