#include "bridges/ae_proxy/upstream/refresher.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

constexpr base::Millis startTimeout{15'000};
constexpr base::Millis endTimeout{300'000};

// Some servers send the markers to the Server object's item alone.
constexpr base::Millis graceForOtherItems{500};

// A stream of events that never ends must not pass for a backlog.
constexpr base::Millis longestBacklog{60'000};

bool meansUnsupported(ua::Status status) {
    switch (ua::withoutInfoBits(status)) {
        case UA_STATUSCODE_BADMETHODINVALID:
        case UA_STATUSCODE_BADNODEIDINVALID:
        case UA_STATUSCODE_BADNODEIDUNKNOWN:
        case UA_STATUSCODE_BADNOTEXECUTABLE:
        case UA_STATUSCODE_BADNOTFOUND:
        case UA_STATUSCODE_BADNOTHINGTODO:  // asyncua, for a method that has no code.
        case UA_STATUSCODE_BADNOTIMPLEMENTED:
        case UA_STATUSCODE_BADNOTSUPPORTED:
        case UA_STATUSCODE_BADSERVICEUNSUPPORTED:
        case UA_STATUSCODE_BADUSERACCESSDENIED: return true;
        default: return false;
    }
}

}  // namespace

void Refresher::demand() {
    wanted_ = true;
    if (!running_ && !scheduled_) {
        schedule({});
    }
}

void Refresher::tryOnce() {
    begin(true);
}

void Refresher::restart() {
    open_.clear();
    if (running_ && !isOptional_) {
        fail({.why = "events were lost during it"});
    } else {
        running_ = false;
        demand();
    }
}

void Refresher::suspend() {
    suspended_ = true;
    wanted_ = isPending();
    running_ = scheduled_ = false;
    timer_.stop();
    open_.clear();
}

void Refresher::resume() {
    suspended_ = false;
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
            timer_.start(startTimeout, [this] {
                fail({RefreshFailure::Kind::Ignored, "it did not start"});
            });
            break;
        case Awaited::End:
            timer_.start(endTimeout, [this] { fail({.why = "it did not end"}); });
            break;
        case Awaited::OtherItems: timer_.start(graceForOtherItems, [this] { complete(); }); break;
    }
}

void Refresher::schedule(base::Millis delay) {
    if (!suspended_) {
        scheduled_ = true;
        timer_.start(delay,
                     [this] { hooks_.isPremature() ? schedule(base::Millis{20}) : begin(false); });
    }
}

void Refresher::begin(bool isOptional) {
    wanted_ = scheduled_ = backlogged_ = false;
    running_ = true;
    isOptional_ = isOptional;
    open_.clear();
    ended_.clear();
    began_ = clock_.instant();
    await(Awaited::Start);
    hooks_.request(lifetime_.guard([this, attempt = ++attempt_](ua::Status status) {
        if (attempt == attempt_ && running_) {
            onAnswer(status);
        }
    }));
}

void Refresher::onAnswer(ua::Status status) {
    // A large server may answer only when it has done the work. Asking again would double that.
    if (status == UA_STATUSCODE_BADTIMEOUT) {
        if (awaited_ == Awaited::Start) {
            timer_.start(longestBacklog, [this] { fail({.why = "the server did not answer"}); });
        }
    } else if (ua::isBad(status)) {
        fail({meansUnsupported(status) ? RefreshFailure::Kind::Unsupported
                                       : RefreshFailure::Kind::Other,
              "ConditionRefresh gave " + ua::statusName(status)});
    }
}

void Refresher::complete() {
    running_ = false;
    timer_.stop();
    backoff_.reset();
    if (wanted_) {
        schedule({});
    }
    hooks_.completed();
}

void Refresher::fail(const RefreshFailure& failure) {
    wanted_ = isPending();
    running_ = false;
    open_.clear();
    timer_.stop();
    if (wanted_) {
        schedule(backoff_.next());
    }
    hooks_.failed(failure);
}

}  // namespace opcbridge::ae_proxy
