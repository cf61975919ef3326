#pragma once

#include <deque>
#include <unordered_set>

#include "base/health.hpp"
#include "ua/events/event_filter.hpp"
#include "ua/host/event_hub.hpp"
#include "ua/server/monitored_item.hpp"

namespace opcbridge::ua {

/// A MonitoredItem for events.
///
/// Its queue's size bounds the live events. Markers are never dropped, and a refresh waits beside
/// the queue and is handed out as the client asks, so neither can overflow it. Nor do the
/// events that a bridge makes for all its alarms at once, when it loses or regains its source.
class EventItem final : public MonitoredItem, private EventListener {
public:
    struct Context {
        EventHub& hub;
        const EventTypeLookup& types;
        base::Health& health;
        std::unordered_set<const EventItem*> items;
    };

    EventItem(Context& context, NodeId notifier, Language language);
    ~EventItem() override;

    Revised configure(const UA_MonitoringParameters& parameters,
                      UA_TimestampsToReturn times) override;
    bool drain(MessageBuilder& message) override;
    [[nodiscard]] bool hasNotifications() const override;

    /// `ready` is called when events flow as the mode says.
    void setMode(UA_MonitoringMode mode, base::Task ready);

    /// Part 9, 5.5.7. All items of one refresh get the same two markers.
    void refresh(const EventPtr& start, EventPtr end);
    [[nodiscard]] bool isRefreshing() const { return refresh_ != nullptr; }

    [[nodiscard]] std::size_t queued() const { return liveCount_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }

private:
    enum class Kind : std::uint8_t {
        Live,
        Recovered,
        Overflow,
        RefreshStart,
        RefreshEnd,
        RefreshRequired
    };

    struct Entry {
        EventPtr event;  ///< Null for Recovered, which means the next run in recovered_.
        Kind kind;
    };

    struct Refresh {
        EventPtr end;  ///< Null once it is queued.
        std::deque<EventPtr> waiting;
        std::unordered_set<std::string> superseded;
        bool hasAllSources = false;
    };

    void onEvents(std::span<const EventPtr> events, stream::Origin origin) override;
    void onRefreshRequired(const EventPtr& event) override;

    [[nodiscard]] bool accepts(const Event& event);
    void queueRecovered(std::span<const EventPtr> events);
    void dropSurplus();
    void noteLoss(const std::deque<Entry>::iterator& place);
    void queueDueMarkers();
    [[nodiscard]] bool isRefreshRequiredDue() const;
    [[nodiscard]] bool isRefreshEndDue() const;
    bool drainQueue(MessageBuilder& message);
    bool drainRecovered(MessageBuilder& message);
    void drainRefresh(MessageBuilder& message);
    bool write(const Event& event, MessageBuilder& message);

    Context& context_;
    NodeId notifier_;
    std::optional<EventFilter> filter_;
    std::size_t capacity_ = 0;
    bool discardOldest_ = true;
    std::deque<Entry> queue_;
    std::size_t liveCount_ = 0;
    std::deque<std::deque<EventPtr>> recovered_;
    std::size_t recoveredCount_ = 0;
    std::shared_ptr<Refresh> refresh_;
    EventPtr refreshRequired_;  ///< Held back until the client can act on it.
};

}  // namespace opcbridge::ua
