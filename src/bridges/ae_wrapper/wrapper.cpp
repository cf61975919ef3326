#include "bridges/ae_wrapper/wrapper.hpp"

#include "base/log.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// While this many threads are stuck in the server, no further one is sent after them.
constexpr long mostStuckThreads = 4;

constexpr int mostWalksWithGaps = 5;
constexpr std::chrono::seconds steadyConnection{10};
constexpr std::chrono::seconds shortestTimeBetweenWalks{60};

}  // namespace

Wrapper::Wrapper(ua::Host& host, Options options, ae::Connector connector,
                 std::shared_ptr<base::Health> health)
    : host_(host),
      options_(std::move(options)),
      connector_(std::move(connector)),
      health_(std::move(health)),
      ns_(host.nodes().reserve(options_.namespaceUri)),
      model_(options_, host.nodes(), ns_),
      acknowledger_(ns_, options_.namespaceUri),
      linkAlarm_(addAlarm("Communication", 900)),
      refreshAlarm_(addAlarm("Refresh", 700)),
      context_{.host = host,
               .model = model_,
               .health = *health_,
               .relearn = [this] { relearn(); },
               .shortcomingChanged = [this] { reviewShortcomings(); }},
      retry_(*host.executor()),
      ticks_(*host.executor()) {
    nodes_ = host.nodes().serve(ns_, *this);
    host.nodes().link(UA_NS0ID_SERVER, UA_NS0ID_HASNOTIFIER, model_.areas.root());
    host.nodes().link(UA_NS0ID_OBJECTSFOLDER, UA_NS0ID_ORGANIZES, model_.areas.root());
    conditions_ = host.addConditions(ns_, *this);
    retry_.start({}, [this] { connect(); });
    ticks_.repeat(tickInterval, [this] { tick(); });
}

Wrapper::~Wrapper() {
    channels_.clear();
    if (link_) {
        link_->close(base::Millis{2'000});
    }
}

ua::SystemAlarm Wrapper::addAlarm(std::string condition, std::uint16_t severity) {
    return {host_.systemAlarms(),
            {.sourceName = options_.name,
             .conditionName = std::move(condition),
             .sourceNode = model_.areas.root(),
             .reaches = ns_,
             .severity = severity}};
}

std::optional<ua::NodeInfo> Wrapper::info(const ua::NodeId& node) const {
    auto found = model_.areas.info(node.text());
    return found ? found : model_.types.info(node.text());
}

std::vector<ua::Reference> Wrapper::references(const ua::NodeId& node) const {
    return model_.areas.info(node.text()) ? model_.areas.references(node.text())
                                          : model_.types.references(node.text());
}

// The only variables are declarations on types, which have no value.
ua::DataValue Wrapper::value(const ua::NodeId& /*variable*/, ua::Language /*language*/) const {
    return {};
}

const ua::NodeId& Wrapper::channelNodeOf(const ua::NodeId& notifier) const {
    return notifier.ns() == ns_ ? notifier : model_.areas.root();
}

void Wrapper::demandChanged(const ua::NodeId& notifier, ua::Demand demand, base::Task ready) {
    const ua::NodeId& node = channelNodeOf(notifier);
    const auto channel = channels_.try_emplace(node, context_, node).first;
    channel->second.setDemand(notifier, demand, std::move(ready));
    if (!channel->second.isWanted()) {
        channels_.erase(channel);
        reviewShortcomings();
    }
}

void Wrapper::refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) {
    if (const auto channel = channels_.find(channelNodeOf(notifier)); channel != channels_.end()) {
        channel->second.refresh(std::move(reply));
    } else {
        reply({});
    }
}

void Wrapper::call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
                   ua::Reply<std::vector<ua::ConditionResult>> reply) {
    acknowledger_.call(context_.link, calls, caller, std::move(reply));
}

std::optional<ua::NodeId> Wrapper::conditionOf(std::string_view eventId) const {
    return acknowledger_.conditionOf(eventId);
}

