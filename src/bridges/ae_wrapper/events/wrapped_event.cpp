#include "bridges/ae_wrapper/events/wrapped_event.hpp"

#include <algorithm>
#include <array>

#include "mapping/quality.hpp"
#include "mapping/value.hpp"
#include "ua/events/field_table.hpp"
#include "ua/events/state_names.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using mapping::ae_wrapper::Limit;
using ua::Field;
using ua::FieldValue;

std::uint32_t exclusiveStateOf(std::optional<Limit> limit) {
    return limit ? ua::limitFields.at(static_cast<std::size_t>(*limit)).exclusiveState : 0;
}

FieldValue timeIfKnown(base::Time time) {
    return time.isSet() ? FieldValue(time) : FieldValue();
}

std::optional<FieldValue> plainValueOf(const classic::Value& value) {
    if (const auto* text = std::get_if<std::string>(&value)) {
        return std::string_view(*text);
    }
    if (const auto* real = std::get_if<double>(&value)) {
        return *real;
    }
    if (const auto* whole = std::get_if<std::int32_t>(&value)) {
        return *whole;
    }
    if (const auto* count = std::get_if<std::uint32_t>(&value)) {
        return *count;
    }
    return std::nullopt;
}

}  // namespace

std::uint16_t severityOf(const ae::Event& event) {
    return static_cast<std::uint16_t>(std::clamp(event.severity, 1U, 1000U));
}

const classic::Value* attributeAt(const ae::Event& event, std::optional<std::size_t> index) {
    return index && *index < event.attributes.size() ? &event.attributes[*index] : nullptr;
}

std::string_view commentOf(const ae::Event& event, const WrappedType& type) {
    const auto* const text = std::get_if<std::string>(attributeAt(event, type.ackComment));
    return text != nullptr ? std::string_view(*text) : std::string_view();
}

WrappedEvent::WrappedEvent(ae::Event event, std::string id, WrappedTypePtr type,
                           std::shared_ptr<const Identity> identity, const Receipt& receipt,
                           const History& history)
    : event_(std::move(event)),
      id_(std::move(id)),
      type_(std::move(type)),
      identity_(std::move(identity)),
      receipt_(receipt),
      history_(history) {}

const classic::Value* WrappedEvent::areasAttribute() const {
    return attributeAt(event_, type_->areas);
}

FieldValue WrappedEvent::field(Field field, ua::Language language) const {
    const bool isCondition = event_.type == ae::EventType::Condition;
    switch (field) {
        case Field::EventId: return ua::BytesView{id_};
        case Field::SourceNode: return &identity_->sourceNode;
        case Field::SourceName: return std::string_view(event_.source);
        case Field::Time: return event_.time;
        case Field::ReceiveTime: return receipt_.time;
        case Field::LocalTime: return receipt_.zone;
        case Field::Message: return ua::TextView{receipt_.locale, event_.message};
        case Field::Severity: return severityOf(event_);
        case Field::ConditionClassId:
            return isCondition ? FieldValue(&type_->classId)
                               : ua::StandardId{UA_NS0ID_BASECONDITIONCLASSTYPE};
        case Field::ConditionClassName:
            return ua::TextView{
                {}, isCondition ? std::string_view(type_->className) : "BaseConditionClass"};
        default: return isCondition ? conditionField(field, language) : auditField(field);
    }
}

FieldValue WrappedEvent::auditField(Field field) const {
    if (event_.type != ae::EventType::Tracking) {
        return {};
    }
    switch (field) {
        case Field::ActionTimeStamp: return event_.time;
        case Field::Status: return true;
        case Field::ServerId: return std::string_view(type_->serverId);
        case Field::ClientUserId: return std::string_view(event_.actorId);
        default: return {};
    }
}

FieldValue WrappedEvent::conditionField(Field field, ua::Language language) const {
    switch (field) {
        case Field::ConditionId: return &identity_->conditionId;
        case Field::ConditionName: return std::string_view(event_.condition);
        case Field::BranchId:
        case Field::InputNode: return ua::StandardId{};
        // Table D.4 leaves out ENABLED, but Part 9, 5.5.2 does not.
        case Field::Retain: return event_.isRetained();
        case Field::Quality: return ua::StatusValue{mapping::toStatus(event_.quality)};
        case Field::QualitySourceTimestamp: return history_.qualityChanged;
        case Field::LastSeverity: return history_.lastSeverity;
        case Field::LastSeveritySourceTimestamp: return history_.severityChanged;
        case Field::Comment: return ua::TextView{{}, commentOf(event_, *type_)};
        case Field::CommentSourceTimestamp: return history_.commentChanged;
        case Field::ClientUserId: return std::string_view(event_.actorId);
        case Field::SuppressedOrShelved: return false;
        case Field::SetpointNode:
            return type().isA(UA_NS0ID_NONEXCLUSIVEDEVIATIONALARMTYPE) ? ua::StandardId{}
                                                                       : FieldValue();
        case Field::NormalState:
            return type().isA(UA_NS0ID_OFFNORMALALARMTYPE) ? ua::StandardId{} : FieldValue();
        case Field::HighHighLimit:
        case Field::HighLimit:
        case Field::LowLimit:
        case Field::LowLowLimit:
            return field == type_->unreadableLimit() ? ua::StatusValue{UA_STATUSCODE_BADNOTREADABLE}
                                                     : FieldValue();
        default: return stateField(field, language);
    }
}

