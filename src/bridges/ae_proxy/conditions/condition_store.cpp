#include "bridges/ae_proxy/conditions/condition_store.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostBranches = 1'000;
constexpr std::size_t mostMessages = 100'000;

std::string conditionNameIn(const EventFields& fields, const CategoryInfo& category) {
    const auto name = fields.text(Column::ConditionName);
    return name.empty() ? category.category.description : std::string(name);
}

/// Whether an event names another source or condition than the record of its ConditionId does.
bool namesAnother(const EventFields& fields, const Condition& condition) {
    const auto source = fields.text(Column::SourceName);
    const std::string name(fields.text(Column::ConditionName));
    return (!source.empty() && source != condition.source) ||
           (!name.empty() && name != condition.name && !condition.name.starts_with(name + " ("));
}

// Nearly all fields of a disabled condition's event are null (Part 9, 5.5.2).
void fillGaps(ProxyRecord& record, const ProxyRecord& before, const EventFields& fields) {
    if (!fields.severity()) {
        record.event.severity = before.event.severity;
    }
    if (!fields.find<UA_LocalizedText>(Column::Message)) {
        record.event.message = before.event.message;
    }
    if (record.sourceNode.isNull()) {
        record.sourceNode = before.sourceNode;
    }
}

}  // namespace

Applied ConditionStore::apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                              const Arrival& arrival) {
    const EventFields view(fields);
    auto record = ProxyRecord::from(view, category, clock_.now());
    const auto id = view.get<ua::NodeId>(Column::ConditionId);
    Condition* const condition = id.isNull() ? nullptr : index_.obtain(id);
    if (condition == nullptr) {
        const bool isNew =
            !view.get<bool>(Column::Retain) || (id.isNull() && isNewMessage(record->eventId));
        const bool isNews = !arrival.isCopy && (isNew || !arrival.inRefresh);
        if (isNews) {
            passOn(fields, record);
        }
        return !id.isNull() ? Applied::NoRoom : isNews ? Applied::Taken : Applied::Withheld;
    }
    // A restarted server may have given this id to another condition.
    if (condition->epoch != epoch_ && !condition->name.empty() && namesAnother(view, *condition)) {
        condition->unconfirmed = false;
        condition->unackedBranches.clear();
        endAlarm(*condition);
        index_.renew(*condition);
    }
    condition->epoch = epoch_;
    condition->areasInNewEpoch = {};
    if (view.get<ua::NodeId>(Column::BranchId).isNull()) {
        return applyState(*condition, fields, std::move(record), arrival);
    }
    applyBranch(*condition, view, *record);
    return Applied::Taken;
}

Applied ConditionStore::applyState(Condition& condition, const std::vector<ua::Variant>& fields,
                                   std::shared_ptr<ProxyRecord> record, const Arrival& arrival) {
    const EventFields view(fields);
    const ProxyRecordPtr before = condition.latest;
    const bool sameEvent = before && before->eventId == record->eventId;
    // A live event may overtake its condition's older state in a refresh (Part 9, 5.5.7).
    const bool isOlder =
        record->event.time < condition.reportTime ||
        (record->event.time == condition.reportTime && record->eventId == condition.earlierEventId);
    const bool overtaken = arrival.inRefresh && condition.refresh == refresh_ && isOlder;
    if (before && !sameEvent && (overtaken || arrival.isCopy)) {
        if (arrival.isCopy || record->eventId == condition.earlierEventId) {
            return Applied::Taken;
        }
        // Or this is the live one, and its source's clock was behind. If the next refresh is no
        // clearer, a third would not be.
        const auto doubted = std::exchange(condition.doubtedInRefresh, refresh_);
        return doubted == refresh_ - 1 || doubted == refresh_ ? Applied::Taken : Applied::InDoubt;
    }
    if (before && !sameEvent && arrival.inRefresh) {
        condition.earlierEventId = before->eventId;
    }
    condition.refresh = refresh_;
    condition.outdated = false;
    condition.notifier =
        sameEvent ? std::min(condition.notifier, arrival.notifier) : arrival.notifier;
    if (before) {
        fillGaps(*record, *before, view);
    }
    const auto plainName = view.text(Column::ConditionName);
    // One that had to take a longer name tries for its own again.
    const bool renamed = !condition.retained && !plainName.empty() &&
                         !record->event.source.empty() &&
                         (plainName != condition.name || record->event.source != condition.source);
    if (condition.name.empty() || renamed) {
        index_.name(condition, record->sourceNode, record->event.source,
                    conditionNameIn(view, *record->category));
    }
    const bool wasUnconfirmed = std::exchange(condition.unconfirmed, false);
    condition.advance(*record, ConditionReport::from(view, record->category->nature), settings_,
                      wasUnconfirmed || arrival.inRefresh || arrival.mayFollowGap);
    record->values = {fields, *record->category};

    ae::Event& event = record->event;
    if ((event.changeMask & (ae::change::subCondition | ae::change::activeState)) != 0) {
        index_.noteSubCondition(event);
    }
    if (before && (before->comment != record->comment || before->event.category != event.category ||
                   (!sameEvent && before->values != record->values))) {
        event.changeMask |= ae::change::attribute;
    }
    if (before && event.changeMask == 0 && (sameEvent || arrival.inRefresh)) {
        // Nothing to tell, but the EventId or the select list may be newer.
        record->event = before->event;
        record->serial = before->serial;
        record->previous = before->previous;
        condition.latest = std::move(record);
    } else {
        publish(condition, record);
    }
    return Applied::Taken;
}

