#include "bridges/ae_wrapper/channel.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// A new MonitoredItem is answered when its events flow, so that the client misses none. If that
/// takes longer than this, it is answered anyway and gets RefreshRequired later.
constexpr base::Millis longestWaitForServer{500};

}  // namespace

Channel::Channel(Context& context, ua::NodeId node)
    : context_(context),
      node_(std::move(node)),
      translator_(context.model, context.host.clock()),
      patience_(*context.host.executor()) {}

Channel::~Channel() {
    if (context_.link != nullptr && (state_ == State::Opening || state_ == State::Open)) {
        context_.link->run([id = id_](Connection& connection) { connection.close(id); });
    }
    releaseWaiting();
    answerRefreshes();
}

bool Channel::wantsEvents() const {
    return std::any_of(demands_.begin(), demands_.end(),
                       [](const auto& entry) { return entry.second == ua::Demand::Active; });
}

void Channel::setDemand(const ua::NodeId& notifier, ua::Demand demand, base::Task ready) {
    if (demand == ua::Demand::None) {
        demands_.erase(notifier);
    } else {
        demands_[notifier] = demand;
    }
    waiting_.push_back(std::move(ready));
    if (!isWanted()) {
        return;
    }
    if (state_ == State::Closed) {
        followServer();
    }
    applyDemand();
    if (demand != ua::Demand::Active || isFlowing_) {
        releaseWaiting();
    } else if (!patience_.isRunning()) {
        patience_.start(context_.link == nullptr ? base::Millis{} : longestWaitForServer,
                        [this] { releaseWaiting(); });
    }
}

// Posted, since answering a client may delete its item, and with it this channel.
void Channel::releaseWaiting() {
    owesRefreshRequired_ = owesRefreshRequired_ || (wantsEvents() && !isFlowing_);
    patience_.stop();
    for (auto& ready : std::exchange(waiting_, {})) {
        context_.host.executor()->post(std::move(ready));
    }
}

void Channel::followServer() {
    const AreaModel& areas = context_.model.areas;
    // An area's filter needs the delimiter, which the walk teaches.
    if (context_.link == nullptr ||
        (mapping::ae_wrapper::after(mapping::ae_wrapper::areaPrefix, node_.text()) &&
         !areas.hasTree())) {
        return;
    }
    const auto wanted = areas.filtersFor(node_);
    if (filter_ && std::find(wanted.begin(), wanted.end(), *filter_) == wanted.end()) {
        // SetFilter is refused during a refresh, and a new subscription never is.
        context_.link->run([id = id_](Connection& connection) { connection.close(id); });
        detach();
    }
    if (state_ == State::Closed || state_ == State::Refused) {
        open();
    }
}

void Channel::open() {
    state_ = State::Opening;
    id_ = ++context_.lastId;
    inbox_ = std::make_shared<Inbox>(
        context_.model.options.queueSize,
        [executor = context_.host.executor(), wake = lifetime_.guard([this] { drain(); })] {
            executor->post(wake);
        });
    context_.link->run(
        [id = id_, filters = context_.model.areas.filtersFor(node_),
         inbox = inbox_](Connection& connection) { return connection.open(id, filters, inbox); },
        whileCurrent([this](const Connection::Opened& opened) { onOpened(opened); }));
}

void Channel::onOpened(const Connection::Opened& opened) {
    if (!opened.filter) {
        state_ = State::Refused;
        setShortcoming(base::format("the server refuses a subscription for {}", node_.text()));
        releaseWaiting();
        answerRefreshes();
        return;
    }
    state_ = State::Open;
    keepAlive_ = opened.keepAlive;
    filter_ = opened.filter;
    translator_.select(opened.selection);
    followServer();
    applyDemand();
}

void Channel::applyDemand() {
    if (state_ != State::Open || isActive_ == wantsEvents()) {
        return;
    }
    isActive_ = wantsEvents();
    isFlowing_ = false;
    context_.link->run(
        [id = id_, active = isActive_](Connection& connection) {
            connection.setActive(id, active);
            return active;
        },
        whileCurrent([this](bool active) { onDemandApplied(active); }));
}

void Channel::onDemandApplied(bool active) {
    isFlowing_ = active && isActive_;
    if (!isFlowing_) {
        return;
    }
    silence_ = {};
    trust_ = Trust::Unproven;
    // Nobody may have asked yet, but only alarms that we know of can be marked bad later.
    startRefresh();
    if (std::exchange(owesRefreshRequired_, false)) {
        requireRefresh();
    }
    releaseWaiting();
}