void Wrapper::connect() {
    if (threadToken_.use_count() > mostStuckThreads) {
        retry_.start(backoff_.next(), [this] { connect(); });
        return;
    }
    link_ = std::make_unique<Link>(
        connector_, options_, host_.executor(), threadToken_,
        Link::Handlers{
            [this](const Catalogue& catalogue) { onConnected(catalogue); },
            [this](const Tree& tree) { onWalked(tree); },
            [this](const base::Fault& fault) { report(fault); },
            [this](const base::Fault& fault, base::Millis pause) { onFailed(fault, pause); },
        });
}

void Wrapper::learn(const Catalogue& catalogue) {
    model_.locale = catalogue.locale;
    model_.areas.setFilters(catalogue.filters);
    model_.types.learn(catalogue.categories);
}

void Wrapper::onConnected(const Catalogue& catalogue) {
    learn(catalogue);
    context_.link = link_.get();
    walksWithGaps_ = 0;
    connectedAt_ = walkedAt_ = host_.clock().instant();
    followServer();
    // After the subscriptions, since a server that refuses them is of no use.
    link_->run([](Connection&) { return true; },
               [this](bool) {
                   health_->connected();
                   linkAlarm_.clear(base::format("The link to {} works", options_.name));
               });
    link_->walk();
}

// What a walk with gaps did not find may still be there, and clients' filters rest on it.
void Wrapper::onWalked(const Tree& tree) {
    if (tree.hasGaps) {
        model_.areas.extendTree(tree.entries);
        model_.wantsWalk = model_.wantsWalk || ++walksWithGaps_ < mostWalksWithGaps;
    } else {
        model_.areas.replaceTree(tree.entries);
    }
    followServer();
    firstAttempt_.end();
}

// The root goes first, as a server may give only so many subscriptions.
void Wrapper::followServer() {
    if (const auto root = channels_.find(model_.areas.root()); root != channels_.end()) {
        root->second.followServer();
    }
    for (auto& entry : channels_) {
        entry.second.followServer();
    }
}

void Wrapper::report(const base::Fault& fault) {
    health_->faulted(fault);
    if (!linkAlarm_.isActive()) {
        linkAlarm_.raise(base::format("No link to {}: {}", options_.name, fault.cause));
    }
    firstAttempt_.end();
}

void Wrapper::onFailed(const base::Fault& fault, base::Millis leastPause) {
    if (context_.link != nullptr && host_.clock().instant() - connectedAt_ >= steadyConnection) {
        backoff_.reset();
    }
    context_.link = nullptr;
    context_.isRelearning = false;
    link_.reset();
    for (auto& entry : channels_) {
        entry.second.onLinkLost();
    }
    report(fault);
    acknowledger_.onLinkLost();
    retry_.start(std::max(backoff_.next(), leastPause), [this] { connect(); });
}

void Wrapper::reviewShortcomings() {
    const auto lacking = std::find_if(channels_.begin(), channels_.end(), [](const auto& entry) {
        return !entry.second.shortcoming().empty();
    });
    if (lacking == channels_.end()) {
        refreshAlarm_.clear(base::format("No refresh of {} is outstanding", options_.name));
    } else if (!refreshAlarm_.isActive()) {
        const auto message = base::format("The list of {}'s alarms may be incomplete: {}",
                                          options_.name, lacking->second.shortcoming());
        log::warning("{}", message);
        refreshAlarm_.raise(message);
    }
}

void Wrapper::relearn() {
    context_.isRelearning = true;
    link_->run([](Connection& connection) { return connection.relearn(); },
               [this](const Connection::Relearnt& relearnt) {
                   learn(relearnt.catalogue);
                   context_.isRelearning = false;
                   for (auto& entry : channels_) {
                       entry.second.onRelearnt(relearnt);
                   }
               });
}

void Wrapper::tick() {
    health_->setQueue(std::exchange(context_.queued, 0), options_.queueSize);
    const base::Instant now = host_.clock().instant();
    if (context_.link != nullptr && model_.wantsWalk &&
        now - walkedAt_ >= shortestTimeBetweenWalks) {
        model_.wantsWalk = false;
        walkedAt_ = now;
        link_->walk();
    }
    for (auto& entry : channels_) {
        if (!entry.second.tick()) {
            link_->fail({"the server answers calls, but its events and keep-alives do not arrive",
                         "Check that the firewall and DCOM's permissions let it call back to this "
                         "machine."});
        }
    }
    if (link_) {
        link_->tick();
    }
}

}  // namespace opcbridge::ae_wrapper
