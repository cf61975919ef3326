#include "bridges/alarm_server/alarm_event.hpp"

#include <algorithm>

#include "alarms/message.hpp"
#include "bridges/alarm_server/members.hpp"
#include "bridges/alarm_server/vocabulary.hpp"
#include "ua/events/state_names.hpp"

namespace opcbridge::alarm_server {
namespace {

using ua::Field;
using ua::FieldValue;

constexpr int distance(Field from, Field to) {
    return static_cast<int>(to) - static_cast<int>(from);
}

// Each two-state variable is followed by its Id and its TransitionTime, and limits are in order.
constexpr int fieldsPerState = 3;
static_assert(distance(Field::HighHighState, Field::LowLowState) == 3 * fieldsPerState);
static_assert(distance(Field::HighHighLimit, Field::LowLowLimit) == alarms::LowLow);

bool belongsTo(Field variable, Field field) {
    return distance(variable, field) >= 0 && distance(variable, field) < fieldsPerState;
}

FieldValue twoStateField(Field variable, alarms::TwoState state, Field field,
                         ua::Language language) {
    switch (distance(variable, field)) {
        case 0: return ua::stateName(variable, state.value, language);
        case 1: return state.value;
        default: return state.since;
    }
}

double inMilliseconds(base::Millis duration) {
    return static_cast<double>(duration.count());
}

}  // namespace

AlarmEvent::AlarmEvent(const Alarm& alarm, alarms::State state, base::Instant now)
    : alarm_(alarm.identity),
      definition_(alarm.definition()),
      state_(std::move(state)),
      id_(alarm.condition.eventId(state_)),
      unshelveTime_(alarm.condition.unshelveTime(now)) {}

const ua::EventType& AlarmEvent::type() const {
    static const auto types = [] {
        std::vector<const ua::EventType*> found;
        for (const auto& type : alarms::allTypes()) {
            found.push_back(&ua::standardEventType(type.id));
        }
        return found;
    }();
    return *types[definition_.type - alarms::allTypes().data()];
}

FieldValue AlarmEvent::field(Field field, ua::Language language) const {
    if (!hasField(definition_, field)) {
        return {};
    }
    // These stay when it is disabled: a filter that passed the alarm must pass its withdrawal too.
    switch (field) {
        case Field::ReceiveTime: return state_.receiveTime;
        case Field::LocalTime: return base::localTimeZone(state_.time);
        case Field::Message: return message();
        case Field::Severity: return state_.severity;
        case Field::SuppressedOrShelved: return state_.isHidden();
        case Field::Quality:
            return ua::StatusValue{state_.enabled ? state_.quality
                                                  : UA_STATUSCODE_BADCONDITIONDISABLED};
        default: break;
    }
    return state_.enabled || outlivesDisabling(field) ? conditionField(field, language)
                                                      : FieldValue{};
}

ua::NodeId AlarmEvent::nodeOf(std::string_view path) const {
    return memberAt(definition_, path) != nullptr ? memberId(alarm_->id, path) : ua::NodeId();
}

FieldValue AlarmEvent::conditionField(Field field, ua::Language language) const {
    static const alarms::Comment none;
    const alarms::Comment& comment = state_.comment ? *state_.comment : none;
    switch (field) {
        case Field::ConditionId: return &alarm_->id;
        case Field::EventId: return ua::BytesView{{id_.data(), id_.size()}};
        case Field::EventType: return ua::StandardId{definition_.type->id};
        case Field::SourceNode: return alarm_->sourceId.get();
        case Field::SourceName: return std::string_view(definition_.source);
        case Field::Time: return state_.time;
        case Field::ConditionClassId: return ua::StandardId{definition_.conditionClass->id};
        case Field::ConditionClassName:
            return ua::TextView{"", definition_.conditionClass->typeName};
        case Field::ConditionName: return std::string_view(definition_.name);
        case Field::BranchId:
            if (state_.branch == 0) {
                return ua::StandardId{};
            }
            return &branchId_.get([this] { return ua::NodeId(alarm_->id.ns(), state_.branch); });
        case Field::Retain: return state_.retain;
        case Field::QualitySourceTimestamp: return state_.qualityTime;
        case Field::LastSeverity: return state_.lastSeverity;
        case Field::LastSeveritySourceTimestamp: return state_.severityTime;
        case Field::Comment: return ua::viewOf(comment.text);
        case Field::CommentSourceTimestamp: return comment.time;
        case Field::ClientUserId: return std::string_view(comment.user);
        case Field::EnabledStateEffectiveDisplayName:
        case Field::ActiveStateEffectiveDisplayName: return effectiveName(language);
        case Field::EnabledStateEffectiveTransitionTime:
            return std::max({state_.enabled.since, state_.acked.since, state_.confirmed.since,
                             state_.suppressed.since, state_.shelf.since, effectiveTime()});
        case Field::ActiveStateEffectiveTransitionTime: return effectiveTime();
        case Field::LastResponse: return std::int32_t{state_.lastResponse};
        default: return stateField(field, language);
    }
}

FieldValue AlarmEvent::stateField(Field field, ua::Language language) const {
    using Flag = alarms::TwoState alarms::State::*;
    static constexpr auto flags = std::to_array<std::pair<Field, Flag>>({
        {Field::ActiveState, &alarms::State::active},
        {Field::AckedState, &alarms::State::acked},
        {Field::EnabledState, &alarms::State::enabled},
        {Field::ConfirmedState, &alarms::State::confirmed},
        {Field::SuppressedState, &alarms::State::suppressed},
        {Field::DialogState, &alarms::State::active},
    });
    for (const auto& [variable, flag] : flags) {
        if (belongsTo(variable, field)) {
            return twoStateField(variable, state_.*flag, field, language);
        }
    }
    for (const alarms::Limit limit : alarms::allLimits) {
        const auto variable =
            Field(static_cast<int>(Field::HighHighState) + limit * fieldsPerState);
        if (belongsTo(variable, field)) {
            return twoStateField(variable, {state_.levels.has(limit), state_.levelTimes[limit]},
                                 field, language);
        }
    }
    return machineField(field, language);
}

FieldValue AlarmEvent::machineField(Field field, ua::Language language) const {
    const bool isShelving =
        field >= Field::ShelvingStateCurrentState && field < Field::LimitStateCurrentState;
    if (!isShelving && (field < Field::LimitStateCurrentState ||
                        field > Field::LimitStateLastTransitionTransitionTime)) {
        return settingField(field, language);
    }
    const auto machine =
        isShelving ? positionOf(state_.shelf) : positionOf(state_.levels, state_.previousLevels);
    const bool hasMoved = machine.transition != 0;
    if (machine.state == 0) {
        return {};
    }
    switch (field) {
        case Field::ShelvingStateCurrentState:
        case Field::LimitStateCurrentState: return ua::machineStateName(machine.state, language);
        case Field::ShelvingStateCurrentStateId:
        case Field::LimitStateCurrentStateId: return ua::StandardId{machine.state};
        case Field::ShelvingStateLastTransition:
        case Field::LimitStateLastTransition: return ua::TextView{"", machine.transitionName};
        case Field::ShelvingStateLastTransitionId:
        case Field::LimitStateLastTransitionId: return ua::StandardId{machine.transition};
        default:
            return !hasMoved ? base::Time{} : isShelving ? state_.shelf.since : effectiveTime();
    }
}

FieldValue AlarmEvent::settingField(Field field, ua::Language language) const {
    switch (field) {
        case Field::InputNode: return idOfMember(inputId_, inputMember);
        case Field::SetpointNode: return idOfMember(referenceId_, setpointMember);
        case Field::NormalState: return idOfMember(referenceId_, normalMember);
        case Field::ShelvingStateUnshelveTime: return unshelveTime_;
        case Field::MaxTimeShelved: return inMilliseconds(definition_.maxTimeShelved);
        case Field::OnDelay: return inMilliseconds(definition_.onDelay);
        case Field::OffDelay: return inMilliseconds(definition_.offDelay);
        case Field::HighHighLimit:
        case Field::HighLimit:
        case Field::LowLimit:
        case Field::LowLowLimit: return *definition_.limits[distance(Field::HighHighLimit, field)];
        case Field::HighHighDeadband:
        case Field::HighDeadband:
        case Field::LowDeadband:
        case Field::LowLowDeadband: return definition_.deadband;
        case Field::Prompt: return message();
        case Field::DefaultResponse: return definition_.dialog->defaultResponse;
        case Field::OkResponse: return definition_.dialog->okResponse;
        case Field::CancelResponse: return definition_.dialog->cancelResponse;
        case Field::ResponseOptionSet: {
            const auto in = [this](ua::Language each) {
                return ua::Variant::arrayOf(translated(definition_.dialog->responses, each));
            };
            const auto& responses = responses_.get([&] {
                return std::array{in(ua::Language::English), in(ua::Language::German),
                                  in(ua::Language::French)};
            });
            return &responses.at(static_cast<std::size_t>(language));
        }
        default: return {};
    }
}

FieldValue AlarmEvent::message() const {
    return ua::TextView{definition_.message.empty() ? "en" : "",
                        message_.get([this] { return alarms::messageOf(definition_, state_); })};
}

FieldValue AlarmEvent::effectiveName(ua::Language language) const {
    if (!state_.enabled) {
        return ua::stateName(Field::EnabledState, false, language);
    }
    if (state_.active && definition_.type->hasLimits()) {
        return ua::machineStateName(positionOf(state_.levels, {}).state, language);
    }
    return ua::stateName(Field::ActiveState, state_.active.value, language);
}

base::Time AlarmEvent::effectiveTime() const {
    return std::max(state_.active.since,
                    *std::max_element(state_.levelTimes.begin(), state_.levelTimes.end()));
}

const ua::NodeId* AlarmEvent::idOfMember(const ua::Lazy<ua::NodeId>& cached,
                                         std::string_view member) const {
    return &cached.get([&] { return memberId(alarm_->id, member); });
}

}  // namespace opcbridge::alarm_server
