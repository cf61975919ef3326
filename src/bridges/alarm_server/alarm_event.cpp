#include "bridges/alarm_server/alarm_event.hpp"

#include <algorithm>

#include "alarms/message.hpp"
#include "bridges/alarm_server/members.hpp"
#include "bridges/alarm_server/standard_names.hpp"
#include "ua/events/state_names.hpp"

namespace opcbridge::alarm_server {
namespace {

using ua::Field;
using ua::FieldValue;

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
    const ua::FieldInfo& info = ua::infoOf(field);
    if (!hasField(definition_, info)) {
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
    if (!state_.enabled && !outlivesDisabling(info)) {
        return {};
    }
    return info.aspect == ua::Aspect::Other ? conditionField(field, language)
                                            : stateField(info, language);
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
        default: return settingField(field, language);
    }
}

FieldValue AlarmEvent::stateField(const ua::FieldInfo& field, ua::Language language) const {
    const auto of = [&](alarms::TwoState state) {
        return ua::twoStateField(field, state.value, state.since, language);
    };
    switch (field.owner) {
        case Field::EnabledState: return of(state_.enabled);
        case Field::ActiveState:
        case Field::DialogState: return of(state_.active);
        case Field::AckedState: return of(state_.acked);
        case Field::ConfirmedState: return of(state_.confirmed);
        case Field::SuppressedState: return of(state_.suppressed);
        case Field::ShelvingStateCurrentState:
            return ua::machineField(field, shelvingStateOf(state_.shelf), state_.shelf.since,
                                    language);
        case Field::LimitStateCurrentState:
            return ua::machineField(field, limitStateOf(state_.levels, state_.previousLevels),
                                    effectiveTime(), language);
        default: break;
    }
    const auto limit = static_cast<alarms::Limit>(ua::limitOf(field).value());
    return of({state_.levels.has(limit), state_.levelTimes[limit]});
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
        case Field::LowLowLimit: return *definition_.limits[*ua::limitOf(ua::infoOf(field))];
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
        return ua::machineStateName(limitStateOf(state_.levels, {}).state, language);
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
