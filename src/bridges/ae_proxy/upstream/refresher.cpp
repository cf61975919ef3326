#include "bridges/ae_proxy/upstream/refresher.hpp"

#include <algorithm>

#include "base/log.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr base::Millis startTimeout{15'000};
constexpr base::Millis endTimeout{300'000};

// Some servers send the markers to the Server object's item alone.
constexpr base::Millis graceForOtherItems{500};

// A stream of events that never ends must not pass for a backlog.
constexpr base::Millis longestBacklog{60'000};

constexpr std::size_t mostWaiting = 10'000;

}  // namespace

void Refresher::demand() {
    wanted_ = true;
    if (!running_ && !scheduled_) {
        schedule({});
    }
}

void Refresher::restart() {
    open_.clear();
    if (running_) {
        fail("events were lost during it");
    } else {
        demand();
    }
}

void Refresher::suspend() {
    suspended_ = true;
    wanted_ = isPending();
    running_ = scheduled_ = false;
    timer_.stop();
    open_.clear();
    settle();
}

void Refresher::resume() {
    suspended_ = false;
    failure_.clear();
    backoff_.reset();
    if (wanted_ && !running_) {
        schedule({});
    }
}

void Refresher::onStart(ua::ItemHandle item) {
    open_.insert(item);
    if (running_) {
        await(Awaited::End);
    }
}

void Refresher::onEnd(ua::ItemHandle item) {
    if (open_.erase(item) != 0 && running_) {
        ended_.insert(item);
    }
}

void Refresher::onEvent(ua::ItemHandle root) {
    backlogged_ = backlogged_ || (running_ && !isRefreshing(root) && !hasEnded(root));
}

void Refresher::forget(ua::ItemHandle item) {
    open_.erase(item);
    ended_.erase(item);
}

void Refresher::review(std::size_t items) {
    const bool catchingUp =
        std::exchange(backlogged_, false) && clock_.instant() - began_ < longestBacklog;
    if (!running_ || !open_.empty()) {
        return;
    }
    const bool rootEnded = std::any_of(ended_.begin(), ended_.end(), hooks_.isRoot);
    const auto next = rootEnded ? Awaited::OtherItems : Awaited::Start;
    if (rootEnded && ended_.size() >= items) {
        complete();
    } else if (next != awaited_ || catchingUp) {
        await(next);
    }
}

void Refresher::await(Awaited next) {
    awaited_ = next;
    switch (next) {
        case Awaited::Start:
            timer_.start(startTimeout, [this] { fail("it did not start"); });
            break;
        case Awaited::End: timer_.start(endTimeout, [this] { fail("it did not end"); }); break;
        case Awaited::OtherItems: timer_.start(graceForOtherItems, [this] { complete(); }); break;
    }
}

void Refresher::whenSettled(base::Task task) {
    if (!isPending() || suspended_ || !failure_.empty() || waiting_.size() >= mostWaiting) {
        task();
    } else {
        waiting_.push_back(std::move(task));
    }
}

void Refresher::schedule(base::Millis delay) {
    if (!suspended_) {
        scheduled_ = true;
        timer_.start(delay, [this] { begin(); });
    }
}

void Refresher::begin() {
    if (hooks_.isPremature()) {
        return schedule(base::Millis{20});
    }
    wanted_ = scheduled_ = backlogged_ = false;
    running_ = true;
    open_.clear();
    ended_.clear();
    began_ = clock_.instant();
    await(Awaited::Start);
    hooks_.request(lifetime_.guard([this, attempt = ++attempt_](ua::Status status) {
        if (attempt == attempt_ && running_ && ua::isBad(status)) {
            fail("ConditionRefresh gave " + ua::statusName(status));
        }
    }));
}

void Refresher::complete() {
    running_ = false;
    timer_.stop();
    failure_.clear();
    backoff_.reset();
    hooks_.completed();
    wanted_ ? schedule({}) : settle();
}

void Refresher::fail(const std::string& why) {
    if (std::exchange(failure_, why) != why) {
        log::warning("{}: the refresh of the standing alarms failed, as {}; trying on", name_, why);
    }
    running_ = false;
    wanted_ = true;
    schedule(backoff_.next());
    settle();
}

void Refresher::settle() {
    for (const auto& task : std::exchange(waiting_, {})) {
        task();
    }
}

}  // namespace opcbridge::ae_proxy
