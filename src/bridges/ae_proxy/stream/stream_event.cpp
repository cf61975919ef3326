#include "bridges/ae_proxy/stream/stream_event.hpp"

#include "ua/events/state_names.hpp"

namespace opcbridge::ae_proxy {

using ua::Field;

ua::FieldValue StreamEvent::field(Field field, ua::Language language) const {
    const ProxyRecord& record = *record_;
    const ae::Event& event = record.event;
    switch (field) {
        case Field::EventId:
            return ua::BytesView{record.ownEventId.empty() ? record.eventId : record.ownEventId};
        case Field::SourceNode: return &record.sourceNode;
        case Field::SourceName: return std::string_view(event.source);
        case Field::Time: return event.time;
        case Field::Message: return ua::TextView{{}, event.message};
        case Field::Severity: return static_cast<std::uint16_t>(event.severity);
        default: break;
    }
    if (event.type != ae::EventType::Condition) {
        return sent(field);
    }
    switch (field) {
        case Field::ConditionId: return &record.conditionId;
        case Field::ConditionName: return std::string_view(event.condition);
        case Field::Retain: return record.isRetained;
        default: break;
    }
    return record.isBranch || event.cookie == 0 ? sent(field) : conditionField(field, language);
}

ua::FieldValue StreamEvent::conditionField(Field field, ua::Language language) const {
    const ae::Event& event = record_->event;
    const auto& nature = record_->category->nature;
    const auto nameOfState = [&](Field flag, bool state) -> ua::FieldValue {
        const auto name = sent(field);
        return agrees(flag, state) && std::holds_alternative<ua::TextView>(name)
                   ? name
                   : ua::stateName(field, state, language);
    };
    switch (field) {
        case Field::BranchId: return ua::StandardId{};
        case Field::Quality: return ua::StatusValue{record_->quality};
        case Field::Comment: return ua::TextView{{}, record_->comment};
        case Field::ClientUserId:
            return event.actorId.empty() ? sent(field) : std::string_view(event.actorId);
        case Field::EnabledStateId: return event.isEnabled();
        case Field::EnabledState: return nameOfState(Field::EnabledStateId, event.isEnabled());
        default: break;
    }
    if (nature.isAcknowledgeable && field == Field::AckedStateId) {
        return !event.ackRequired;
    }
    if (nature.isAcknowledgeable && field == Field::AckedState) {
        return nameOfState(Field::AckedStateId, !event.ackRequired);
    }
    if (!nature.isAlarm) {
        return sent(field);
    }
    const bool isCurrent = agrees(Field::ActiveStateId, event.isActive());
    switch (field) {
        case Field::ActiveStateId: return event.isActive();
        case Field::ActiveState: return nameOfState(Field::ActiveStateId, event.isActive());
        case Field::ActiveStateTransitionTime:
            if (!isCurrent || !std::holds_alternative<base::Time>(sent(field))) {
                return event.isActive() ? event.activeTime : event.time;
            }
            break;
        case Field::ActiveStateEffectiveDisplayName:
            if (event.isActive() && event.subCondition != event.condition) {
                return ua::TextView{{}, event.subCondition};
            }
            return isCurrent ? sent(field) : ua::FieldValue();
        default: break;
    }
    return sent(field);
}

ua::FieldValue StreamEvent::property(std::size_t index) const {
    const auto& columns = record_->category->propertyColumns;
    return record_->values && index < columns.size() ? record_->values->find(columns[index])
                                                     : ua::FieldValue();
}

ua::FieldValue StreamEvent::sent(Field field) const {
    return record_->values ? record_->values->find(record_->category->columnOf(field))
                           : ua::FieldValue();
}

bool StreamEvent::agrees(Field flag, bool value) const {
    const auto stated = sent(flag);
    return std::holds_alternative<bool>(stated) && std::get<bool>(stated) == value;
}

}  // namespace opcbridge::ae_proxy
