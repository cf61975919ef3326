#include "bridges/ae_proxy/types/event_fields.hpp"

#include <algorithm>

#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {

std::vector<ua::SelectedField> coreColumns() {
    std::vector<ua::SelectedField> columns;
    const auto add = [&](std::uint32_t type, std::initializer_list<std::string_view> paths) {
        for (const auto path : paths) {
            columns.push_back(ua::SelectedField::standard(type, path));
        }
    };
    add(UA_NS0ID_BASEEVENTTYPE,
        {"EventId", "EventType", "SourceNode", "SourceName", "Time", "Message", "Severity"});
    add(UA_NS0ID_CONDITIONTYPE, {"", "ConditionName", "BranchId", "Retain", "EnabledState/Id",
                                 "Quality", "Comment", "ClientUserId"});
    add(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE, {"AckedState/Id"});
    add(UA_NS0ID_ALARMCONDITIONTYPE, {"ActiveState", "ActiveState/Id"});
    add(UA_NS0ID_AUDITEVENTTYPE, {"ClientUserId"});
    add(UA_NS0ID_ALARMCONDITIONTYPE,
        {"ActiveState/EffectiveDisplayName", "ActiveState/TransitionTime",
         "ActiveState/EffectiveTransitionTime"});
    add(UA_NS0ID_EXCLUSIVELIMITALARMTYPE,
        {"LimitState/CurrentState", "LimitState/LastTransition/TransitionTime"});
    add(UA_NS0ID_NONEXCLUSIVELIMITALARMTYPE,
        {"HighHighState/Id", "LowLowState/Id", "HighState/Id", "LowState/Id"});
    add(UA_NS0ID_ALARMCONDITIONTYPE, {"SuppressedOrShelved"});
    return columns;
}

ua::SelectList areaColumns() {
    const auto core = coreColumns();
    return std::make_shared<std::vector<ua::SelectedField>>(
        std::vector{core[positionOf(Column::EventId)], core[positionOf(Column::EventType)],
                    core[positionOf(Column::ConditionId)]});
}

bool isFailure(const ua::Variant& field) {
    if (!field.holds(UA_DATATYPEKIND_STATUSCODE)) {
        return false;
    }
    switch (const auto status = field.as<ua::StatusValue>().value_or(ua::StatusValue{}).code;
            ua::withoutInfoBits(status)) {
        case UA_STATUSCODE_BADATTRIBUTEIDINVALID:
        case UA_STATUSCODE_BADBROWSENAMEINVALID:
        case UA_STATUSCODE_BADCONDITIONDISABLED:
        case UA_STATUSCODE_BADNODEIDINVALID:
        case UA_STATUSCODE_BADNODEIDUNKNOWN:
        case UA_STATUSCODE_BADNOMATCH:
        case UA_STATUSCODE_BADNOTFOUND:
        case UA_STATUSCODE_BADNOTIMPLEMENTED:
        case UA_STATUSCODE_BADNOTREADABLE:
        case UA_STATUSCODE_BADNOTSUPPORTED:
        case UA_STATUSCODE_BADSERVICEUNSUPPORTED:
        case UA_STATUSCODE_BADUSERACCESSDENIED: return false;
        default: return ua::isBad(status);
    }
}

const ua::Variant& EventFields::at(std::size_t column) const {
    static const ua::Variant absent;
    return column < fields_.size() ? fields_[column] : absent;
}

std::optional<bool> EventFields::flag(Column column) const {
    const auto number = at(positionOf(column)).toNumber();
    return number ? std::optional(*number != 0) : std::nullopt;
}

std::string EventFields::text(Column column) const {
    const auto localized = find<UA_LocalizedText>(column);
    return ua::readableText(ua::viewOf(localized ? localized->text : get<UA_String>(column)));
}

ua::Status EventFields::failure(Column column) const {
    return isFailure(at(positionOf(column))) ? get<ua::StatusValue>(column).code
                                             : UA_STATUSCODE_GOOD;
}

std::optional<std::uint32_t> EventFields::severity() const {
    const auto number = at(positionOf(Column::Severity)).toNumber();
    if (!number) {
        return std::nullopt;
    }
    return *number >= 1 ? static_cast<std::uint32_t>(std::min(*number, 1000.0)) : 1;
}

std::string EventFields::source() const {
    if (auto name = text(Column::SourceName); !name.empty()) {
        return name;
    }
    const auto node = get<ua::NodeId>(Column::SourceNode);
    return node.isNull() ? "" : ua::printableId(node);
}

}  // namespace opcbridge::ae_proxy
