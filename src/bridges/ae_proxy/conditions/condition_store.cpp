#include "bridges/ae_proxy/conditions/condition_store.hpp"

#include <algorithm>

#include "ua/events/binary_writer.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostBranches = 1'000;
constexpr base::Millis longestWaitForBranch{1'000};

std::string conditionNameIn(const EventFields& fields, const CategoryInfo& category) {
    auto name = fields.text(Column::ConditionName);
    return name.empty() ? category.category.description : name;
}

/// Whether an event names another source or condition than the record of its ConditionId does.
bool namesAnother(const EventFields& fields, const Condition& condition) {
    const auto source = fields.text(Column::SourceName);
    const auto name = fields.text(Column::ConditionName);
    return (!source.empty() && source != condition.source) ||
           (!name.empty() && name != condition.name && !condition.name.starts_with(name + " ("));
}

// Nearly all fields of a disabled condition's event are null (Part 9, 5.5.2), and any may be Bad.
void fillGaps(ProxyRecord& record, const ProxyRecord& before, const EventFields& fields) {
    if (!fields.severity()) {
        record.event.severity = before.event.severity;
    }
    if (!fields.find<UA_LocalizedText>(Column::Message) && record.event.message.empty()) {
        record.event.message = before.event.message;
    }
    if (ua::isBad(fields.failure(Column::Comment))) {
        record.comment = before.comment;
    }
    if (record.sourceNode.isNull()) {
        record.sourceNode = before.sourceNode;
    }
    if (record.eventId.empty()) {
        record.eventId = before.eventId;
    }
}

/// Completes the change mask. Some servers fill a refresh with new EventIds, the values of the
/// moment and messages made from them, none of which is news unless events were lost.
void compareDetails(ProxyRecord& record, const ProxyRecord& before, const Arrival& arrival) {
    ae::Event& event = record.event;
    const bool isRepetition = arrival.inRefresh && !arrival.mayFollowGap;
    const bool isNewEvent =
        before.eventId != record.eventId && (!isRepetition || before.event.time != event.time);
    const auto compared = isRepetition && (event.changeMask & ~ae::change::message) == 0
                              ? EventValues::Compared::States
                              : EventValues::Compared::All;
    if (before.comment != record.comment || before.event.category != event.category ||
        (isNewEvent && record.values->differsFrom(*before.values, *record.category, compared))) {
        event.changeMask |= ae::change::attribute;
    }
    if (isRepetition && !isNewEvent && event.changeMask == ae::change::message) {
        event.changeMask = 0;
    }
}

void showAsMessage(ProxyRecord& record, const EventFields& fields) {
    ae::Event& event = record.event;
    event.condition = event.subCondition = conditionNameIn(fields, *record.category);
    event.newState = ae::state::enabled | ae::state::acked;
    event.changeMask = ae::change::message;
    event.activeTime = event.time;
}

}  // namespace

Applied ConditionStore::apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                              const Arrival& arrival) {
    const EventFields view(fields);
    const auto record = ProxyRecord::from(view, category, clock_.now());
    record->origin = arrival.origin;
    Condition* const condition =
        record->conditionId.isNull() ? nullptr : index_.obtain(record->conditionId);
    if (condition == nullptr) {
        const Applied applied = passOn(fields, record, arrival);
        return record->conditionId.isNull() ? applied : Applied::NoRoom;
    }
    // A restarted server may have given this id to another condition.
    if (condition->epoch != epoch_ && !condition->name.empty() && namesAnother(view, *condition)) {
        condition->unackedBranches.clear();
        endAlarm(*condition);
        index_.renew(*condition);
    }
    condition->epoch = epoch_;
    condition->areasInNewEpoch = {};
    ++condition->serverEvents;
    return view.isBranch() ? applyBranch(*condition, fields, record, arrival)
                           : applyState(*condition, fields, record, arrival);
}

Applied ConditionStore::passOn(const std::vector<ua::Variant>& fields, const RecordInWork& record,
                               const Arrival& arrival) {
    const EventFields view(fields);
    const bool isCondition = record->event.type == ae::EventType::Condition;
    const bool mayBeRepeated = arrival.inRefresh || view.flag(Column::Retain).value_or(false);
    // A live event must not pass for a repetition, though its server uses EventIds twice.
    const bool isKnown =
        mayBeRepeated &&
        !passedOn_.add(isCondition ? record->eventId
                                   : record->eventId + std::to_string(record->event.time.ticks) +
                                         record->event.message);
    if (arrival.isCopy || (isKnown && arrival.inRefresh)) {
        return Applied::Withheld;
    }
    if (isCondition) {
        showAsMessage(*record, view);
    } else {
        record->origin = stream::Origin::Live;
    }
    record->values = std::make_shared<EventValues>(fields);
    emit_(record);
    return Applied::Taken;
}

