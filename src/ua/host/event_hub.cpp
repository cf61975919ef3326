#include "ua/host/event_hub.hpp"

#include <algorithm>

#include "ua/events/plain_event.hpp"

namespace opcbridge::ua {
namespace {

bool isServerObject(const NodeId& node) {
    return node.standard() == UA_NS0ID_SERVER;
}

/// A task that runs `done` when it is itself called for the `count`th time.
base::Task afterCalls(std::size_t count, base::Task done) {
    return [left = std::make_shared<std::size_t>(count), done = std::move(done)] {
        if (--*left == 0 && done) {
            done();
        }
    };
}

std::string_view markerMessage(std::uint32_t type) {
    switch (type) {
        case UA_NS0ID_REFRESHSTARTEVENTTYPE: return "Refresh started";
        case UA_NS0ID_REFRESHENDEVENTTYPE: return "Refresh ended";
        case UA_NS0ID_REFRESHREQUIREDEVENTTYPE: return "Refresh required";
        default: return "Events were lost because the queue was full";
    }
}

}  // namespace

Demand EventHub::Listeners::highest() const {
    Demand highest = Demand::None;
    for (const auto& entry : demands) {
        highest = std::max(highest, entry.second);
    }
    return highest;
}

void EventHub::Listeners::send(std::span<const EventPtr> events, stream::Origin origin) const {
    for (const auto& [listener, demand] : demands) {
        if (demand == Demand::Active) {
            listener->onEvents(events, origin);
        }
    }
}

void EventHub::Listeners::requireRefresh(const EventPtr& marker) const {
    for (const auto& [listener, demand] : demands) {
        if (demand == Demand::Active) {
            listener->onRefreshRequired(marker);
        }
    }
}

bool EventHub::Source::serves(const NodeId& notifier) const {
    return isServerObject(notifier) || !ns || *ns == notifier.ns();
}

EventHub::EventHub(std::shared_ptr<stream::SiteStream> stream, const base::Clock& clock)
    : clock_(clock),
      subscription_(std::move(stream), *this, stream::Subscription::Wants::WhatPasses) {}

Registration EventHub::addSource(ConditionSource& source, std::optional<NamespaceIndex> ns) {
    const auto added = sources_.emplace(sources_.end(), source, ns);
    for (const auto& [notifier, listeners] : listeners_) {
        if (added->serves(notifier)) {
            source.demandChanged(notifier, listeners.highest(), [] {});
        }
    }
    const auto tellClients = [this, ns] {
        if (ns) {
            requireRefresh(*ns);
        }
    };
    tellClients();
    return Registration([this, added, tellClients] {
        // Out of the list first, as ending its open calls may make a client ask again.
        std::list<Source> ended;
        ended.splice(ended.end(), sources_, added);
        ended.clear();
        tellClients();
    });
}

void EventHub::onEvents(const stream::Batch& batch) {
    // Other bridges publish on threads of their own.
    if (!batch.bridge->isServed || batch.origin == stream::Origin::Refreshed) {
        return;
    }
    const auto server = listeners_.find(NodeId(UA_NS0ID_SERVER));
    std::vector<Listeners*> reached;
    if (server != listeners_.end()) {
        reached.push_back(&server->second);
        server->second.unsent.reserve(batch.events.size());
        for (const auto& each : batch.events) {
            server->second.unsent.push_back(each.event);
        }
    }
    if (listeners_.size() > reached.size()) {
        for (const auto& each : batch.events) {
            route(each, reached);
        }
    }
    for (Listeners* const listeners : reached) {
        listeners->send(std::exchange(listeners->unsent, {}), batch.origin);
    }
}

void EventHub::route(const stream::SiteEvent& event, std::vector<Listeners*>& reached) {
    const auto add = [&](Listeners& listeners) {
        if (listeners.unsent.empty()) {
            reached.push_back(&listeners);
        }
        listeners.unsent.push_back(event.event);
    };
    const auto addAt = [&](const NodeId& notifier) {
        if (const auto found = listeners_.find(notifier); found != listeners_.end()) {
            add(found->second);
        }
    };
    if (!event.areas) {
        return;
    }
    if (event.areas->wholeNamespace) {
        for (auto& [notifier, listeners] : listeners_) {
            if (notifier.ns() == event.areas->wholeNamespace) {
                add(listeners);
            }
        }
        return;
    }
    std::for_each(event.areas->notifiers.begin(), event.areas->notifiers.end(), addAt);
    const FieldValue source = event.event->field(Field::SourceNode, {});
    if (const auto* const node = std::get_if<const NodeId*>(&source)) {
        addAt(**node);
    }
}

void EventHub::deliverLate(const NodeId& notifier, std::span<const EventPtr> events) {
    if (const auto found = listeners_.find(notifier); found != listeners_.end()) {
        found->second.send(events, stream::Origin::Recovered);
    }
}

void EventHub::requireRefresh(const NodeId& notifier) {
    if (const auto found = listeners_.find(notifier); found != listeners_.end()) {
        found->second.requireRefresh(marker(UA_NS0ID_REFRESHREQUIREDEVENTTYPE));
    }
}

void EventHub::requireRefresh(NamespaceIndex ns) {
    const EventPtr event = marker(UA_NS0ID_REFRESHREQUIREDEVENTTYPE);
    for (const auto& [notifier, listeners] : listeners_) {
        if (notifier.ns() == ns || isServerObject(notifier)) {
            listeners.requireRefresh(event);
        }
    }
}

void EventHub::listen(const NodeId& notifier, EventListener& listener, Demand demand,
                      base::Task ready) {
    Listeners& listeners = listeners_[notifier];
    const Demand before = listeners.highest();
    if (demand == Demand::None) {
        listeners.demands.erase(&listener);
    } else {
        listeners.demands[&listener] = demand;
    }
    const Demand after = listeners.highest();
    if (after == Demand::None) {
        listeners_.erase(notifier);
    }
    const auto sources = before == after ? std::vector<Source*>{} : sourcesOf(notifier);
    const base::Task oneReady = afterCalls(sources.size() + 1, std::move(ready));
    for (Source* const each : sources) {
        each->source.demandChanged(notifier, after, each->calls.track(oneReady, oneReady));
    }
    oneReady();
}

void EventHub::refresh(const NodeId& notifier, Reply<std::vector<EventPtr>> part, base::Task done) {
    const auto sources = sourcesOf(notifier);
    const base::Task oneDone = afterCalls(sources.size() + 1, std::move(done));
    const auto answer = [part = std::move(part), oneDone](std::vector<EventPtr> events) {
        part(std::move(events));
        oneDone();
    };
    for (Source* const each : sources) {
        each->source.refresh(notifier, each->calls.track(answer, oneDone));
    }
    oneDone();
}

EventPtr EventHub::marker(std::uint32_t type) const {
    const bool isOverflow = type == UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE;
    auto event = std::make_shared<PlainEvent>(standardEventType(type), clock_.now(),
                                              markerMessage(type), isOverflow ? 700 : 100);
    if (isOverflow) {
        event->set(Field::SourceName, std::string_view("Internal/EventQueueOverflow"));
    }
    return event;
}

std::vector<EventHub::Source*> EventHub::sourcesOf(const NodeId& notifier) {
    std::vector<Source*> sources;
    for (Source& each : sources_) {
        if (each.serves(notifier)) {
            sources.push_back(&each);
        }
    }
    return sources;
}

}  // namespace opcbridge::ua
