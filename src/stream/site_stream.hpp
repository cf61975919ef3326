#pragma once

#include <functional>
#include <mutex>
#include <span>

#include "ua/events/event.hpp"

namespace opcbridge::stream {

enum class Origin : std::uint8_t {
    Live,       ///< The source sent it as it happened.
    Recovered,  ///< A change that the source never sent, found after an outage or by an audit.
    Refreshed,  ///< No change: the state of a condition, for a reader that may not know it.
};

/// Where an event belongs. The events of one area share it.
struct Areas {
    /// The areas that hold its source, as users name them.
    std::vector<std::string> names;

    /// The nodes of those areas and of all above them, each once, without the Server object.
    std::vector<ua::NodeId> notifiers;

    /// An event about a whole bridge reaches every notifier in that bridge's namespace.
    std::optional<ua::NamespaceIndex> wholeNamespace;
};

using AreasPtr = std::shared_ptr<const Areas>;

struct SiteEvent {
    ua::EventPtr event;
    AreasPtr areas;  ///< Null for an event at the root.
};

/// Who publishes. Its address tells it from all others for as long as it is held.
struct Bridge {
    std::string kind;  ///< The configuration's table, such as "ae_wrapper"; or "system".
    std::string name;

    /// Our UA server serves its events. It then publishes on that server's thread.
    bool isServed = false;
};

using BridgePtr = std::shared_ptr<const Bridge>;

struct Batch {
    BridgePtr bridge;
    Origin origin = Origin::Live;
    std::uint64_t firstSequence = 0;  ///< The site's events are numbered from 1, without gaps.
    std::span<const SiteEvent> events;
};

/// Is called on the publisher's thread, one call at a time, in the stream's order. It must return
/// quickly, and must not call the stream. It may keep events, and read them on any thread.
class Reader {
public:
    virtual ~Reader() = default;

    virtual void onEvents(const Batch& batch) = 0;

    /// Whether the events so far give all the retained conditions of this bridge. It is the first
    /// call about each bridge.
    virtual void onListKnown(const BridgePtr& /*bridge*/, bool /*isKnown*/) {}

    /// The bridge has stopped, and its conditions are gone.
    virtual void onBridgeEnded(const BridgePtr& /*bridge*/) {}
};

/// All events of the site, each once. A reader that applies them in order has each bridge's
/// retained conditions, since a condition leaves its list only by an event with Retain false.
class SiteStream {
private:
    friend class Publisher;
    friend class Subscription;

    [[nodiscard]] bool isWanted() const;

    std::mutex mutex_;
    std::vector<class Publisher*> publishers_;
    std::vector<class Subscription*> subscriptions_;
    std::uint64_t nextSequence_ = 1;
};

/// A reader's place in the stream. No call reaches the reader after its end.
class Subscription {
public:
    enum class Wants {
        Everything,  ///< Bridges keep their sources subscribed for it, and send it their lists.
        WhatPasses,  ///< It asks the bridges for what it needs in another way.
    };

    Subscription(std::shared_ptr<SiteStream> stream, Reader& reader,
                 Wants wants = Wants::Everything);
    ~Subscription();
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;

private:
    friend class SiteStream;
    friend class Publisher;

    std::shared_ptr<SiteStream> stream_;
    Reader& reader_;
    Wants wants_;
};

/// A bridge's place in the stream.
class Publisher {
public:
    /// Called with true whenever a reader that wants everything has come: the bridge then follows
    /// its source, publishes its retained conditions as Refreshed, and calls setListKnown. Called
    /// with false when the last such reader has left. The call comes on any thread, also from
    /// within the constructor, so it should only post.
    using DemandHandler = std::function<void(bool isWanted)>;

    Publisher(std::shared_ptr<SiteStream> stream, Bridge bridge, DemandHandler onDemand);
    ~Publisher();
    Publisher(const Publisher&) = delete;
    Publisher& operator=(const Publisher&) = delete;

    void publish(Origin origin, std::span<const SiteEvent> events);
    void publish(Origin origin, const SiteEvent& event) { publish(origin, {&event, 1}); }

    /// False at first, and whenever the bridge may have missed a change.
    void setListKnown(bool isKnown);

private:
    friend class Subscription;

    std::shared_ptr<SiteStream> stream_;
    BridgePtr bridge_;
    DemandHandler onDemand_;
};

}  // namespace opcbridge::stream
