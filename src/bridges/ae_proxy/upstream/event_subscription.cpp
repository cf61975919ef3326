#include "bridges/ae_proxy/upstream/event_subscription.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

constexpr ua::PublishingSettings publishing{.intervalMs = 50, .maxNotifications = 500};
constexpr std::size_t mostHeldEvents = 20'000;
constexpr std::size_t mostUnknownTypes = 10'000;
constexpr base::Millis longestHold{5'000};
constexpr base::Millis reportReviewPeriod{10'000};

// A server that is still starting may not have found its alarms yet.
bool knowsItsAlarms(const ua::LinkStatus& link) {
    return link.server.state == UA_SERVERSTATE_RUNNING || link.server.state == UA_SERVERSTATE_TEST;
}

ua::NodeId typeOf(const ua::ReceivedEvent& event) {
    return EventFields(event.fields).get<ua::NodeId>(Column::EventType);
}

}  // namespace

EventSubscription::EventSubscription(ua::Client& client, ae::Audience& audience,
                                     const Settings& settings, Nodes roots, CatalogPtr catalog,
                                     Hooks hooks)
    : audience_(audience),
      health_(*audience.settings().health),
      clock_(client.executor().clock()),
      hooks_(std::move(hooks)),
      catalog_(std::move(catalog)),
      router_(clock_),
      store_(settings.conditions, clock_, [this](const auto& record) { router_.emit(record); }),
      refresher_(client.executor(), settings.name,
                 {[this](const auto& reply) { requestRefresh(reply); }, [this] { finishRefresh(); },
                  [this] { return notifiers_.isSelecting(); },
                  [this](ua::ItemHandle item) { return notifiers_.isRoot(item); }}),
      reportReview_(client.executor()),
      holding_(client.executor()),
      subscription_(client, publishing,
                    {.events = [this](Batch events) { onEvents(std::move(events)); },
                     .outcomes = [this](const auto& outcomes) { onOutcomes(outcomes); },
                     .flow = [this](ua::Flow flow) { onFlow(flow); }}),
      notifiers_(subscription_, settings.name, std::move(roots)) {
    router_.setRemembering(notifiers_.size() > 1);
    reportReview_.repeat(reportReviewPeriod, [this] { tellUnmatchedReports(); });
}

void EventSubscription::onLink(const ua::LinkStatus& status) {
    const auto before = std::exchange(link_, status);
    store_.setEpoch(status.epoch);
    if (!status.connected) {
        isRefused_ = false;
        return refresher_.suspend();
    }
    const bool newEpoch = status.epoch != before.epoch;
    if (newEpoch) {
        unknownTypes_.clear();
        selected_.reset();
    }
    if ((newEpoch && before.connected) || (refreshSkipped_ && knowsItsAlarms(status))) {
        refresher_.demand();
    }
}

void EventSubscription::useCatalog(CatalogPtr catalog) {
    catalog_ = std::move(catalog);
    if (std::exchange(selected_, catalog_->columns) != catalog_->columns) {
        notifiers_.select(selected_);
    }
}

AreaHandles EventSubscription::acquireAreas(const Nodes& areas, bool announce,
                                            ua::ResultsReply<ua::ItemOutcome> reply) {
    auto handles = notifiers_.acquire(areas, announce ? 0 : router_.serial(), std::move(reply));
    router_.setRemembering(notifiers_.size() > 1);
    return handles;
}

void EventSubscription::releaseAreas(const AreaHandles& areas) {
    const auto unused = notifiers_.release(areas);
    if (unused.empty()) {
        return;
    }
    for (const auto area : unused) {
        refresher_.forget(area);
    }
    reviewRefresh();
    router_.setRemembering(notifiers_.size() > 1);
    for (const auto& entry : conditions().all()) {
        std::erase_if(entry.second->areas,
                      [this](ua::ItemHandle area) { return !notifiers_.sinceOf(area); });
    }
}

void EventSubscription::onOutcomes(const std::vector<ua::ItemOutcome>& outcomes) {
    for (const auto& outcome : outcomes) {
        notifiers_.onOutcome(outcome);
        if (notifiers_.isRoot(outcome.handle) || !ua::isBad(outcome.status)) {
            refresher_.demand();
        }
    }
    if (notifiers_.monitoredRoots() > 0 && isRefused_.exchange(false)) {
        health_.connected();
        refresher_.resume();
    }
}

void EventSubscription::onFlow(ua::Flow flow) {
    releaseHeld();
    switch (flow) {
        case ua::Flow::Interrupted:
            refresher_.suspend();
            store_.markUnconfirmed();
            break;
        case ua::Flow::Resumed:
            // A refresh that was pending before the break will confirm them, or clear them.
            if (!refresher_.isPending()) {
                store_.confirmAll();
            }
            refresher_.resume();
            break;
        case ua::Flow::Started:
            if (std::exchange(hasStarted_, true)) {
                tellLoss(1, "the link to the UA server was broken, and it did not keep them");
            }
            store_.markOutdated();
            refresher_.restart();
            refresher_.resume();
            break;
    }
    flush();
}

void EventSubscription::onEvents(Batch events) {
    heldEvents_ += events.size();
    held_.push_back(std::move(events));
    heldEvents_ > mostHeldEvents ? releaseHeld() : drain();
}

void EventSubscription::drain() {
    while (!held_.empty() && !holding_.isRunning()) {
        if (noteUnknownTypes(held_.front())) {
            std::for_each(held_.begin(), held_.end(),
                          [this](const Batch& batch) { noteUnknownTypes(batch); });
            holding_.start(longestHold, [this] { releaseHeld(); });
            hooks_.browseTypes([this] {
                holding_.stop();
                drain();
            });
            return;
        }
        heldEvents_ -= held_.front().size();
        process(held_.front());
        held_.pop_front();
    }
}

// Late is worse than in too general a category.
void EventSubscription::releaseHeld() {
    holding_.stop();
    heldEvents_ = 0;
    for (const auto& batch : std::exchange(held_, {})) {
        process(batch);
    }
}

bool EventSubscription::noteUnknownTypes(const Batch& events) {
    bool any = false;
    for (const auto& event : events) {
        auto type = typeOf(event);
        const auto known = catalog_->byType.find(type);
        if (!type.isNull() && (known == catalog_->byType.end() || !known->second->onServer) &&
            unknownTypes_.size() < mostUnknownTypes) {
            any = unknownTypes_.insert(std::move(type)).second || any;
        }
    }
    return any;
}

void EventSubscription::process(const Batch& events) {
    // Tags first, so that an event whose tags came with it is published only once.
    for (const auto& event : events) {
        if (notifiers_.sinceOf(event.handle) && !isMarker(event, typeOf(event))) {
            takeAreaReport(event);
        }
    }
    std::uint64_t passed = 0;
    for (const auto& event : events) {
        if (const auto type = typeOf(event);
            notifiers_.isRoot(event.handle) && !isMarker(event, type)) {
            refresher_.onEvent(event.handle);
            takeEvent(event, type);
            ++passed;
        }
    }
    health_.countPassed(passed);
    flush();
    reviewRefresh();
}

bool EventSubscription::isMarker(const ua::ReceivedEvent& event, const ua::NodeId& type) {
    // open62541's overflow event has one field, whatever was selected.
    switch (event.fields.size() < areaColumnCount ? UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE
                                                  : type.standard()) {
        case UA_NS0ID_REFRESHSTARTEVENTTYPE: refresher_.onStart(event.handle); return true;
        case UA_NS0ID_REFRESHENDEVENTTYPE: refresher_.onEnd(event.handle); return true;
        case UA_NS0ID_REFRESHREQUIREDEVENTTYPE: refresher_.restart(); return true;
        case UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE:
            tellLoss(1, "the UA server's queue overflowed");
            refresher_.restart();
            return true;
        case UA_NS0ID_BASEMODELCHANGEEVENTTYPE:
        case UA_NS0ID_GENERALMODELCHANGEEVENTTYPE: hooks_.modelChanged(); return false;
        default: return false;
    }
}

void EventSubscription::takeAreaReport(const ua::ReceivedEvent& event) {
    const AreaReport report{event.handle,
                            EventFields(event.fields).get<ua::ByteString>(Column::EventId).bytes,
                            notifiers_.sinceOf(event.handle).value_or(0)};
    const auto conditionId =
        event.fields[areaColumnCount - 1].as<ua::NodeId>().value_or(ua::NodeId());
    const auto category = catalog_->byType.find(typeOf(event));
    const bool isCondition =
        !conditionId.isNull() && (category == catalog_->byType.end() ||
                                  category->second->nature.kind == ae::EventType::Condition);
    if (Condition* const condition = isCondition ? conditions().obtain(conditionId) : nullptr) {
        store_.noteArea(*condition, report.area);
        router_.routeCondition(*condition, report);
    } else {
        router_.routeEvent(report);
    }
}

void EventSubscription::takeEvent(const ua::ReceivedEvent& event, const ua::NodeId& type) {
    const EventFields fields(event.fields);
    const CategoryPtr& category = catalog_->categoryOf(type, fields);
    const bool isCopy =
        notifiers_.rootCount() > 1 &&
        router_.isCopy(fields.get<ua::ByteString>(Column::EventId).bytes, event.handle);
    if (category->nature.kind == ae::EventType::Condition) {
        switch (store_.apply(event.fields, category,
                             {event.handle, refresher_.isRefreshing(event.handle), isCopy,
                              refresher_.isPending()})) {
            case Applied::Taken: break;
            case Applied::Withheld:
                router_.withhold(fields.get<ua::ByteString>(Column::EventId).bytes, event.handle);
                break;
            case Applied::InDoubt: refresher_.demand(); break;
            case Applied::NoRoom:
                health_.countLost(
                    1,
                    "a million alarms stand already, so a further one is passed on but not kept");
                break;
        }
    } else if (!isCopy) {
        const auto record = ProxyRecord::from(fields, category, clock_.now());
        record->values = {event.fields, *category};
        router_.emit(record);
    }
}

void EventSubscription::requestRefresh(const std::function<void(ua::Status)>& reply) {
    store_.beginRefresh();
    if (notifiers_.monitoredRoots() == 0) {
        tellRefusal(notifiers_.serverStatus());
        reply(UA_STATUSCODE_BADMONITOREDITEMIDINVALID);
    } else {
        subscription_.refreshConditions(reply);
    }
}

// A proxy that hears nothing must not pass for a plant without alarms.
void EventSubscription::tellRefusal(ua::Status status) {
    if (!ua::isBad(status) || status == ua::noLink) {
        return;
    }
    const std::string cause =
        "the UA server refuses to report its events: " + ua::statusName(status);
    health_.faulted({cause, "Look at this user's rights there, and its limits on MonitoredItems."});
    if (!isRefused_.exchange(true)) {
        tellLoss(1, cause);
        flush();
    }
}

void EventSubscription::reviewRefresh() {
    refresher_.review(notifiers_.monitoredRoots() + notifiers_.areaCount());
}

void EventSubscription::finishRefresh() {
    refreshSkipped_ = !knowsItsAlarms(link_);
    if (!refreshSkipped_) {
        store_.finishRefresh([this](ua::ItemHandle root) { return refresher_.hasEnded(root); });
        flush();
    }
}

// Where nobody knows how many, the count is 1.
void EventSubscription::tellLoss(std::uint64_t count, const std::string& why, AreaHandles areas) {
    health_.countLost(count, why);
    router_.emitLossNotice(catalog_->byId.at(serverErrorCategory),
                           "Events may have been lost: " + why, std::move(areas));
}

void EventSubscription::tellUnmatchedReports() {
    flush();
    if (const auto lost = router_.takeUnmatched(); lost.events != 0) {
        tellLoss(lost.events,
                 "the UA server reported them for an area, but not in time for the Server object. "
                 "If it never does, list that area under notifiers",
                 {lost.areas.begin(), lost.areas.end()});
        flush();
    }
}

void EventSubscription::flush() {
    if (const auto records = router_.takeRecords(); !records.empty()) {
        audience_.publish(records);
    }
}

}  // namespace opcbridge::ae_proxy
