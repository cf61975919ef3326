#include "bridges/ae_wrapper/server/refresh_call.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// Ticks are counted rather than time, so a bridge that was suspended does not blame the server.
constexpr base::Millis refreshTick{100};

struct Prepared {
    base::Time serverTime;
    std::optional<AttributeSelection> selection;  ///< Of a subscription of its own.
};

Prepared prepare(Session& session, SubscriptionId id, const AttributeSelection& attributes,
                 const std::shared_ptr<Inbox>& inbox) {
    Prepared prepared;
    tolerateRefusal([&] { prepared.serverTime = session.server().status().currentTime; });
    // Active, as some servers give an inactive subscription an empty refresh.
    tolerateRefusal([&] {
        const auto subscription = session.subscribe(id, {});
        auto selection = selectAttributes(*subscription, attributes);
        subscription->setSink(Inbox::sinkOf(inbox));
        prepared.selection = std::move(selection);
    });
    return prepared;
}

}  // namespace

RefreshCall::RefreshCall(Context& context, LiveSubscription& live, int patience, Handlers handlers)
    : context_(context),
      patience_(patience),
      handlers_(std::move(handlers)),
      inbox_(std::make_shared<Inbox>(context.options().queueSize, context.host.executor(),
                                     lifetime_.guard([this] { drain(); }))),
      ticks_(*context.host.executor()) {
    AttributeSelection attributes = live.selection();
    std::erase_if(attributes, [&](const auto& entry) {
        return !context.model.types.hasConditions(entry.first);
    });
    ticks_.repeat(refreshTick, [this] { tick(); });
    context.connection.ask(
        Lane::Refresh,
        [id = ownId_, attributes, inbox = std::weak_ptr(inbox_)](Session& session) {
            const auto wanted = inbox.lock();
            return wanted ? prepare(session, id, attributes, wanted) : Prepared{};
        },
        lifetime_.guard([this, attributes, liveId = live.id(),
                         liveInbox = live.inbox()](const classic::Outcome<Prepared>& prepared) {
            if (!prepared.value) {
                return;  // The silence ends it.
            }
            serverTime_ = prepared.value->serverTime;
            order_.select(prepared.value->selection.value_or(attributes), context_.model.types);
            usedId_ = prepared.value->selection ? ownId_ : liveId;
            if (usedId_ == liveId) {
                liveInbox->divertRefreshes(inbox_);
            }
            ask();
        }));
}

RefreshCall::~RefreshCall() {
    context_.connection.run(
        Lane::Refresh,
        [own = ownId_, used = usedId_, mustCancel = isAccepted_ && !hasEnded_](Session& session) {
            if (mustCancel) {
                tolerateRefusal([&] { session.subscription(used)->cancelRefresh(); });
            }
            session.release(own);
        });
}

void RefreshCall::ask() {
    isBusy_ = false;
    context_.connection.run(
        Lane::Refresh, [id = usedId_](Session& session) { session.subscription(id)->refresh(); },
        lifetime_.guard([this](const classic::Failure& failure) {
            isAccepted_ = !failure;
            isBusy_ = failure && failure->result() == classic::Result::Busy;
            if (isAccepted_) {
                drain();
            } else if (failure->result() == classic::Result::NotImplemented &&
                       !context_.model.types.hasConditions()) {
                end({});
            } else if (!isBusy_) {
                end("the server answered " + classic::describe(failure->result()));
            }
        }));
}

void RefreshCall::drain() {
    Inbox::Batch batch = inbox_->take();
    hasEnded_ |= batch.endsRefresh && usedId_ != 0;
    if (!batch.refreshed.empty()) {
        hasFlagged_ = true;
        unflagged_ = {};
        silence_ = {};
        pass(std::move(batch.refreshed));
    }
    if (!hasFlagged_ && unflagged_.size() < context_.options().queueSize) {
        std::move(batch.live.begin(), batch.live.end(), std::back_inserter(unflagged_));
    }
    // Live events that did not fit are no loss here, unless they are all that the server sends.
    hasOverflowed_ |= batch.lost > 0 && (batch.live.empty() || !hasFlagged_);
    if (isAccepted_ && hasEnded_) {
        pass(std::exchange(unflagged_, {}));
        end(hasOverflowed_ ? "the server sent more than could be taken" : "");
    }
}

void RefreshCall::pass(std::vector<ae::Event> events) {
    std::erase_if(events, [](const auto& each) { return each.type != ae::EventType::Condition; });
    for (ae::Event& event : events) {
        order_.apply(event);
    }
    handlers_.received(events);
}

// The link's own time-out comes first, so that a hung server is reported as one.
bool RefreshCall::hasTimedOut() const {
    return silence_ > patience_ * context_.options().timeout + 20 * refreshTick;
}

void RefreshCall::tick() {
    silence_ += refreshTick;
    if (hasTimedOut()) {
        end(isBusy_ ? "the server stayed busy" : "the server did not finish");
    } else if (isBusy_) {
        ask();
    }
}

void RefreshCall::end(std::string problem) {
    const auto ended = handlers_.ended;
    ended(std::move(problem));
}

}  // namespace opcbridge::ae_wrapper
