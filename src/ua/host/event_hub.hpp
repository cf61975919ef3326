#pragma once

#include <list>
#include <map>
#include <span>
#include <unordered_map>

#include "stream/site_stream.hpp"
#include "ua/host/condition_source.hpp"
#include "ua/host/open_calls.hpp"
#include "ua/host/registration.hpp"

namespace opcbridge::ua {

/// A MonitoredItem for events. It must not attach or detach a listener from within these calls.
class EventListener {
public:
    virtual ~EventListener() = default;

    /// The origin is Live or Recovered.
    virtual void onEvents(std::span<const EventPtr> events, stream::Origin origin) = 0;

    /// Passes any filter (Part 9, 4.5).
    virtual void onRefreshRequired(const EventPtr& event) = 0;
};

/// Reads the site's stream, and gives each event to the listeners of the Server object, of its
/// areas and of its source.
class EventHub final : private stream::Reader {
public:
    EventHub(std::shared_ptr<stream::SiteStream> stream, const base::Clock& clock);

    /// Which notifiers ask `source`: the Server object, and those of `ns` or else of any namespace.
    /// With `ns`, their listeners get RefreshRequired now and when the registration ends.
    Registration addSource(ConditionSource& source, std::optional<NamespaceIndex> ns);

    /// To the listeners of this node alone: for events that were published before their source was
    /// known to lie below it.
    void deliverLate(const NodeId& notifier, std::span<const EventPtr> events);

    void requireRefresh(const NodeId& notifier);
    void requireRefresh(NamespaceIndex ns);

    /// Attaches the listener, or changes its demand; Demand::None detaches it. `ready` is called
    /// when the sources have followed.
    void listen(const NodeId& notifier, EventListener& listener, Demand demand,
                base::Task ready = {});

    /// Calls `part` once for each source as it answers, and then `done`.
    void refresh(const NodeId& notifier, Reply<std::vector<EventPtr>> part, base::Task done);

    /// RefreshStart, RefreshEnd, RefreshRequired or EventQueueOverflow, by its UA_NS0ID_...TYPE.
    [[nodiscard]] EventPtr marker(std::uint32_t type) const;

private:
    struct Source {
        Source(ConditionSource& source, std::optional<NamespaceIndex> ns)
            : source(source), ns(ns) {}

        ConditionSource& source;
        std::optional<NamespaceIndex> ns;
        OpenCalls calls;

        [[nodiscard]] bool serves(const NodeId& notifier) const;
    };

    struct Listeners {
        std::map<EventListener*, Demand> demands;
        std::vector<EventPtr> unsent;

        [[nodiscard]] Demand highest() const;
        void send(std::span<const EventPtr> events, stream::Origin origin) const;
        void requireRefresh(const EventPtr& marker) const;
    };

    void onEvents(const stream::Batch& batch) override;
    void route(const stream::SiteEvent& event, std::vector<Listeners*>& reached);
    [[nodiscard]] std::vector<Source*> sourcesOf(const NodeId& notifier);

    const base::Clock& clock_;
    std::list<Source> sources_;
    std::unordered_map<NodeId, Listeners> listeners_;
    stream::Subscription subscription_;
};

}  // namespace opcbridge::ua
