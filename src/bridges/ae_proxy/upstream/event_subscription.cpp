#include "bridges/ae_proxy/upstream/event_subscription.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

constexpr ua::PublishingSettings publishing{.intervalMs = 50, .maxNotifications = 500};
constexpr std::size_t mostHeldEvents = 20'000;
constexpr std::size_t mostUnknownTypes = 10'000;
constexpr base::Millis longestHold{5'000};
constexpr base::Millis reportReviewPeriod{10'000};

ua::NodeId typeOf(const ua::ReceivedEvent& event) {
    return EventFields(event.fields).get<ua::NodeId>(Column::EventType);
}

/// The events whose condition's next event in this batch is that of an unacknowledged branch.
std::unordered_set<const ua::ReceivedEvent*> followedByBranch(
    const std::vector<ua::ReceivedEvent>& events, const Notifiers& notifiers) {
    std::unordered_set<const ua::ReceivedEvent*> followed;
    std::unordered_set<ua::NodeId> branched;
    for (auto event = events.rbegin(); event != events.rend(); ++event) {
        const EventFields fields(event->fields);
        if (!notifiers.isRoot(event->handle)) {
            continue;
        }
        if (!fields.isBranch()) {
            if (!branched.empty() &&
                branched.erase(fields.get<ua::NodeId>(Column::ConditionId)) != 0) {
                followed.insert(&*event);
            }
        } else if (fields.flag(Column::Acked) == false && fields.flag(Column::Retain) != false) {
            branched.insert(fields.get<ua::NodeId>(Column::ConditionId));
        }
    }
    return followed;
}

bool isRecordOfRefreshCall(const EventFields& fields, const CategoryInfo& category) {
    return category.nature.kind == ae::EventType::Tracking &&
           fields.at(category.columnOf(ua::Field::MethodId)).as<ua::NodeId>() ==
               ua::NodeId(UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH);
}

}  // namespace

EventSubscription::EventSubscription(ua::Client& client, ae::Subscribers& subscribers,
                                     std::shared_ptr<stream::SiteStream> stream,
                                     const Settings& settings, Nodes roots, CatalogPtr catalog,
                                     Hooks hooks)
    : subscribers_(subscribers),
      health_(*subscribers.settings().health),
      hooks_(std::move(hooks)),
      catalog_(std::move(catalog)),
      router_(client.executor().clock()),
      store_(settings.conditions, client.executor().clock(),
             [this](const auto& record) { router_.emit(record); }),
      stream_(std::move(stream), settings.name, client.executor(), store_.index()),
      reportReview_(client.executor()),
      holding_(client.executor()),
      subscription_(client, publishing,
                    {.events = [this](Batch events) { onEvents(std::move(events)); },
                     .outcomes = [this](const auto& outcomes) { onOutcomes(outcomes); },
                     .flow = [this](ua::Flow flow) { onFlow(flow); }}),
      notifiers_(subscription_, settings.name, std::move(roots)),
      synchronizer_(client, store_, notifiers_, health_, settings.auditInterval,
                    {.refresh = [this](const auto& reply) { requestRefresh(reply); },
                     .browseConditions = hooks_.browseConditions,
                     .catalog = [this] { return catalog_; },
                     .flush = [this] { flush(); },
                     .listKnown = [this](bool isKnown) { stream_.setListKnown(isKnown); }}) {
    router_.setRemembering(notifiers_.size() > 1);
    reportReview_.repeat(reportReviewPeriod, [this] { tellUnmatchedReports(); });
}

void EventSubscription::onLink(const ua::LinkStatus& status) {
    if (!status.connected) {
        isRefused_ = false;
    } else if (std::exchange(epoch_, status.epoch) != status.epoch) {
        unknownTypes_.clear();
        notifiers_.onNewServer();
    }
    synchronizer_.onLink(status);
}

void EventSubscription::useCatalog(CatalogPtr catalog) {
    catalog_ = std::move(catalog);
    notifiers_.select(catalog_->columns);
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
        synchronizer_.onItemRemoved(area);
    }
    synchronizer_.onBatchEnded();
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
            synchronizer_.onItemChanged();
        }
    }
    if (notifiers_.monitoredRoots() > 0 && isRefused_.exchange(false)) {
        health_.connected();
        synchronizer_.onRefusalEnded();
    }
}

void EventSubscription::onFlow(ua::Flow flow) {
    releaseHeld();
    if (flow == ua::Flow::Started && std::exchange(hasStarted_, true)) {
        tellLoss(1, "the link to the UA server was broken, and it did not keep them");
    }
    synchronizer_.onFlow(flow);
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
    // The areas' reports first, so that an event whose reports came with it is published only once.
    for (const auto& event : events) {
        if (notifiers_.sinceOf(event.handle) && !isMarker(event, typeOf(event))) {
            takeAreaReport(event);
        }
    }
    const auto followed = followedByBranch(events, notifiers_);
    for (const auto& event : events) {
        if (const auto type = typeOf(event);
            notifiers_.isRoot(event.handle) && !isMarker(event, type)) {
            takeEvent(event, type, followed.contains(&event));
        }
    }
    flush();
    synchronizer_.onBatchEnded();
}

bool EventSubscription::isMarker(const ua::ReceivedEvent& event, const ua::NodeId& type) {
    // open62541's overflow event has one field, whatever was selected.
    switch (event.fields.size() < areaColumnCount ? UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE
                                                  : type.standard()) {
        case UA_NS0ID_REFRESHSTARTEVENTTYPE:
            synchronizer_.onRefreshStart(event.handle,
                                         EventFields(event.fields).get<base::Time>(Column::Time));
            return true;
        case UA_NS0ID_REFRESHENDEVENTTYPE: synchronizer_.onRefreshEnd(event.handle); return true;
        case UA_NS0ID_REFRESHREQUIREDEVENTTYPE: synchronizer_.onGap(); return true;
        case UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE:
            tellLoss(1, "the UA server's queue overflowed");
            synchronizer_.onGap();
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

void EventSubscription::takeEvent(const ua::ReceivedEvent& event, const ua::NodeId& type,
                                  bool branchFollows) {
    const EventFields fields(event.fields);
    const CategoryPtr& category = catalog_->categoryOf(type, fields);
    const auto eventId = [&] { return fields.get<ua::ByteString>(Column::EventId).bytes; };
    if (synchronizer_.isAuditing() && isRecordOfRefreshCall(fields, *category)) {
        return router_.withhold(eventId(), event.handle);
    }
    const Applied applied = synchronizer_.apply(
        event.fields, category,
        {.notifier = event.handle,
         .isCopy = notifiers_.rootCount() > 1 && router_.isCopy(eventId(), event.handle),
         .branchFollows = branchFollows});
    if (applied == Applied::Withheld) {
        router_.withhold(eventId(), event.handle);
    } else if (applied == Applied::NoRoom) {
        health_.countLost(
            1, "a million alarms are retained already, so a further one is passed on but not kept");
    }
}

void EventSubscription::requestRefresh(const std::function<void(ua::Status)>& reply) {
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
    const auto records = router_.takeRecords();
    std::vector<ae::RecordPtr> forClients;
    std::copy_if(records.begin(), records.end(), std::back_inserter(forClients),
                 [](const ProxyRecordPtr& record) { return !record->isBranch; });
    if (!forClients.empty()) {
        subscribers_.publish(forClients);
    }
    stream_.write(records);
}

}  // namespace opcbridge::ae_proxy