// A live event may overtake its condition's older state in a refresh (Part 9, 5.5.7).
std::optional<Applied> ConditionStore::dropIfStale(Condition& condition, const ProxyRecord& record,
                                                   const Arrival& arrival) const {
    if (!condition.latest || condition.latest->eventId == record.eventId || arrival.isRead) {
        return std::nullopt;
    }
    const bool wasReplaced = record.eventId == condition.earlierEventId;
    const bool isOlder = record.event.time < condition.reportTime ||
                         (record.event.time == condition.reportTime && wasReplaced);
    if (!arrival.isCopy && !(arrival.inRefresh && isRefreshed(condition) && isOlder)) {
        return std::nullopt;
    }
    if (arrival.isCopy || wasReplaced) {
        return Applied::Taken;
    }
    // Or this is the live one, and its source's clock was behind. If the next refresh is no
    // clearer, a third would not be.
    const auto doubted = std::exchange(condition.doubtedInRefresh, refresh_);
    return doubted == refresh_ - 1 || doubted == refresh_ ? Applied::Taken : Applied::InDoubt;
}

Applied ConditionStore::applyState(Condition& condition, const std::vector<ua::Variant>& fields,
                                   const RecordInWork& record, const Arrival& arrival) {
    if (const auto dropped = dropIfStale(condition, *record, arrival)) {
        return *dropped;
    }
    const EventFields view(fields);
    const ProxyRecordPtr before = condition.latest;
    const bool sameEvent = before && before->eventId == record->eventId;
    const bool wasRefreshed = std::exchange(condition.refresh, refresh_) == refresh_;
    if (before && !sameEvent && (arrival.inRefresh || !wasRefreshed)) {
        condition.earlierEventId = before->eventId;
    }
    if (!arrival.isRead) {
        condition.notifier =
            sameEvent ? std::min(condition.notifier, arrival.notifier) : arrival.notifier;
    }
    if (before) {
        fillGaps(*record, *before, view);
    }
    name(condition, view, *record);
    auto next =
        ConditionReport::from(view, record->category->nature, before ? &condition.report : nullptr);
    expectBranch(condition, next, arrival);
    condition.unlistedSince =
        !next.retain && next.needsAttention() ? std::optional(clock_.instant()) : std::nullopt;
    condition.outdated = false;
    const bool wasUnconfirmed = std::exchange(condition.unconfirmed, false);
    const bool wasRetained = condition.retained;
    condition.advance(*record, std::move(next), settings_,
                      wasUnconfirmed || arrival.inRefresh || arrival.mayFollowGap);
    record->values = std::make_shared<EventValues>(fields, before ? before->values.get() : nullptr);

    ae::Event& event = record->event;
    if ((event.changeMask & (ae::change::subCondition | ae::change::activeState)) != 0) {
        index_.noteSubCondition(event);
    }
    if (before) {
        compareDetails(*record, *before, arrival);
    }
    if (before && event.changeMask == 0 && (sameEvent || arrival.inRefresh)) {
        // Nothing to tell, but the EventId or the select list may be newer.
        if (!sameEvent || *record->values != *before->values) {
            const auto updated = std::make_shared<ProxyRecord>(*before);
            updated->category = record->category;
            updated->eventId = record->eventId;
            updated->values = record->values;
            condition.latest = updated;
        }
        return Applied::Taken;
    }
    if (sameEvent) {
        giveOwnEventId(*record);
    }
    publish(condition, record);
    const bool isCorrection = arrival.inRefresh && (!wasRefreshed || arrival.isRead) &&
                              (wasRetained || condition.retained);
    return isCorrection ? Applied::Corrected : Applied::Taken;
}

void ConditionStore::name(Condition& condition, const EventFields& fields,
                          const ProxyRecord& record) {
    const std::string& source = record.event.source;
    // One that had to take a longer name tries for its own again.
    const auto plainName = condition.retained ? "" : fields.text(Column::ConditionName);
    const bool isRenamed = !plainName.empty() && !source.empty() &&
                           (plainName != condition.name || source != condition.source);
    if (condition.name.empty() || isRenamed) {
        index_.name(condition, record.sourceNode, source,
                    conditionNameIn(fields, *record.category));
    }
}

// The event that makes the current state inactive and acknowledged comes before that of the branch
// (Part 9, Table B.2). The alarm must not leave the operator's list between the two.
void ConditionStore::expectBranch(Condition& condition, const ConditionReport& next,
                                  const Arrival& arrival) {
    const bool clearsUnacked = condition.latest && condition.report.active &&
                               !condition.report.acked && !next.needsAttention() && next.retain &&
                               condition.pendingAcknowledger.empty() && !arrival.inRefresh;
    condition.awaitsBranch = settings_.waitForBranches && (clearsUnacked || arrival.branchFollows);
    if (condition.awaitsBranch) {
        awaitingBranches_.emplace_back(clock_.instant(), condition.id);
    }
}

