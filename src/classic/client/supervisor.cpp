#include "classic/client/supervisor.hpp"

#include "base/format.hpp"
#include "classic/client/program.hpp"
#include "classic/server_state.hpp"

namespace opcbridge::classic {
namespace {

constexpr base::Millis tickInterval{100};

/// Each keeps some threads in a server that hangs.
constexpr std::size_t mostStuckConnections = 8;

/// COM would launch a server again that has just asked its clients to leave.
constexpr base::Millis pauseAfterShutdown{3'000};

/// A link that has been up for this long is tried again quickly.
constexpr base::Millis steadyLink{10'000};

/// In time-outs. A server that puts calls off is at least alive.
constexpr int patienceWhenPutOff = 6;

template <typename Handler, typename... Arguments>
void tell(const Handler& handler, const Arguments&... arguments) {
    if (handler) {
        handler(arguments...);
    }
}

std::string secondsOf(base::Millis time) {
    return base::format("{:g} s", static_cast<double>(time.count()) / 1'000);
}

base::Fault unanswered(base::Millis time) {
    return {"the server has not answered for " + secondsOf(time),
            "It is used again when it answers. If it is only slow, raise the time-out."};
}

void tolerateRefusal(const base::Task& call) {
    try {
        call();
    } catch (const Error& error) {
        if (endsJob(error.result())) {
            throw;
        }
    }
}

Error noLink() {
    return {Result::ServerUnavailable, {"there is no link to the server", {}}};
}

}  // namespace

/// One connection's objects. Only the lanes' threads use or release them.
struct SupervisorBase::Peer {
    std::shared_ptr<Peer> previous;  ///< Keeps the program running until `server` does.
    std::shared_ptr<CommonServer> server;
    std::shared_ptr<void> session;
};

struct SupervisorBase::Attempt {
    std::shared_ptr<Peer> peer = std::make_shared<Peer>();
    std::optional<Program> program;
    std::optional<Lane> control;  ///< Connects, and asks for the status.
    std::deque<Lane> lanes;
    base::Instant since;  ///< The beginning, and later the time when it came up.
    base::Instant polled;
    base::Ticks delay{};     ///< For how long the turn or the control lane has kept us waiting.
    bool isExcused = false;  ///< The control lane waits behind another call, or is put off.
    base::Lifetime lifetime;
};

SupervisorBase::SupervisorBase(std::shared_ptr<base::Executor> home,
                               std::vector<Endpoint<CommonServer>> endpoints,
                               SupervisorOptions options, Open open, SupervisorHandlers handlers)
    : home_(std::move(home)),
      endpoints_(std::move(endpoints)),
      options_(std::move(options)),
      open_(std::move(open)),
      handlers_(std::move(handlers)),
      earlierPeers_(endpoints_.size()),
      retry_(*home_),
      ticks_(*home_) {
    if (endpoints_.empty()) {
        throw std::invalid_argument("a Classic connection needs an endpoint");
    }
}

SupervisorBase::~SupervisorBase() {
    endAttempt(base::Millis{2'000});
}

void SupervisorBase::start() {
    lastTick_ = home_->clock().instant();
    ticks_.repeat(std::min(tickInterval, pollInterval()), [this] { tick(); });
    connect();
}

void SupervisorBase::reportLost(const base::Fault& fault) {
    if (attempt_) {
        lose(fault);
    }
}

bool SupervisorBase::isAnswering() const {
    return state_ == State::Up && attempt_->delay <= pollInterval();
}

base::Millis SupervisorBase::pollInterval() const {
    return std::clamp(options_.timeout / 2, base::Millis{1}, base::Millis{1'000});
}

// Not less, as a fresh attempt might launch a second copy of a program that is merely slow.
base::Millis SupervisorBase::longestConnect() const {
    return std::max(3 * options_.timeout, base::Millis{20'000});
}

void SupervisorBase::submit(std::size_t lane, std::function<void(void*)> work, Lane::Done done) {
    if (!done) {
        done = [](const Failure&) {};
    }
    if (!isUp()) {
        return done(noLink());
    }
    attempt_->lanes.at(lane).add(
        [peer = attempt_->peer, work = std::move(work)] { work(peer->session.get()); },
        std::move(done));
}

void SupervisorBase::connect(std::shared_ptr<Peer> previous) {
    std::erase_if(earlierPeers_[current_], [](const auto& peer) { return peer.expired(); });
    if (!previous && earlierPeers_[current_].size() >= mostStuckConnections) {
        return lose({"the server still hangs in earlier calls", "Restart the Classic server."});
    }
    state_ = State::AwaitingTurn;
    attempt_ = std::make_unique<Attempt>();
    attempt_->peer->previous = std::move(previous);
    attempt_->since = attempt_->polled = home_->clock().instant();
    const auto disconnected = [this](const Error& error) { lose(error.fault()); };
    attempt_->control.emplace(home_, LaneRules{.patience = 1}, options_.timeout, disconnected);
    for (const LaneRules& rules : options_.lanes) {
        attempt_->lanes.emplace_back(home_, rules, options_.timeout, disconnected);
    }
    const auto name = std::make_shared<std::string>();
    control([name, program = endpoints_[current_].program](
                Peer&) { *name = program ? program() : std::string(); },
            [this, name] {
                attempt_->program.emplace(*name);
                activateInTurn();
            });
}

void SupervisorBase::control(std::function<void(Peer&)> work, base::Task then) {
    attempt_->control->add([peer = attempt_->peer, work = std::move(work)] { work(*peer); },
                           [this, then = std::move(then)](const Failure& failure) {
                               attempt_->delay = {};
                               failure ? lose(failure->fault()) : then();
                           });
}

void SupervisorBase::activateInTurn() {
    if (!attempt_->program->takeTurn()) {
        return;
    }
    state_ = State::Connecting;
    const auto leave = attempt_->lifetime.guard([this](const std::string& reason) {
        lose({"the server has shut down" + (reason.empty() ? "" : ": " + reason),
              "It is used again when it is back."},
             pauseAfterShutdown);
    });
    control(
        [connect = endpoints_[current_].connect, name = options_.clientName, home = home_,
         leave](Peer& peer) {
            peer.server = connect();
            peer.previous.reset();
            Job::step();
            tolerateRefusal([&] {
                peer.server->onShutdown([home, leave](const std::string& reason) {
                    home->post([told = leave, reason]() mutable { told(reason); });
                });
            });
            tolerateRefusal([&] { peer.server->setClientName(name); });
        },
        [this] { askForState(); });
}

void SupervisorBase::askForState() {
    const auto state = std::make_shared<ServerState>();
    control([state](Peer& peer) { *state = peer.server->status().state; },
            [this, state] { onState(*state); });
}

void SupervisorBase::onState(ServerState state) {
    attempt_->program->endTurn();
    const auto fault = faultOf(state);
    if (!fault) {
        if (!isUp()) {
            openSession();
        } else if (std::exchange(state_, State::Up) == State::Busy) {
            tell(handlers_.busy, std::nullopt);
        }
        return;
    }
    // A server that loads may end with its last client, so it is not let go without a better hope:
    // another endpoint, or a new start after its failure.
    const bool hasPartner = endpoints_.size() > 1;
    if (isUp() && !hasPartner) {
        auto previous = attempt_->peer;
        const auto open = endAttempt({});
        connect(std::move(previous));
        return announceLoss(*fault, open);
    }
    const bool hasWaited = home_->clock().instant() - attempt_->since > longestConnect();
    if (isUp() || (hasPartner && state != ServerState::NoConfig) ||
        (hasWaited && (hasPartner || state == ServerState::Failed))) {
        return lose(*fault);
    }
    state_ = State::Loading;
    tell(state == ServerState::NoConfig ? handlers_.waiting : handlers_.down, *fault);
}

void SupervisorBase::openSession() {
    control([open = open_](Peer& peer) { peer.session = open(peer.server); },
            [this] {
                state_ = State::Up;
                attempt_->since = home_->clock().instant();
                tell(handlers_.up);
            });
}

// Each step may lose the link, and so end the attempt.
void SupervisorBase::tick() {
    const base::Instant now = home_->clock().instant();
    // A long gap means that this process was held up, for which the server is not to blame.
    const auto elapsed = std::min<base::Ticks>(
        std::chrono::ceil<base::Ticks>(now - std::exchange(lastTick_, now)), options_.timeout / 4);
    if (attempt_) {
        reviewCalls(elapsed);
    }
    if (attempt_) {
        reviewDelay(elapsed);
    }
    if (attempt_) {
        expireJobs(now);
    }
    if (state_ == State::AwaitingTurn && attempt_->program) {
        activateInTurn();
    }
    if ((isUp() || state_ == State::Loading) &&
        now - attempt_->polled > pollInterval() - tickInterval / 2) {
        attempt_->polled = now;
        if (!attempt_->control->callSince()) {
            askForState();
        }
        if (isUp()) {
            tell(handlers_.tick);
        }
    }
}

// A server with one thread takes its calls in turn, so only the oldest one's silence counts.
void SupervisorBase::reviewCalls(base::Ticks elapsed) {
    std::optional<base::Instant> oldest;
    for (const Lane& lane : attempt_->lanes) {
        // A call that must itself be answered within the time-out excuses no other.
        if (const auto since = lane.callSince(); since && lane.rules().patience > 1) {
            oldest = std::min(oldest.value_or(*since), *since);
        }
    }
    oldest = attempt_->program ? attempt_->program->shareOldestCall(oldest) : oldest;

    const auto waits = [&](const Lane& lane, base::Millis overtaking) {
        const auto since = lane.callSince();
        return since && oldest && *oldest < *since + overtaking;
    };
    const auto isOverdue = [&](Lane& lane, base::Millis limit, base::Millis overtaking) {
        return lane.callSince() &&
               lane.addSilence(waits(lane, overtaking) ? base::Ticks{} : elapsed) > limit;
    };
    Lane& control = *attempt_->control;
    const base::Millis controlLimit =
        isUp() ? options_.timeout * (control.isPutOff() ? patienceWhenPutOff : 1)
               : longestConnect();
    // GetStatus has the least patience, so it also allows for a call that has overtaken it.
    attempt_->isExcused = control.isPutOff() || waits(control, pollInterval());
    if (isOverdue(control, controlLimit, pollInterval())) {
        return lose(unanswered(controlLimit));
    }
    for (Lane& lane : attempt_->lanes) {
        const int patience =
            std::max(lane.rules().patience, lane.isPutOff() ? patienceWhenPutOff : 0);
        if (const auto limit = options_.timeout * patience; isOverdue(lane, limit, {})) {
            return lose(unanswered(limit));
        }
    }
}

void SupervisorBase::reviewDelay(base::Ticks elapsed) {
    if (state_ != State::AwaitingTurn && !attempt_->control->callSince()) {
        return;
    }
    const base::Ticks before = std::exchange(attempt_->delay, attempt_->delay + elapsed);
    if (attempt_->delay <= options_.timeout) {
        return;
    }
    if (state_ == State::Up && attempt_->isExcused) {
        state_ = State::Busy;
        tell(handlers_.busy,
             base::Fault{"the server has been busy for over " + secondsOf(options_.timeout),
                         "What it last sent may be out of date."});
    } else if (!isUp() && !hasFailed_ && before <= options_.timeout) {
        tell(handlers_.waiting, unanswered(options_.timeout));
    }
}

void SupervisorBase::expireJobs(base::Instant now) {
    std::vector<Lane::Done> expired;
    for (Lane& lane : attempt_->lanes) {
        lane.takeExpired(now, expired);
    }
    for (const auto& done : expired) {
        done(Error(timedOut, unanswered(options_.timeout)));
    }
}

void SupervisorBase::lose(const base::Fault& fault, base::Millis leastPause) {
    if (isUp() && home_->clock().instant() - attempt_->since >= steadyLink) {
        backoff_.reset();
    }
    const auto open = endAttempt({});
    retry_.start(std::max(leastPause, backoff_.next()), [this] {
        current_ = (current_ + 1) % endpoints_.size();
        connect();
    });
    announceLoss(fault, open);
}

void SupervisorBase::announceLoss(const base::Fault& fault, const std::vector<Lane::Done>& open) {
    hasFailed_ = true;
    tell(handlers_.down, fault);
    for (const auto& done : open) {
        done(noLink());
    }
}

std::vector<Lane::Done> SupervisorBase::endAttempt(base::Millis patience) {
    state_ = State::Lost;
    std::vector<Lane::Done> open;
    const auto attempt = std::move(attempt_);
    if (!attempt) {
        return open;
    }
    earlierPeers_[current_].push_back(attempt->peer);
    for (Lane& lane : attempt->lanes) {
        lane.close({}, open);
    }
    // Releasing the server is a call to it, so a lane's thread must be the last to let go.
    std::vector<Lane::Done> own;
    attempt->control->close(std::move(attempt->peer), own);

    const base::Instant deadline = base::systemClock().instant() + patience;
    const auto left = [deadline] {
        return std::chrono::floor<base::Millis>(deadline - base::systemClock().instant());
    };
    attempt->control->waitForThread(left());
    for (Lane& lane : attempt->lanes) {
        lane.waitForThread(left());
    }
    return open;
}

}  // namespace opcbridge::classic
