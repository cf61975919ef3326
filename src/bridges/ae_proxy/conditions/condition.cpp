#include "bridges/ae_proxy/conditions/condition.hpp"

#include <algorithm>

#include "mapping/quality.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostSubConditions = 16;

std::string_view subConditionIn(const EventFields& fields) {
    // A state without sub-states repeats its own name, "Active".
    const auto effective = fields.text(Column::EffectiveName);
    if (!effective.empty() && effective != fields.text(Column::ActiveText)) {
        return effective;
    }
    for (const auto& [column, name] :
         {std::pair{Column::HighHigh, "HighHigh"}, std::pair{Column::LowLow, "LowLow"},
          std::pair{Column::High, "High"}, std::pair{Column::Low, "Low"}}) {
        if (fields.get<bool>(column)) {
            return name;
        }
    }
    return fields.text(Column::LimitState);
}

}  // namespace

ConditionReport ConditionReport::from(const EventFields& fields,
                                      const mapping::EventNature& nature) {
    ConditionReport report;
    report.enabled = fields.find<bool>(Column::Enabled).value_or(true);
    report.retain = report.enabled && fields.find<bool>(Column::Retain).value_or(true);
    // No event need follow the one that ends Retain (Part 9, 5.5.2), so that one must take the
    // condition off a Classic client's list, whatever its states say.
    report.active =
        report.retain && (!nature.isAlarm || fields.find<bool>(Column::Active).value_or(true));
    report.acked = !report.retain || !nature.isAcknowledgeable || fields.get<bool>(Column::Acked);
    if (const auto status = fields.find<ua::StatusValue>(Column::Quality);
        status && report.enabled) {
        report.quality = mapping::toQuality(status->code);
    }
    report.subCondition = subConditionIn(fields);
    if (nature.isAcknowledgeable && fields.find<bool>(Column::Acked).value_or(true)) {
        report.user = fields.text(Column::ConditionUser);
    }
    report.transitionTime = fields.get<base::Time>(Column::ActiveTime);
    report.enteredTime =
        std::max({report.transitionTime, fields.get<base::Time>(Column::EffectiveTime),
                  fields.get<base::Time>(Column::LimitTime)});
    return report;
}

void Condition::advance(ProxyRecord& record, ConditionReport next,
                        const ConditionSettings& settings, bool resumed) {
    static const ae::Event idle{.newState = ae::state::enabled | ae::state::acked,
                                .quality = classic::Quality::Good};
    const ae::Event& before = latest ? latest->event : idle;
    const bool wasActive = latest && report.active;
    const bool wasAcked = !latest || report.acked;
    const bool cameAgain =
        resumed && report.transitionTime.isSet() && next.transitionTime > report.transitionTime;
    const bool isAlarm = record.category->nature.isAlarm;
    const bool cameAndWent =
        latest && !wasActive && !next.active && !next.acked && (wasAcked || cameAgain);
    const bool activated = cameAndWent || (next.active && (!wasActive || cameAgain));
    next.quality = next.quality ? next.quality : report.quality;
    report = std::move(next);
    reportTime = record.event.time;

    ae::Event& event = record.event;
    event.source = source;
    event.condition = name;
    event.cookie = cookie;
    event.quality = report.quality.value_or(classic::Quality::Good);
    event.subCondition = !report.active && latest                        ? before.subCondition
                         : report.active && !report.subCondition.empty() ? report.subCondition
                                                                         : name;
    showState(record, settings);

    // It is part of the key for an ack, so each state that wants one of its own gets a later time.
    const bool wantsNewAck = (!isAlarm || resumed) && wasAcked && !report.acked;
    event.activeTime = before.activeTime;
    if (!latest || activated || wantsNewAck || event.subCondition != before.subCondition) {
        event.activeTime = report.enteredTime > before.activeTime ? report.enteredTime : event.time;
        // A coarse clock must bring no earlier key back, but one that was set back is followed.
        if (latest && event.activeTime <= before.activeTime &&
            event.activeTime + std::chrono::seconds{1} > before.activeTime) {
            event.activeTime = before.activeTime + base::Ticks{1};
        }
    }
    if (activated) {
        lastActive =
            report.transitionTime > before.activeTime ? report.transitionTime : event.activeTime;
    }
    if (cameAndWent || (wasActive && !report.active)) {
        lastInactive = event.time;
    }

    if (report.acked && report.enabled && (!wasAcked || !latest)) {
        event.actorId =
            pendingAcknowledger.empty() ? report.user : std::exchange(pendingAcknowledger, {});
        if (!wasAcked || !event.actorId.empty()) {
            acknowledger = event.actorId;
            ackComment = record.comment;
            lastAck = wasAcked ? lastAck : event.time;
        }
    } else if (event.isAcked() && !activated) {
        event.actorId = before.actorId;
    }
    if (event.ackRequired) {
        event.actorId.clear();
    }
    if (activated || !report.enabled) {
        pendingAcknowledger.clear();
    }

    event.changeMask =
        mapping::changeMaskOf(before, event) | (activated ? ae::change::activeState : 0);
    noteSubCondition(event);
}

void Condition::showState(ProxyRecord& record, const ConditionSettings& settings) {
    const bool acknowledgeable = record.category->nature.isAcknowledgeable;
    const bool heldByBranch =
        settings.waitForBranches && report.enabled && !unackedBranches.empty();
    const bool waiting = !report.acked || heldByBranch;
    const bool showAcked = !waiting && (acknowledgeable || settings.unackableAsAcked);
    record.event.ackRequired = waiting;
    record.event.newState = (report.enabled ? ae::state::enabled : 0) |
                            (report.active ? ae::state::active : 0) |
                            (showAcked ? ae::state::acked : 0);
    retained = report.active || waiting;
}

void Condition::noteSubCondition(const ae::Event& event) {
    if (!event.isActive()) {
        return;
    }
    auto known = std::find_if(subConditions.begin(), subConditions.end(),
                              [&](const auto& each) { return each.name == event.subCondition; });
    if (known == subConditions.end()) {
        if (subConditions.size() == mostSubConditions) {
            subConditions.erase(subConditions.begin());
        }
        known = subConditions.insert(subConditions.end(), {event.subCondition});
    }
    known->severity = event.severity;
    known->description = event.message;
}

ae::ConditionState Condition::state(const std::vector<ae::AttributeId>& ids) const {
    const ae::Event& event = latest->event;
    ae::ConditionState result{.state = event.newState,
                              .quality = event.quality,
                              .lastAckTime = lastAck,
                              .subConditionLastActive = event.activeTime,
                              .conditionLastActive = lastActive,
                              .conditionLastInactive = lastInactive,
                              .acknowledgerId = acknowledger,
                              .comment = ackComment,
                              .subConditions = subConditions};
    if (event.isActive()) {
        result.activeSubCondition = {event.subCondition, "", event.severity, event.message};
    }
    if (subConditions.empty()) {
        result.subConditions.push_back({event.subCondition, "", event.severity, event.message});
    }
    for (const auto attribute : ids) {
        const bool fits = latest->category->find(attribute) != nullptr;
        result.attributes.push_back(fits ? latest->attribute(attribute) : classic::Value());
        result.attributeResults.push_back(fits ? classic::Result::Ok : classic::Result::Fail);
    }
    return result;
}

}  // namespace opcbridge::ae_proxy
