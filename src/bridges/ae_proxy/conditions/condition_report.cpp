#include "bridges/ae_proxy/conditions/condition_report.hpp"

#include <algorithm>

namespace opcbridge::ae_proxy {
namespace {

std::string subConditionIn(const EventFields& fields) {
    // A state without sub-states repeats its own name, "Active".
    if (auto effective = fields.text(Column::EffectiveName);
        !effective.empty() && effective != fields.text(Column::ActiveText)) {
        return effective;
    }
    for (const auto& [column, name] :
         {std::pair{Column::HighHigh, "HighHigh"}, std::pair{Column::LowLow, "LowLow"},
          std::pair{Column::High, "High"}, std::pair{Column::Low, "Low"}}) {
        if (fields.flag(column).value_or(false)) {
            return name;
        }
    }
    return fields.text(Column::LimitState);
}

ua::Status firstFailure(const EventFields& fields, std::initializer_list<Column> columns) {
    for (const Column column : columns) {
        if (const ua::Status status = fields.failure(column); ua::isBad(status)) {
            return status;
        }
    }
    return UA_STATUSCODE_GOOD;
}

ua::Status stateFailure(const EventFields& fields, const mapping::EventNature& nature) {
    using enum Column;
    return nature.isAlarm ? firstFailure(fields, {Active, ActiveText, Acked, Enabled, Retain})
           : nature.isAcknowledgeable ? firstFailure(fields, {Acked, Enabled, Retain})
                                      : firstFailure(fields, {Enabled, Retain});
}

bool isActive(const EventFields& fields, const ConditionReport& next, const ConditionReport* last) {
    if (const auto stated = fields.flag(Column::Active)) {
        return *stated;
    }
    const bool keepsLast =
        last != nullptr && (ua::isBad(next.failure) || (next.retain && last->hasActiveState));
    return keepsLast ? last->active : next.retain;
}

bool isAcked(const EventFields& fields, const ConditionReport& next, const ConditionReport* last) {
    const auto stated = fields.flag(Column::Acked);
    const bool wasAcked = last == nullptr || last->acked;
    // Many servers leave AckedState false in a condition that has never been active.
    if (!next.retain && !next.active) {
        return wasAcked || stated.value_or(!ua::isBad(next.failure));
    }
    const bool keepsLast = last != nullptr && (last->active || !next.active) &&
                           (ua::isBad(next.failure) || last->hasAckedState);
    return stated.value_or(keepsLast && wasAcked);
}

void readSubState(const EventFields& fields, ConditionReport& next, const ConditionReport* last) {
    using enum Column;
    next.subCondition = subConditionIn(fields);
    next.transitionTime = fields.get<base::Time>(ActiveTime);
    next.enteredTime = std::max({next.transitionTime, fields.get<base::Time>(EffectiveTime),
                                 fields.get<base::Time>(LimitTime)});
    if (last == nullptr || last->active != next.active) {
        return;
    }
    const bool isWithheld =
        ua::isBad(next.failure) ||
        ua::isBad(firstFailure(fields, {EffectiveName, LimitState, HighHigh, LowLow, High, Low}));
    if (isWithheld || (next.subCondition.empty() && !fields.flag(Active))) {
        next.subCondition = last->subCondition;
    }
    if (isWithheld || !next.transitionTime.isSet()) {
        next.transitionTime = last->transitionTime;
    }
}

}  // namespace

ConditionReport ConditionReport::from(const EventFields& fields, const mapping::EventNature& nature,
                                      const ConditionReport* last) {
    ConditionReport next;
    if (last != nullptr) {
        next.hasActiveState = last->hasActiveState;
        next.hasAckedState = last->hasAckedState;
        next.quality = last->quality;
    }
    next.failure = stateFailure(fields, nature);
    const bool hasFailed = ua::isBad(next.failure);
    const auto retain = fields.flag(Column::Retain);
    next.enabled =
        fields.flag(Column::Enabled)
            .value_or(last == nullptr || last->enabled || (!hasFailed && retain.value_or(false)));
    next.retain = next.enabled && retain.value_or(!hasFailed || last == nullptr || last->retain);
    if (const auto quality = fields.find<ua::StatusValue>(Column::Quality);
        quality && next.enabled && !hasFailed) {
        next.quality = quality->code;
    }

    // Here the server says why Retain is false, so the fields do not disagree.
    const bool isHidden =
        !next.enabled || (!next.retain && fields.flag(Column::SuppressedOrShelved).value_or(false));
    next.active = !isHidden && (nature.isAlarm ? isActive(fields, next, last) : next.retain);
    next.acked = isHidden || !nature.isAcknowledgeable || isAcked(fields, next, last);
    next.hasActiveState = next.hasActiveState || fields.flag(Column::Active).has_value();
    next.hasAckedState = next.hasAckedState || fields.flag(Column::Acked).has_value();
    if (!next.enabled) {
        next.failure = UA_STATUSCODE_GOOD;
    }
    if (nature.isAcknowledgeable && fields.flag(Column::Acked).value_or(true)) {
        next.user = fields.text(Column::ConditionUser);
    }
    readSubState(fields, next, last);
    return next;
}

}  // namespace opcbridge::ae_proxy