void Channel::detach() {
    state_ = State::Closed;
    drain();
    inbox_.reset();
    id_ = 0;
    isActive_ = isFlowing_ = false;
    askedCategories_.clear();
    filter_.reset();
    refresh_.reset();
    isEndOwed_ = false;
    owesRefreshRequired_ = wantsEvents();
}

void Channel::onLinkLost() {
    detach();
    emit(translator_.markLost());
    setShortcoming({});
    releaseWaiting();
    answerRefreshes();
}

void Channel::onRelearnt(const Connection::Relearnt& relearnt) {
    if (const auto selection = relearnt.selections.find(id_);
        selection != relearnt.selections.end()) {
        translator_.select(selection->second);
    }
    drain();
}

void Channel::drain() {
    if (!inbox_) {
        return;
    }
    translator_.beginBatch();
    // What was held back, then what has come since.
    for (int round = 0; round < 2; ++round) {
        std::vector<ua::EventPtr> live;
        live.reserve(batch_.items.size() - processed_);
        for (; processed_ < batch_.items.size() && !mustWaitForType(batch_.items[processed_]);
             ++processed_) {
            process(batch_.items[processed_], live);
        }
        context_.health.countPassed(live.size());
        emit(live);
        if (processed_ < batch_.items.size()) {
            return;
        }
        if (batch_.lost > 0) {
            reportLoss(batch_.lost);
        }
        batch_ = round == 0 ? inbox_->take() : Inbox::Batch{};
        context_.queued = std::max(context_.queued, batch_.items.size());
        processed_ = 0;
    }
    concludeRefreshIfDone();
}

bool Channel::mustWaitForType(const Arrival& arrival) {
    if (state_ != State::Open) {
        return false;
    }
    const bool isEvent =
        arrival.kind == Arrival::Kind::Live || arrival.kind == Arrival::Kind::Refreshed;
    if (isEvent && !context_.isRelearning && !context_.model.types.knows(arrival.event.category) &&
        askedCategories_.insert(arrival.event.category).second) {
        context_.relearn();
    }
    return context_.isRelearning;
}

void Channel::process(Arrival& arrival, std::vector<ua::EventPtr>& live) {
    if (arrival.kind == Arrival::Kind::Live) {
        live.push_back(translator_.translate(std::move(arrival.event)));
    } else if (arrival.kind == Arrival::Kind::RefreshEnds && std::exchange(isEndOwed_, false)) {
        if (refresh_) {
            refresh_->hasSkippedAnEnd = true;
        }
    } else if (refresh_) {
        noteRefreshArrival(arrival);
    }
}

void Channel::emit(std::span<const ua::EventPtr> events) {
    if (!events.empty()) {
        for (const auto& entry : demands_) {
            context_.host.events().deliverLate(entry.first, events);
        }
    }
}

void Channel::reportLoss(std::size_t count) {
    context_.health.countLost(count, "the server sent events faster than they could be passed on");
    const ua::EventPtr overflow =
        context_.host.events().marker(UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE);
    emit({&overflow, 1});
    trust_ = Trust::Unproven;
    if (isFlowing_) {
        startRefresh();
        requireRefresh();
    }
}

void Channel::requireRefresh() {
    for (const auto& entry : demands_) {
        context_.host.events().requireRefresh(entry.first);
    }
}

void Channel::setShortcoming(std::string why) {
    sinceAttempt_ = {};
    if (std::exchange(shortcoming_, std::move(why)) != shortcoming_) {
        context_.shortcomingChanged();
    }
}

void Channel::retryIfDue() {
    constexpr std::chrono::seconds pause{10};
    if (shortcoming_.empty() || (sinceAttempt_ += tickInterval) < pause) {
        return;
    }
    sinceAttempt_ = {};
    if (state_ == State::Refused) {
        followServer();
    } else if (isFlowing_ && !refresh_) {
        startRefresh();
    }
}

bool Channel::tick() {
    retryIfDue();
    tickRefresh();
    if (!isFlowing_ || keepAlive_ == base::Millis{}) {
        return true;
    }
    silence_ = inbox_->hasHeard() ? base::Millis{} : silence_ + tickInterval;
    return silence_ < 2 * keepAlive_ + context_.model.options.timeout;
}

}  // namespace opcbridge::ae_wrapper
