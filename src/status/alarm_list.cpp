#include "status/alarm_list.hpp"

#include <algorithm>

namespace opcbridge::status {

AlarmList::AlarmList(std::shared_ptr<stream::SiteStream> stream, const base::Clock& clock,
                     IsRepeater isRepeater)
    : clock_(clock),
      start_(clock.instant()),
      isRepeater_(std::move(isRepeater)),
      rates_(clock),
      subscription_(std::move(stream), *this) {}

AlarmSummary AlarmList::summary() {
    const std::lock_guard lock(mutex_);
    AlarmSummary summary{.unknown = unknown(),
                         .raised = rates_.total(),
                         .lastTenMinutes = rates_.lastTenMinutes(),
                         .periods = rates_.periods(),
                         .mostFrequent = frequent_.ranking(hour())};
    for (const BridgeAlarms& each : bridges_) {
        summary.counts.retained += each.table.counts().retained;
        summary.counts.unacknowledged += each.table.counts().unacknowledged;
        summary.counts.hidden += each.table.counts().hidden;
    }
    return summary;
}

AlarmView AlarmList::view() {
    const std::lock_guard lock(mutex_);
    AlarmView view{.unknown = unknown()};
    for (BridgeAlarms& each : bridges_) {
        view.bridges.push_back(each.bridge);
        each.table.share(view.blocks);
    }
    return view;
}

std::optional<Alarm> AlarmList::BridgeAlarms::apply(const AlarmKey& key, const ua::EventPtr& event,
                                                    stream::Origin origin) {
    const Alarm normal{.key = key, .bridge = bridge.get()};
    const Alarm* const stored = table.find(key);
    const Alarm& before = stored != nullptr ? *stored : normal;
    Alarm alarm = before;
    alarm.update(event);

    // Until the list has been known once, an alarm that is new to us may be days old.
    const bool isLiveChange = origin == stream::Origin::Live && alarm.since == alarm.time();
    const bool canBeNew = hasBeenKnown || stored != nullptr ||
                          (alarm.isActive && (isLiveChange || alarm.since > started));
    auto raised = canBeNew && alarm.isRaisedSince(before) ? std::optional(alarm) : std::nullopt;
    if (stored != nullptr || alarm.isRetained) {
        table.store(std::move(alarm));
    }
    return raised;
}

void AlarmList::onEvents(const stream::Batch& batch) {
    const std::lock_guard lock(mutex_);
    const auto alarms = find(batch.bridge);
    if (alarms == bridges_.end()) {
        return;
    }
    const std::int64_t now = hour();
    std::uint32_t count = 0;
    for (const stream::SiteEvent& each : batch.events) {
        if (!each.event->type().isA(UA_NS0ID_CONDITIONTYPE)) {
            continue;
        }
        const AlarmKey key = keys_.of(*batch.bridge, *each.event);
        if (const auto raised = alarms->apply(key, each.event, batch.origin)) {
            frequent_.add(batch.bridge, *raised, now);
            ++count;
        }
    }
    if (count > 0) {
        rates_.add(count);
    }
}

void AlarmList::onListKnown(const stream::BridgePtr& bridge, bool isKnown) {
    const std::lock_guard lock(mutex_);
    auto alarms = find(bridge);
    if (alarms == bridges_.end()) {
        if (isRepeater_ && isRepeater_(*bridge)) {
            return;
        }
        alarms = bridges_.insert(bridges_.end(), {.bridge = bridge, .started = clock_.now()});
    }
    alarms->isKnown = isKnown;
    alarms->hasBeenKnown = alarms->hasBeenKnown || isKnown;
}

void AlarmList::onBridgeEnded(const stream::BridgePtr& bridge) {
    const std::lock_guard lock(mutex_);
    bridges_.remove_if([&](const BridgeAlarms& each) { return each.bridge == bridge; });
}

std::list<AlarmList::BridgeAlarms>::iterator AlarmList::find(const stream::BridgePtr& bridge) {
    return std::find_if(bridges_.begin(), bridges_.end(),
                        [&](const BridgeAlarms& each) { return each.bridge == bridge; });
}

std::vector<stream::BridgePtr> AlarmList::unknown() const {
    std::vector<stream::BridgePtr> unknown;
    for (const BridgeAlarms& each : bridges_) {
        if (!each.isKnown) {
            unknown.push_back(each.bridge);
        }
    }
    return unknown;
}

std::int64_t AlarmList::hour() const {
    return (clock_.instant() - start_) / std::chrono::hours{1};
}

}  // namespace opcbridge::status
