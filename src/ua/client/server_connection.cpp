#include "ua/client/server_connection.hpp"

#include "base/log.hpp"

namespace opcbridge::ua {
namespace {

// Some servers lock an account after a few quick failures.
constexpr base::Millis pauseAfterRefusedLogin{10'000};

// The server is there, and it may take several attempts to learn what it dislikes.
constexpr base::Millis longestPauseAfterLoss{1'000};

constexpr base::Millis verificationPeriod{2'000};

Owned<UA_CloseSessionRequest> closeSessionRequest() {
    Owned<UA_CloseSessionRequest> request;
    request->deleteSubscriptions = true;
    return request;
}

}  // namespace

ServerConnection::ServerConnection(const ClientContext& context,
                                   std::function<void(const LinkStatus&)> observer)
    : context_(context),
      observer_(std::move(observer)),
      retry_(context.loop),
      verification_(context.loop) {
    const base::Clock& clock = context.loop.clock();
    targets_.push_back({settings().url, Limits(clock), Recovery(clock, name())});
    if (!settings().failoverUrl.empty()) {
        targets_.push_back({settings().failoverUrl, Limits(clock), Recovery(clock, name())});
    }
}

void ServerConnection::closeSession(base::Task done) {
    observer_ = [](const LinkStatus&) {};
    if (session_ == nullptr) {
        return done();
    }
    session_->send(&*closeSessionRequest(), dataTypeOf<UA_CloseSessionRequest>(),
                   dataTypeOf<UA_CloseSessionResponse>(),
                   [done = std::move(done)](const Response&) { done(); });
}

void ServerConnection::drop() {
    status_.connected = false;
    isReplacing_ = false;
    retry_.stop();
    connector_.reset();
    verification_.stop();
    sessionLifetime_.reset();
    session_.reset();
    for (const auto& paused : std::exchange(paused_, {})) {
        paused.second();
    }
}

void ServerConnection::later(base::Millis pause, base::Task task) {
    const auto entry =
        paused_.emplace(paused_.end(), std::make_unique<base::Timer>(executor()), std::move(task));
    entry->first->start(pause, [this, entry] {
        const base::Task due = std::move(entry->second);
        paused_.erase(entry);
        due();
    });
}

void ServerConnection::send(void* request, const UA_DataType& requestType,
                            const UA_DataType& responseType, ResponseHandler handler) {
    if (isUp()) {
        session_->send(request, requestType, responseType, std::move(handler));
    } else {
        executor().post([&responseType, handler = std::move(handler)] {
            handler(Response(responseType, noLink));
        });
    }
}

std::function<void(Status)> ServerConnection::watch(RecoveryStep step) {
    return [&recovery = recovery(), step, isSent = isUp()](Status status) {
        if (status != noLink && status != UA_STATUSCODE_BADTIMEOUT) {
            recovery.noteAnswered(step);
        } else if (isSent) {
            recovery.noteUnanswered(step);
        }
    };
}

void ServerConnection::confirmRecovery() {
    if (isUp()) {
        session_->poll();
    }
}

void ServerConnection::connect() {
    Target& target = targets_[current_];
    target.recovery.planAttempt();
    const bool reactivates = target.recovery.allows(RecoveryStep::Reactivate);
    connector_ = std::make_unique<Connector>(
        context_, target.url, reactivates ? target.ticket : std::nullopt,
        Connector::Events{[this](std::unique_ptr<Channel> channel, const std::string& chain) {
                              sessionLifetime_ = std::make_unique<base::Lifetime>();
                              verifyLater(chain);
                              onConnected(std::move(channel));
                          },
                          [this](Connector::Failure failure) { onFailed(std::move(failure)); },
                          [&target] { target.recovery.noteUnanswered(RecoveryStep::Reactivate); }});
}

void ServerConnection::onConnected(std::unique_ptr<Channel> channel) {
    connector_.reset();
    Target& target = targets_[current_];
    // The token says nothing: a restarted server may give out the same one again.
    isReactivated_ = !channel->hasCreatedSession();
    isSessionFresh_ = isSessionFresh_ || !isReactivated_;
    target.ticket = channel->ticket();
    target.recovery.noteSessionOpened();
    session_ = std::make_unique<ActiveSession>(
        context_, std::move(channel), namespaces_, target.limits,
        ActiveSession::Events{[this](const ServerInfo& info) { onPolled(info); },
                              [this](base::Fault fault) { onLost(std::move(fault)); }});
    // What the other server of a pair still has of ours is old.
    if (isReactivated_ && (target.recovery.level() == Recovery::Level::NewSession ||
                           (target.url != status_.url && !status_.url.empty()))) {
        replaceSession();
    }
}

void ServerConnection::onPolled(const ServerInfo& info) {
    if (isReplacing_) {
        return;
    }
    Target& target = targets_[current_];
    const bool sameStart = info.server.startTime == status_.server.startTime;
    bool newRun = false;
    if (status_.connected) {
        if (!sameStart && noteNewStartTime(target, info.server.startTime)) {
            status_.connected = false;
            status_.fault = {"the server has restarted", ""};
            observer_(status_);
            return replaceSession();
        }
        target.recovery.noteConfirmed();
        backoff_.reset();
    } else if (std::exchange(isSessionFresh_, false)) {
        ++sessionNumber_;
        newRun = target.url != status_.url || !info.server.startTime.isSet() || !sameStart;
        if (targets_.size() > 1 && target.url != status_.url) {
            log::info("{}: using {}", name(), target.url);
        }
    } else if (!sameStart && target.hasSteadyStartTime) {
        // The server has restarted, so this is not the session that we had.
        return replaceSession();
    }
    if (std::exchange(isReactivated_, false)) {
        target.recovery.noteAnswered(RecoveryStep::Reactivate);
    }
    if (std::exchange(failures_, 0) != 0) {
        backoff_.reset();
    }
    const bool nowRunning = info.server.state == UA_SERVERSTATE_RUNNING &&
                            status_.server.state != UA_SERVERSTATE_RUNNING;
    const bool newEpoch = newRun || nowRunning || info.namespaces != status_.namespaces;
    serverRun_ += newRun ? 1 : 0;
    status_ = {
        true, {}, target.url, info.server, info.namespaces, status_.epoch + (newEpoch ? 1 : 0)};
    lastUsed_ = current_;
    observer_(status_);
}

// Returns whether that means a restart. Some servers work it out from their uptime, so it wanders.
bool ServerConnection::noteNewStartTime(Target& target, base::Time startTime) {
    const base::Instant now = executor().clock().instant();
    const auto last = std::exchange(target.startTimeChanged, now);
    target.hasSteadyStartTime = target.hasSteadyStartTime && startTime.isSet() &&
                                status_.server.startTime.isSet() &&
                                startTime > status_.server.startTime + std::chrono::seconds(2) &&
                                (!last || now - *last > std::chrono::minutes(1));
    return target.hasSteadyStartTime;
}

// A link may last for years, and a certificate expires or is revoked meanwhile.
void ServerConnection::verifyLater(const std::string& chain) {
    if (chain.empty()) {
        return;
    }
    verification_.start(verificationPeriod, [this, chain] {
        context_.offload(
            *sessionLifetime_, [&verify = settings().verifyServer, chain] { verify(chain); },
            [this, chain] { verifyLater(chain); },
            [this](base::Fault fault) { onLost(std::move(fault)); });
    });
}

// Closing it first frees its place and its subscriptions, of which a small server has few.
void ServerConnection::replaceSession() {
    isReplacing_ = true;
    targets_[current_].ticket.reset();
    session_->send(&*closeSessionRequest(), dataTypeOf<UA_CloseSessionRequest>(),
                   dataTypeOf<UA_CloseSessionResponse>(), [this](const Response&) {
                       if (isReplacing_) {
                           executor().post([this] { isReplacing_ ? onLost({}) : void(); });
                       }
                   });
}

// The same URL comes first, since only that server can still have our notifications.
void ServerConnection::onLost(base::Fault fault) {
    verification_.stop();
    sessionLifetime_.reset();
    session_.reset();
    if (std::exchange(isReplacing_, false)) {
        return retry_.start({}, [this] { connect(); });
    }
    targets_[current_].recovery.noteSessionEnded();
    if (isReactivated_) {
        targets_[current_].recovery.noteUnanswered(RecoveryStep::Reactivate);
    }
    if (!std::exchange(status_.connected, false)) {
        return onFailed({std::move(fault)});
    }
    status_.fault = std::move(fault);
    retry_.start(std::min(backoff_.next(), longestPauseAfterLoss), [this] { connect(); });
    observer_(status_);
}

void ServerConnection::onFailed(Connector::Failure failure) {
    connector_.reset();
    Target& target = targets_[current_];
    target.fault = std::move(failure.fault);
    if (failure.unfinishedSession) {
        target.ticket = std::move(failure.unfinishedSession);
        isSessionFresh_ = true;
    }
    if (failure.status == UA_STATUSCODE_BADTOOMANYSESSIONS) {
        // The place that we lack may be that of our own last session.
        target.recovery.allowAgain(RecoveryStep::Reactivate);
    }
    current_ = (current_ + 1) % targets_.size();
    if (++failures_ % targets_.size() != 0) {
        return connect();
    }
    status_.fault = targets_.front().fault;
    if (targets_.size() > 1) {
        status_.fault.cause +=
            base::format("; at {}, {}", targets_.back().url, targets_.back().fault.cause);
    }
    retry_.start(failure.loginRefused ? pauseAfterRefusedLogin : backoff_.next(),
                 [this] { connect(); });
    observer_(status_);
}

}  // namespace opcbridge::ua
