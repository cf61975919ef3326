#include "bridges/ae_proxy/conditions/condition.hpp"

#include <algorithm>

#include "mapping/quality.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostSubConditions = 16;

}  // namespace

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
    report = std::move(next);
    reportTime = record.event.time;

    ae::Event& event = record.event;
    event.source = source;
    event.condition = name;
    event.cookie = cookie;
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
        settings.waitForBranches && report.enabled && (awaitsBranch || !unackedBranches.empty());
    const bool waiting = !report.acked || heldByBranch;
    const bool showAcked = !waiting && (acknowledgeable || settings.unackableAsAcked);
    record.event.ackRequired = waiting;
    record.event.newState = (report.enabled ? ae::state::enabled : 0) |
                            (report.active ? ae::state::active : 0) |
                            (showAcked ? ae::state::acked : 0);
    record.isRetained = retained = report.active || waiting;
    record.quality = unconfirmed ? UA_STATUSCODE_BADNOCOMMUNICATION : report.status();
    // Table D.5 does not list the code that 5.14.2 prescribes.
    record.event.quality =
        ua::withoutInfoBits(record.quality) == UA_STATUSCODE_BADCOMMUNICATIONERROR
            ? classic::Quality::CommFailure
            : mapping::toQuality(record.quality);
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
