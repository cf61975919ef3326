#include "bridges/ae_wrapper/wrapper.hpp"

namespace opcbridge::ae_wrapper {

Wrapper::Wrapper(ua::Host& host, Options options,
                 const std::vector<classic::Endpoint<ae::Server>>& endpoints,
                 std::shared_ptr<base::Health> health)
    : options_(std::move(options)),
      health_(std::move(health)),
      model_(options_, host.nodes(), host.nodes().reserve(options_.namespaceUri)),
      connection_(
          host.executor(), endpoints, {options_.timeout, laneRules()},
          [](std::shared_ptr<ae::Server> server) {
              return std::make_shared<Session>(std::move(server));
          },
          connectionHandlers()),
      context_{host, model_, *health_, connection_},
      publisher_(host.stream(), {"ae_wrapper", options_.name, true},
                 host.posted(lifetime_.guard([this](bool isWanted) { onStreamDemand(isWanted); }))),
      alarms_(context_),
      table_(model_, host.clock()),
      router_(context_, table_, publisher_),
      filters_(context_, [this](bool hasPlaced) { hasPlaced ? onPlaced() : requests_.review(); }),
      browses_(context_, {.learnt = [this] { onCatalog(); },
                          .placed =
                              [this] {
                                  filters_.review(true);
                                  onPlaced();
                              },
                          .browsed = [this] { firstAttempt_.end(); }}),
      live_(context_, {.started = [this] { onFlowing(); },
                       .received = [this](std::span<ae::Event> events) { onEvents(events); },
                       .lost = [this](std::size_t count) { onEventsLost(count); }}),
      reconciler_(context_, live_, table_, router_, [this] { onReconciled(); }),
      keepAlives_(context_, live_, [this] { reconciler_.audit(); }),
      requests_(context_, filters_, router_),
      acknowledger_(context_, table_),
      nodes_(context_) {
    const ua::NodeId& root = model_.areas.root();
    servedNodes_ = host.nodes().serve(root.ns(), nodes_);
    host.nodes().link(UA_NS0ID_SERVER, UA_NS0ID_HASNOTIFIER, root);
    host.nodes().link(UA_NS0ID_OBJECTSFOLDER, UA_NS0ID_ORGANIZES, root);
    servedConditions_ = host.addConditions(root.ns(), *this);
    host.executor()->post(lifetime_.guard([this] { connection_.start(); }));
}

classic::SupervisorHandlers Wrapper::connectionHandlers() {
    return {.up =
                [this] {
                    browses_.onLinkUp();
                    followDemand();
                },
            .down = [this](const base::Fault& fault) { onLinkDown(fault); },
            .waiting = [this](const base::Fault& fault) { alarms_.waiting(fault); },
            .busy =
                [this](const std::optional<base::Fault>& fault) {
                    busySince_ = fault ? std::optional(context_.now()) : std::nullopt;
                    alarms_.setBusy(fault);
                    publisher_.setListKnown(!fault && reconciler_.isInStep());
                },
            .tick = [this] { tick(); }};
}

void Wrapper::demandChanged(const ua::NodeId& notifier, ua::Demand demand, base::Task ready) {
    const bool isActive = demand == ua::Demand::Active;
    activeDemands_ -= std::exchange(demands_[notifier], demand) == ua::Demand::Active ? 1 : 0;
    activeDemands_ += isActive ? 1 : 0;
    if (demand == ua::Demand::None) {
        demands_.erase(notifier);
    }
    if (notifier.ns() != 0 && notifier != model_.areas.root()) {
        router_.setMonitored(notifier, isActive);
        filters_.setMonitored(notifier, isActive);
    }
    followDemand();
    if (isActive) {
        requests_.addItem(notifier, std::move(ready));
    } else {
        context_.host.executor()->post(std::move(ready));
    }
}

void Wrapper::onStreamDemand(bool isWanted) {
    isWantedByStream_ = isWanted;
    followDemand();
    if (isWanted) {
        publisher_.publish(stream::Origin::Refreshed, table_.retained());
        publisher_.setListKnown(!busySince_ && reconciler_.isInStep());
    }
}

void Wrapper::followDemand() {
    using Flow = ClientRequests::Flow;
    const bool isActive = isWantedByStream_ || activeDemands_ > 0;
    if (hasCatalog_) {
        live_.follow(isActive           ? ua::Demand::Active
                     : demands_.empty() ? ua::Demand::None
                                        : ua::Demand::Paused);
    }
    if (!isActive) {
        reconciler_.stop(false);
        alarms_.setListProblem({});
        publisher_.setListKnown(false);
    }
    // A server that refuses a subscription is of no use, so one that is wanted must flow first.
    if (!isActive && hasCatalog_) {
        reportConnected();
    }
    requests_.setFlow(!isActive || !connection_.isUp() ? Flow::None
                      : live_.isFlowing()              ? Flow::Flowing
                                                       : Flow::Starting);
}

void Wrapper::refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) {
    requests_.addRefresh(notifier.ns() == 0 ? model_.areas.root() : notifier, std::move(reply));
    if (live_.isFlowing()) {
        reconciler_.request();
        if (reconciler_.isServerSlow()) {
            requests_.answerFromTable();
        }
    }
}