void ConditionStore::endWaitsForBranches() {
    const auto oldest = clock_.instant() - longestWaitForBranch;
    for (; !awaitingBranches_.empty() && awaitingBranches_.front().first <= oldest;
         awaitingBranches_.pop_front()) {
        Condition* const condition = index_.find(awaitingBranches_.front().second);
        if (condition != nullptr && std::exchange(condition->awaitsBranch, false)) {
            restate(*condition);
        }
    }
}

// Classic has one state for a condition, and a branch's is an older one.
Applied ConditionStore::applyBranch(Condition& condition, const std::vector<ua::Variant>& fields,
                                    const RecordInWork& record, const Arrival& arrival) {
    const EventFields view(fields);
    auto id = view.get<ua::NodeId>(Column::BranchId);
    auto& branches = condition.unackedBranches;
    const bool wasUnacked =
        std::erase_if(branches, [&](const Branch& branch) { return branch.id == id; }) != 0;
    const ConditionReport last{.acked = !wasUnacked && condition.latest,
                               .hasAckedState = wasUnacked};
    const auto report = ConditionReport::from(view, record->category->nature, &last);
    if (report.retain && !report.acked && branches.size() < mostBranches) {
        branches.push_back({std::move(id), record->eventId, refresh_});
    }
    condition.awaitsBranch = false;
    record->event.actorId =
        condition.branchAcknowledger.empty() ? report.user : condition.branchAcknowledger;
    if (branches.empty()) {
        condition.branchAcknowledger.clear();
    }
    record->values = std::make_shared<EventValues>(fields);
    if (!arrival.isCopy && (passedOn_.add(record->eventId) || !arrival.inRefresh)) {
        const auto forStream = std::make_shared<ProxyRecord>(*record);
        showAsMessage(*forStream, view);
        forStream->isBranch = true;
        forStream->event.cookie = condition.cookie;
        emit_(forStream);
    }

    bool hasChanged = false;
    if (condition.latest) {
        hasChanged = restate(condition, record.get());
    } else if (settings_.waitForBranches && !branches.empty()) {
        // A refresh need not list a current state that is not retained.
        name(condition, view, *record);
        condition.notifier = arrival.notifier;
        condition.advance(*record, {.active = false, .retain = false, .quality = report.quality},
                          settings_, true);
        condition.reportTime = {};
        giveOwnEventId(*record);
        record->eventId.clear();
        publish(condition, record);
        hasChanged = true;
    }
    return hasChanged && arrival.inRefresh ? Applied::Corrected : Applied::Taken;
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

bool ConditionStore::dropUnlistedBranches(Condition& condition) {
    return std::erase_if(condition.unackedBranches,
                         [this](const Branch& branch) { return branch.refresh != refresh_; }) !=
               0 &&
           restate(condition);
}

bool ConditionStore::dropBranch(Condition& condition, const std::string& eventId) {
    return std::erase_if(condition.unackedBranches,
                         [&](const Branch& branch) { return branch.eventId == eventId; }) != 0 &&
           restate(condition);
}

bool ConditionStore::endAlarm(Condition& condition) {
    ConditionReport& report = condition.report;
    condition.lastInactive = report.active ? clock_.now() : condition.lastInactive;
    report.active = report.retain = false;
    report.acked = true;
    report.failure = UA_STATUSCODE_GOOD;
    condition.unconfirmed = condition.outdated = condition.awaitsBranch = false;
    condition.unlistedSince.reset();
    condition.pendingAcknowledger.clear();
    condition.branchAcknowledger.clear();
    return restate(condition);
}

bool ConditionStore::setConfirmed(Condition& condition, bool isConfirmed) {
    condition.outdated = !isConfirmed;
    return std::exchange(condition.unconfirmed, !isConfirmed) == isConfirmed && restate(condition);
}

bool ConditionStore::restate(Condition& condition, const ProxyRecord* branchEvent) {
    const auto record = std::make_shared<ProxyRecord>(*condition.latest);
    ae::Event& event = record->event;
    condition.showState(*record, settings_);
    event.changeMask = mapping::changeMaskOf(condition.latest->event, event);
    if (event.changeMask == 0) {
        return false;
    }
    // A comm failure keeps the time, since the events that follow it may be older than it.
    const bool isQualityAlone = event.changeMask == ae::change::quality;
    if (!isQualityAlone) {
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
    record->origin = branchEvent != nullptr ? branchEvent->origin
                     : isQualityAlone       ? stream::Origin::Live
                                            : stream::Origin::Recovered;
    giveOwnEventId(*record);
    publish(condition, record);
    return true;
}

void ConditionStore::giveOwnEventId(ProxyRecord& record) {
    ua::BinaryWriter id;
    id.write(clock_.now().ticks);
    id.write(++ownEvents_);
    record.ownEventId = record.eventId + std::string(id.bytes());
}

void ConditionStore::publish(Condition& condition, const RecordInWork& record) {
    record->isBulk =
        record->origin != stream::Origin::Live || record->event.changeMask == ae::change::quality;
    record->areas = condition.areas;
    record->previous = std::exchange(condition.latest, record);
    emit_(record);
}

}  // namespace opcbridge::ae_proxy