FieldValue WrappedEvent::stateField(Field field, ua::Language language) const {
    switch (field) {
        case Field::EnabledState: return ua::stateName(field, event_.isEnabled(), language);
        case Field::EnabledStateId: return event_.isEnabled();
        case Field::EnabledStateTransitionTime: return timeIfKnown(history_.enabledChanged);
        case Field::EnabledStateEffectiveDisplayName: return effectiveState(language);
        case Field::AckedState: return ua::stateName(field, event_.isAcked(), language);
        case Field::AckedStateId: return event_.isAcked();
        case Field::AckedStateTransitionTime: return timeIfKnown(history_.ackedChanged);
        case Field::ActiveState: return ua::stateName(field, event_.isActive(), language);
        case Field::ActiveStateId: return event_.isActive();
        case Field::ActiveStateTransitionTime: return timeIfKnown(history_.activeChanged);
        case Field::ActiveStateEffectiveTransitionTime:
            return timeIfKnown(event_.isActive() ? event_.activeTime : history_.activeChanged);
        case Field::ActiveStateEffectiveDisplayName:
            return event_.isActive() && !event_.subCondition.empty()
                       ? ua::TextView{{}, event_.subCondition}
                       : ua::stateName(Field::ActiveState, event_.isActive(), language);
        case Field::LimitStateCurrentState:
        case Field::LimitStateCurrentStateId:
        case Field::LimitStateLastTransition:
        case Field::LimitStateLastTransitionId:
        case Field::LimitStateLastTransitionTransitionTime: return exclusiveField(field, language);
        default: return nonExclusiveField(field, language);
    }
}

// Table D.4 tests ACKED for "Active", which would make an idle condition read so.
ua::TextView WrappedEvent::effectiveState(ua::Language language) const {
    if (event_.isEnabled() && !event_.isAcked()) {
        return ua::stateName(Field::AckedState, false, language);
    }
    if (event_.isEnabled() && event_.isActive()) {
        return ua::stateName(Field::ActiveState, true, language);
    }
    return ua::stateName(Field::EnabledState, event_.isEnabled(), language);
}

FieldValue WrappedEvent::exclusiveField(Field field, ua::Language language) const {
    if (!type_->hasExclusiveStates || !event_.isActive()) {
        return {};
    }
    if (field == Field::LimitStateLastTransitionTransitionTime) {
        return event_.activeTime;
    }
    const auto machine = ua::machineState(exclusiveStateOf(history_.limit),
                                          exclusiveStateOf(history_.previousLimit));
    const bool isOfTransition =
        field == Field::LimitStateLastTransition || field == Field::LimitStateLastTransitionId;
    return isOfTransition && machine.transition == 0
               ? FieldValue()
               : ua::machineField(ua::infoOf(field), machine, {}, language);
}

FieldValue WrappedEvent::nonExclusiveField(Field field, ua::Language language) const {
    const ua::FieldInfo& info = ua::infoOf(field);
    const auto position = ua::limitOf(info);
    if (!type_->hasNonExclusiveStates || !position || info.aspect == ua::Aspect::TransitionTime) {
        return {};
    }
    // In a condition with several states, the outer limit implies the inner one (Part 9, 4.9).
    const auto limit = static_cast<Limit>(*position);
    const bool isImplied =
        !type_->ownLimit && ((limit == Limit::High && history_.limit == Limit::HighHigh) ||
                             (limit == Limit::Low && history_.limit == Limit::LowLow));
    return ua::twoStateField(info, history_.limit == limit || isImplied, {}, language);
}

FieldValue WrappedEvent::property(std::size_t index) const {
    if (index >= event_.attributes.size()) {
        return {};
    }
    if (const auto plain = plainValueOf(event_.attributes[index])) {
        return *plain;
    }
    return &converted_.get([this] {
        std::vector<ua::Variant> converted;
        converted.reserve(event_.attributes.size());
        for (const auto& each : event_.attributes) {
            converted.push_back(plainValueOf(each) ? ua::Variant() : mapping::toUa(each));
        }
        return converted;
    })[index];
}

}  // namespace opcbridge::ae_wrapper
