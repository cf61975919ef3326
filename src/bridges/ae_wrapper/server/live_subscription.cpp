#include "bridges/ae_wrapper/server/live_subscription.hpp"

#include "base/log.hpp"

namespace opcbridge::ae_wrapper {
namespace {

struct Made {
    ae::SubscriptionState state;
    AttributeSelection selection;
    base::Millis keepAlive{};
};

// Some servers send one batch each time they wake, and with no buffer time only a new event wakes
// them. So we set no largest batch, and a server that sets its own gets a buffer time.
Made makeSubscription(Session& session, SubscriptionId id, base::Millis bufferTime,
                      const AttributeSelection& attributes, std::shared_ptr<Inbox> inbox) {
    constexpr std::uint32_t shortBufferTime = 50;
    constexpr std::uint32_t keepAlive = 2'000;
    // Inactive at first, so that no event comes before its attributes are known.
    Made made{{false, static_cast<std::uint32_t>(bufferTime.count()), 0}};
    const auto subscription = session.subscribe(id, made.state);
    tolerateRefusal([&] {
        const ae::SubscriptionState revised = subscription->state();
        made.state.bufferTime =
            std::max(revised.bufferTime, revised.maxSize != 0 ? shortBufferTime : 0);
    });
    made.selection = selectAttributes(*subscription, attributes);
    tolerateRefusal([&] { made.keepAlive = base::Millis{subscription->setKeepAlive(keepAlive)}; });
    subscription->setSink(Inbox::sinkOf(std::move(inbox)));
    return made;
}

}  // namespace

void LiveSubscription::follow(ua::Demand demand) {
    demand_ = demand;
    if (demand == ua::Demand::None) {
        close();
    } else if (!open_) {
        open();
    } else {
        applyDemand();
    }
}

void LiveSubscription::open() {
    open_ = std::make_unique<Open>();
    open_->inbox = std::make_shared<Inbox>(context_.options().queueSize, context_.host.executor(),
                                           open_->lifetime.guard([this] { drain(); }));
    open_->inbox->divertRefreshes({});
    open_->asked = context_.model.catalog.allAttributes();
    context_.connection.ask(
        Lane::LiveSubscription,
        [id = open_->id, bufferTime = context_.options().bufferTime, attributes = open_->asked,
         inbox = open_->inbox](Session& session) {
            return makeSubscription(session, id, bufferTime, attributes, inbox);
        },
        open_->lifetime.guard([this](const classic::Outcome<Made>& made) {
            if (!made.value) {
                return context_.connection.reportLost(made.failure->fault());
            }
            open_->isMade = true;
            open_->state = made.value->state;
            open_->keepAlive = made.value->keepAlive;
            confirm(made.value->selection);
            selectNewAttributes();
            applyDemand();
        }));
}

void LiveSubscription::applyDemand() {
    const bool isActive = demand_ == ua::Demand::Active;
    if (!open_->isMade || open_->state.active == isActive) {
        return;
    }
    open_->state.active = isActive;
    open_->isFlowing = false;
    context_.connection.run(
        Lane::LiveSubscription,
        [id = open_->id, state = open_->state](Session& session) {
            session.subscription(id)->setState(state);
        },
        open_->lifetime.guard([this, isActive](const classic::Failure& failure) {
            if (failure) {
                return context_.connection.reportLost(failure->fault());
            }
            open_->isFlowing = isActive && open_->state.active;
            if (open_->isFlowing) {
                handlers_.started();
            }
        }));
}

void LiveSubscription::close() {
    if (!open_) {
        return;
    }
    open_->isFlowing = false;
    passBatch(false);
    open_->batch = open_->inbox->take();
    passBatch(false);
    context_.connection.run(Lane::LiveSubscription,
                            [id = open_->id](Session& session) { session.release(id); });
    open_.reset();
}

void LiveSubscription::confirm(const AttributeSelection& selection) {
    for (const auto& [category, ids] : selection) {
        open_->confirmed[category] = ids;
    }
    open_->order.select(selection, context_.model.types);
}

void LiveSubscription::selectNewAttributes() {
    if (!open_ || !open_->isMade) {
        return;
    }
    AttributeSelection changed;
    for (const auto& [category, ids] : context_.model.catalog.allAttributes()) {
        if (std::exchange(open_->asked[category], ids) != ids) {
            changed[category] = ids;
        }
    }
    if (changed.empty()) {
        return;
    }
    ++open_->holds;
    context_.connection.ask(
        Lane::LiveSubscription,
        [id = open_->id, changed](Session& session) {
            return selectAttributes(*session.subscription(id), changed);
        },
        open_->lifetime.guard([this](const classic::Outcome<AttributeSelection>& selected) {
            confirm(selected.value.value_or(AttributeSelection{}));
            --open_->holds;
            drain();
        }));
}

void LiveSubscription::lookUpCategories() {
    ++open_->holds;
    context_.connection.ask(
        Lane::LiveSubscription, [](Session& session) { return readCatalog(session.server()); },
        open_->lifetime.guard([this](classic::Outcome<Catalog> catalog) {
            if (catalog.value) {
                context_.model.learn(std::move(*catalog.value));
                selectNewAttributes();
            }
            --open_->holds;
            drain();
        }));
}

void LiveSubscription::drain() {
    if (open_ && open_->isMade && passBatch(true)) {
        open_->batch = open_->inbox->take();
        mostQueued_ = std::max(mostQueued_, open_->batch.live.size());
        hasSeenKeepAlive_ |= open_->batch.hasKeepAlive;
        passBatch(true);
    }
}

bool LiveSubscription::passBatch(bool mayWait) {
    if (mayWait && open_->holds > 0) {
        return false;
    }
    std::vector<ae::Event>& events = open_->batch.live;
    const std::size_t first = open_->passed;
    for (; open_->passed < events.size(); ++open_->passed) {
        ae::Event& event = events[open_->passed];
        if (mayWait && !context_.model.types.knows(event.category) &&
            open_->lookedUp.insert(event.category).second) {
            break;
        }
        const std::size_t count = event.attributes.size();
        if (!open_->order.apply(event) && miscounted_.insert(event.category).second) {
            log::warning(
                "{}: an event of category {} has {} attributes where {} were selected; such events "
                "are passed on without any",
                context_.options().name, event.category, count,
                open_->confirmed[event.category].size());
        }
    }
    if (open_->passed > first) {
        handlers_.received(std::span(events).subspan(first, open_->passed - first));
    }
    if (open_->passed < events.size()) {
        lookUpCategories();
        return false;
    }
    open_->passed = 0;
    if (const std::size_t lost = std::exchange(open_->batch, {}).lost; lost > 0) {
        handlers_.lost(lost);
    }
    return true;
}

}  // namespace opcbridge::ae_wrapper