// Classic has one state for a condition, and a branch's is an older one.
void ConditionStore::applyBranch(Condition& condition, const EventFields& fields,
                                 ProxyRecord& record) {
    auto id = fields.get<ua::NodeId>(Column::BranchId);
    auto& branches = condition.unackedBranches;
    std::erase_if(branches, [&](const Branch& branch) { return branch.id == id; });
    const auto report = ConditionReport::from(fields, record.category->nature);
    if (report.retain && !report.acked && branches.size() < mostBranches) {
        branches.push_back({std::move(id), record.eventId, refresh_});
    }
    record.event.actorId =
        condition.branchAcknowledger.empty() ? report.user : condition.branchAcknowledger;
    if (branches.empty()) {
        condition.branchAcknowledger.clear();
    }
    if (condition.latest) {
        restate(condition, &record);
    }
}

bool ConditionStore::isNewMessage(const std::string& eventId) {
    if (!messages_.insert(eventId).second) {
        return false;
    }
    messagesByAge_.push_back(eventId);
    if (messagesByAge_.size() > mostMessages) {
        messages_.erase(messagesByAge_.front());
        messagesByAge_.pop_front();
    }
    return true;
}

void ConditionStore::passOn(const std::vector<ua::Variant>& fields,
                            const std::shared_ptr<ProxyRecord>& record) {
    ae::Event& event = record->event;
    event.condition = event.subCondition = conditionNameIn(EventFields(fields), *record->category);
    event.newState = ae::state::enabled | ae::state::acked;
    event.changeMask = ae::change::message;
    event.activeTime = event.time;
    record->values = {fields, *record->category};
    emit_(record);
}

void ConditionStore::noteArea(Condition& condition, ua::ItemHandle area) const {
    auto& areas = condition.areasInNewEpoch;
    if (condition.latest && condition.epoch != epoch_ &&
        std::count(areas.begin(), areas.end(), area) == 0) {
        areas.push_back(area);
    }
}

void ConditionStore::markUnconfirmed() {
    for (const auto& entry : index_.all()) {
        if (Condition& condition = *entry.second; condition.retained) {
            condition.unconfirmed = true;
            restate(condition);
        }
    }
}

void ConditionStore::confirmAll() {
    for (const auto& entry : index_.all()) {
        if (!entry.second->outdated && std::exchange(entry.second->unconfirmed, false)) {
            restate(*entry.second);
        }
    }
}

void ConditionStore::markOutdated() {
    for (const auto& entry : index_.all()) {
        entry.second->outdated = entry.second->unconfirmed;
    }
}

void ConditionStore::finishRefresh(const std::function<bool(ua::ItemHandle)>& wasRefreshed) {
    for (const auto& entry : index_.all()) {
        Condition& condition = *entry.second;
        if (!wasRefreshed(condition.notifier)) {
            continue;
        }
        std::erase_if(condition.unackedBranches,
                      [this](const Branch& branch) { return branch.refresh != refresh_; });
        if (!condition.retained) {
            continue;
        }
        condition.unconfirmed = condition.outdated = false;
        condition.refresh == refresh_ ? restate(condition) : endAlarm(condition);
    }
}

void ConditionStore::endAlarm(Condition& condition) {
    condition.lastInactive = condition.report.active ? clock_.now() : condition.lastInactive;
    condition.report.active = false;
    condition.report.acked = true;
    condition.pendingAcknowledger.clear();
    condition.branchAcknowledger.clear();
    restate(condition);
}

void ConditionStore::restate(Condition& condition, const ProxyRecord* branchEvent) {
    auto record = std::make_shared<ProxyRecord>(*condition.latest);
    ae::Event& event = record->event;
    condition.showState(*record, settings_);
    event.quality = condition.unconfirmed
                        ? classic::Quality::CommFailure
                        : condition.report.quality.value_or(classic::Quality::Good);
    event.changeMask = mapping::changeMaskOf(condition.latest->event, event);
    if (event.changeMask == 0) {
        return;
    }
    // A comm failure keeps the time, since the events that follow it may be older than it.
    if (event.changeMask != ae::change::quality) {
        event.time =
            std::max(event.time, branchEvent != nullptr ? branchEvent->event.time : clock_.now());
    }
    if (!event.isAcked()) {
        event.actorId.clear();
    } else if (branchEvent != nullptr && (event.changeMask & ae::change::ackState) != 0) {
        condition.acknowledger = event.actorId = branchEvent->event.actorId;
        condition.ackComment = record->comment = branchEvent->comment;
        condition.lastAck = event.time;
    }
    publish(condition, record);
}

void ConditionStore::publish(Condition& condition, const std::shared_ptr<ProxyRecord>& record) {
    record->areas = condition.areas;
    record->previous = std::exchange(condition.latest, record);
    emit_(record);
}

}  // namespace opcbridge::ae_proxy