void Wrapper::call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
                   ua::Reply<std::vector<ua::ConditionResult>> reply) {
    acknowledger_.call(calls, caller, std::move(reply));
}

std::optional<ua::NodeId> Wrapper::conditionOf(std::string_view eventId) const {
    return acknowledger_.conditionOf(eventId);
}

void Wrapper::onCatalog() {
    hasCatalog_ = true;
    live_.selectNewAttributes();
    followDemand();
    filters_.review();
    if (std::exchange(isLoading_, model_.catalog.isEmpty) && !isLoading_ && live_.isFlowing()) {
        reconciler_.restart();
    }
}

void Wrapper::onPlaced() {
    router_.onPlaced();
    router_.setTreeCurrent(browses_.isCurrent());
    filters_.refresh();
    requests_.review();
}

void Wrapper::reportConnected() {
    if (!std::exchange(isConnected_, true)) {
        alarms_.connected();
    }
}

void Wrapper::onFlowing() {
    reportConnected();
    keepAlives_.restart();
    // Nobody may have asked yet, but only alarms that we know of can be marked bad later.
    reconciler_.restart();
    followDemand();
}

void Wrapper::onEvents(std::span<ae::Event> events) {
    model_.hasHadEvent = true;
    health_->countPassed(events.size());
    reconciler_.noteLiveEvents(events.size(), events.back().time);
    const auto need = model_.sources.need();
    router_.publish(stream::Origin::Live, table_.applyLive(events));
    if (model_.sources.need() != need && hasCatalog_) {
        filters_.refresh();
    }
}

void Wrapper::onEventsLost(std::size_t count) {
    const ua::NamespaceIndex ns = model_.areas.root().ns();
    health_->countLost(count, "the server sent events faster than they could be passed on");
    publisher_.publish(stream::Origin::Live,
                       {context_.host.events().marker(UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE),
                        std::make_shared<stream::Areas>(stream::Areas{{}, {}, ns})});
    if (live_.isFlowing()) {
        reconciler_.restart();
        publisher_.setListKnown(false);
        context_.host.events().requireRefresh(ns);
    }
}

void Wrapper::onReconciled() {
    const std::string& problem = reconciler_.problem();
    if (alarms_.setListProblem(problem) && problem.empty()) {
        requests_.requireRefreshLater();
    }
    publisher_.setListKnown(!busySince_ && reconciler_.isInStep());
    if (reconciler_.hasServerAnswered()) {
        keepAlives_.onRefreshed();
    }
    filters_.refresh();
    requests_.onRefreshed();
}

void Wrapper::onLinkDown(const base::Fault& fault) {
    hasCatalog_ = isConnected_ = false;
    busySince_.reset();
    browses_.onLinkDown();
    live_.close();
    filters_.onLinkDown();
    reconciler_.stop(true);
    model_.hasHadEvent = false;
    router_.setTreeCurrent(false);
    publisher_.setListKnown(false);
    router_.publish(stream::Origin::Recovered, table_.markLost());
    alarms_.setListProblem({});
    alarms_.faulted(fault);
    requests_.requireRefreshLater();
    followDemand();
    firstAttempt_.end();
}

void Wrapper::tick() {
    health_->setQueue(live_.takeMostQueued(), options_.queueSize);
    router_.setTreeCurrent(browses_.isCurrent());
    browses_.tick();
    filters_.review();
    reconciler_.tick();
    keepAlives_.tick();
    // Its alarms must not look good for as long as a browse may take.
    if (constexpr int patience = 5;
        busySince_ && context_.now() - *busySince_ > patience * options_.timeout) {
        connection_.reportLost({"the server stays busy", "It is used again when it answers."});
    }
}

}  // namespace opcbridge::ae_wrapper
