#include "classic/client/ae_monitor.hpp"

#include "classic/client/callback_watch.hpp"

namespace opcbridge::classic::ae {
namespace {

/// Returns the failure of a call that a server need not offer.
Failure tryOptional(const base::Task& call) {
    try {
        call();
        return {};
    } catch (const Error& error) {
        if (endsJob(error.result())) {
            throw;
        }
        return error;
    }
}

}  // namespace

Monitor::Monitor(const std::shared_ptr<base::Executor>& home, const Options& options,
                 Handlers handlers)
    : clock_(home->clock()),
      handlers_(std::move(handlers)),
      refreshes_(options.refreshesAtFirst),
      supervisor_(
          home, options.endpoints, {options.timeout, {LaneRules{}}, options.clientName},
          [](std::shared_ptr<Server> server) {
              return std::make_shared<Session>(Session{std::move(server)});
          },
          {.up = [this] { subscribe(); },
           .down = handlers_.down,
           .waiting = handlers_.waiting,
           .busy = [this](const auto& why) { handlers_.warn("busy", why ? why->text() : ""); },
           .tick = [this] { checkKeepAlives(); }}) {
    output_->events = handlers_.events;
    supervisor_.start();
}

Monitor::~Monitor() {
    const std::lock_guard lock(output_->mutex);
    output_->events = nullptr;
}

void Monitor::subscribe() {
    struct Subscribed {
        std::uint32_t keepAlive = 0;
        Failure ofRefresh;
    };
    const auto sink = [output = output_](Notification notification) {
        output->hasHeard = true;
        const std::lock_guard lock(output->mutex);
        if (output->events && !notification.events.empty()) {
            output->events(std::move(notification.events));
        }
    };
    keepAlive_ = {};
    supervisor_.ask(
        0,
        [sink, refreshes = refreshes_,
         keepAlive = da::CallbackWatch::keepAliveFor(supervisor_.timeout())](Session& session) {
            session.subscription = session.server->createSubscription({});
            Subscription& subscription = *session.subscription;
            subscription.setSink(sink);
            Subscribed subscribed;
            tryOptional([&] { subscribed.keepAlive = subscription.setKeepAlive(keepAlive); });
            if (refreshes) {
                subscribed.ofRefresh = tryOptional([&] { subscription.refresh(); });
            }
            return subscribed;
        },
        [this](const Outcome<Subscribed>& outcome) {
            if (!outcome.value) {
                return supervisor_.isUp() ? supervisor_.reportLost(outcome.failure->fault())
                                          : void();
            }
            keepAlive_ = base::Millis{outcome.value->keepAlive};
            heardAt_ = clock_.instant();
            refreshes_ = true;
            if (const Failure& failure = outcome.value->ofRefresh) {
                handlers_.warn("refresh",
                               "the active alarms are not shown: " + std::string(failure->what()));
            }
            handlers_.up();
        });
}

void Monitor::checkKeepAlives() {
    const base::Instant now = clock_.instant();
    if (output_->hasHeard.exchange(false) || !supervisor_.isAnswering()) {
        heardAt_ = now;
    } else if (keepAlive_.count() != 0 &&
               now - heardAt_ > 2 * (keepAlive_ + supervisor_.timeout())) {
        supervisor_.reportLost(da::CallbackWatch::fault());
    }
}

}  // namespace opcbridge::classic::ae
