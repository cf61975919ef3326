#include "bridges/ae_proxy/types/event_fields.hpp"

#include <algorithm>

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
    return columns;
}

ua::SelectList areaColumns() {
    const auto core = coreColumns();
    return std::make_shared<std::vector<ua::SelectedField>>(
        std::vector{core[positionOf(Column::EventId)], core[positionOf(Column::EventType)],
                    core[positionOf(Column::ConditionId)]});
}

std::string_view EventFields::text(Column column) const {
    if (const auto localized = find<UA_LocalizedText>(column)) {
        return ua::viewOf(localized->text);
    }
    return ua::viewOf(get<UA_String>(column));
}

std::optional<std::uint32_t> EventFields::severity() const {
    const auto position = positionOf(Column::Severity);
    const auto number = position < fields_.size() ? fields_[position].toNumber() : std::nullopt;
    if (!number) {
        return std::nullopt;
    }
    return *number >= 1 ? static_cast<std::uint32_t>(std::min(*number, 1000.0)) : 1;
}

std::string EventFields::source() const {
    if (const auto name = text(Column::SourceName); !name.empty()) {
        return std::string(name);
    }
    const auto node = get<ua::NodeId>(Column::SourceNode);
    return node.isNull() ? "" : node.toString();
}

}  // namespace opcbridge::ae_proxy
