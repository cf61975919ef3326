#include "ua/events/field.hpp"

#include <algorithm>

#include "ua/events/field_table.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::uint32_t conditionVariable = UA_NS0ID_CONDITIONVARIABLETYPE;
constexpr std::uint32_t twoStateVariable = UA_NS0ID_TWOSTATEVARIABLETYPE;
constexpr std::uint32_t stateVariable = UA_NS0ID_FINITESTATEVARIABLETYPE;
constexpr std::uint32_t transitionVariable = UA_NS0ID_FINITETRANSITIONVARIABLETYPE;

struct FieldRow {
    Field field;
    std::string_view path;
    std::uint32_t dataType;
    std::uint32_t variableType = UA_NS0ID_PROPERTYTYPE;
};

constexpr auto fieldRows = std::to_array<FieldRow>({
    {Field::ConditionId, "", UA_NS0ID_NODEID},
    {Field::EventId, "EventId", UA_NS0ID_BYTESTRING},
    {Field::EventType, "EventType", UA_NS0ID_NODEID},
    {Field::SourceNode, "SourceNode", UA_NS0ID_NODEID},
    {Field::SourceName, "SourceName", UA_NS0ID_STRING},
    {Field::Time, "Time", UA_NS0ID_UTCTIME},
    {Field::ReceiveTime, "ReceiveTime", UA_NS0ID_UTCTIME},
    {Field::LocalTime, "LocalTime", UA_NS0ID_TIMEZONEDATATYPE},
    {Field::Message, "Message", UA_NS0ID_LOCALIZEDTEXT},
    {Field::Severity, "Severity", UA_NS0ID_UINT16},
    {Field::ActionTimeStamp, "ActionTimeStamp", UA_NS0ID_UTCTIME},
    {Field::Status, "Status", UA_NS0ID_BOOLEAN},
    {Field::ServerId, "ServerId", UA_NS0ID_STRING},
    {Field::ClientAuditEntryId, "ClientAuditEntryId", UA_NS0ID_STRING},
    {Field::ClientUserId, "ClientUserId", UA_NS0ID_STRING},
    {Field::MethodId, "MethodId", UA_NS0ID_NODEID},
    {Field::InputArguments, "InputArguments", UA_NS0ID_BASEDATATYPE},
    {Field::ConditionEventId, "ConditionEventId", UA_NS0ID_BYTESTRING},
    {Field::SelectedResponse, "SelectedResponse", UA_NS0ID_UINT32},
    {Field::ShelvingTime, "ShelvingTime", UA_NS0ID_DURATION},
    {Field::ConditionClassId, "ConditionClassId", UA_NS0ID_NODEID},
    {Field::ConditionClassName, "ConditionClassName", UA_NS0ID_LOCALIZEDTEXT},
    {Field::ConditionName, "ConditionName", UA_NS0ID_STRING},
    {Field::BranchId, "BranchId", UA_NS0ID_NODEID},
    {Field::Retain, "Retain", UA_NS0ID_BOOLEAN},
    {Field::Quality, "Quality", UA_NS0ID_STATUSCODE, conditionVariable},
    {Field::QualitySourceTimestamp, "Quality/SourceTimestamp", UA_NS0ID_UTCTIME},
    {Field::LastSeverity, "LastSeverity", UA_NS0ID_UINT16, conditionVariable},
    {Field::LastSeveritySourceTimestamp, "LastSeverity/SourceTimestamp", UA_NS0ID_UTCTIME},
    {Field::Comment, "Comment", UA_NS0ID_LOCALIZEDTEXT, conditionVariable},
    {Field::CommentSourceTimestamp, "Comment/SourceTimestamp", UA_NS0ID_UTCTIME},
    {Field::EnabledState, "EnabledState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::EnabledStateId, "EnabledState/Id", UA_NS0ID_BOOLEAN},
    {Field::EnabledStateTransitionTime, "EnabledState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::EnabledStateEffectiveDisplayName, "EnabledState/EffectiveDisplayName",
     UA_NS0ID_LOCALIZEDTEXT},
    {Field::EnabledStateEffectiveTransitionTime, "EnabledState/EffectiveTransitionTime",
     UA_NS0ID_UTCTIME},
    {Field::AckedState, "AckedState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::AckedStateId, "AckedState/Id", UA_NS0ID_BOOLEAN},
    {Field::AckedStateTransitionTime, "AckedState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::ConfirmedState, "ConfirmedState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::ConfirmedStateId, "ConfirmedState/Id", UA_NS0ID_BOOLEAN},
    {Field::ConfirmedStateTransitionTime, "ConfirmedState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::ActiveState, "ActiveState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::ActiveStateId, "ActiveState/Id", UA_NS0ID_BOOLEAN},
    {Field::ActiveStateTransitionTime, "ActiveState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::ActiveStateEffectiveDisplayName, "ActiveState/EffectiveDisplayName",
     UA_NS0ID_LOCALIZEDTEXT},
    {Field::ActiveStateEffectiveTransitionTime, "ActiveState/EffectiveTransitionTime",
     UA_NS0ID_UTCTIME},
    {Field::SuppressedState, "SuppressedState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::SuppressedStateId, "SuppressedState/Id", UA_NS0ID_BOOLEAN},
    {Field::SuppressedStateTransitionTime, "SuppressedState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::DialogState, "DialogState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::DialogStateId, "DialogState/Id", UA_NS0ID_BOOLEAN},
    {Field::DialogStateTransitionTime, "DialogState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::HighHighState, "HighHighState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::HighHighStateId, "HighHighState/Id", UA_NS0ID_BOOLEAN},
    {Field::HighHighStateTransitionTime, "HighHighState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::HighState, "HighState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::HighStateId, "HighState/Id", UA_NS0ID_BOOLEAN},
    {Field::HighStateTransitionTime, "HighState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::LowState, "LowState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::LowStateId, "LowState/Id", UA_NS0ID_BOOLEAN},
    {Field::LowStateTransitionTime, "LowState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::LowLowState, "LowLowState", UA_NS0ID_LOCALIZEDTEXT, twoStateVariable},
    {Field::LowLowStateId, "LowLowState/Id", UA_NS0ID_BOOLEAN},
    {Field::LowLowStateTransitionTime, "LowLowState/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::InputNode, "InputNode", UA_NS0ID_NODEID},
    {Field::SuppressedOrShelved, "SuppressedOrShelved", UA_NS0ID_BOOLEAN},
    {Field::MaxTimeShelved, "MaxTimeShelved", UA_NS0ID_DURATION},
    {Field::OnDelay, "OnDelay", UA_NS0ID_DURATION},
    {Field::OffDelay, "OffDelay", UA_NS0ID_DURATION},
    {Field::ShelvingStateCurrentState, "ShelvingState/CurrentState", UA_NS0ID_LOCALIZEDTEXT,
     stateVariable},
    {Field::ShelvingStateCurrentStateId, "ShelvingState/CurrentState/Id", UA_NS0ID_NODEID},
    {Field::ShelvingStateLastTransition, "ShelvingState/LastTransition", UA_NS0ID_LOCALIZEDTEXT,
     transitionVariable},
    {Field::ShelvingStateLastTransitionId, "ShelvingState/LastTransition/Id", UA_NS0ID_NODEID},
    {Field::ShelvingStateLastTransitionTransitionTime,
     "ShelvingState/LastTransition/TransitionTime", UA_NS0ID_UTCTIME},
    {Field::LimitStateCurrentState, "LimitState/CurrentState", UA_NS0ID_LOCALIZEDTEXT,
     stateVariable},
    {Field::LimitStateCurrentStateId, "LimitState/CurrentState/Id", UA_NS0ID_NODEID},
    {Field::LimitStateLastTransition, "LimitState/LastTransition", UA_NS0ID_LOCALIZEDTEXT,
     transitionVariable},
    {Field::LimitStateLastTransitionId, "LimitState/LastTransition/Id", UA_NS0ID_NODEID},
    {Field::LimitStateLastTransitionTransitionTime, "LimitState/LastTransition/TransitionTime",
     UA_NS0ID_UTCTIME},
    {Field::ShelvingStateUnshelveTime, "ShelvingState/UnshelveTime", UA_NS0ID_DURATION},
    {Field::HighHighLimit, "HighHighLimit", UA_NS0ID_DOUBLE},
    {Field::HighLimit, "HighLimit", UA_NS0ID_DOUBLE},
    {Field::LowLimit, "LowLimit", UA_NS0ID_DOUBLE},
    {Field::LowLowLimit, "LowLowLimit", UA_NS0ID_DOUBLE},
    {Field::HighHighDeadband, "HighHighDeadband", UA_NS0ID_DOUBLE},
    {Field::HighDeadband, "HighDeadband", UA_NS0ID_DOUBLE},
    {Field::LowDeadband, "LowDeadband", UA_NS0ID_DOUBLE},
    {Field::LowLowDeadband, "LowLowDeadband", UA_NS0ID_DOUBLE},
    {Field::SetpointNode, "SetpointNode", UA_NS0ID_NODEID},
    {Field::EngineeringUnits, "EngineeringUnits", UA_NS0ID_EUINFORMATION},
    {Field::NormalState, "NormalState", UA_NS0ID_NODEID},
    {Field::ExpirationDate, "ExpirationDate", UA_NS0ID_DATETIME},
    {Field::ExpirationLimit, "ExpirationLimit", UA_NS0ID_DURATION},
    {Field::CertificateType, "CertificateType", UA_NS0ID_NODEID},
    {Field::Certificate, "Certificate", UA_NS0ID_BYTESTRING},
    {Field::Prompt, "Prompt", UA_NS0ID_LOCALIZEDTEXT},
    {Field::ResponseOptionSet, "ResponseOptionSet", UA_NS0ID_LOCALIZEDTEXT},
    {Field::DefaultResponse, "DefaultResponse", UA_NS0ID_INT32},
    {Field::LastResponse, "LastResponse", UA_NS0ID_INT32},
    {Field::OkResponse, "OkResponse", UA_NS0ID_INT32},
    {Field::CancelResponse, "CancelResponse", UA_NS0ID_INT32},
});

/// `below` is what follows the first name of a path.
constexpr Aspect aspectOf(std::uint32_t typeOfOwner, std::string_view below) {
    struct Row {
        std::uint32_t typeOfOwner;
        std::string_view below;
        Aspect aspect;
    };
    for (const Row& row : {
             Row{twoStateVariable, "", Aspect::StateName},
             Row{twoStateVariable, "/Id", Aspect::StateId},
             Row{twoStateVariable, "/TransitionTime", Aspect::TransitionTime},
             Row{stateVariable, "/CurrentState", Aspect::CurrentState},
             Row{stateVariable, "/CurrentState/Id", Aspect::CurrentStateId},
             Row{stateVariable, "/LastTransition", Aspect::LastTransition},
             Row{stateVariable, "/LastTransition/Id", Aspect::LastTransitionId},
             Row{stateVariable, "/LastTransition/TransitionTime", Aspect::LastTransitionTime},
         }) {
        if (row.typeOfOwner == typeOfOwner && row.below == below) {
            return row.aspect;
        }
    }
    return Aspect::Other;
}

constexpr std::string_view firstNameOf(std::string_view path) {
    return path.substr(0, path.find('/'));
}

struct FieldTable {
    FieldTable() {
        for (std::size_t i = 0; i < fieldRows.size(); ++i) {
            const auto& [field, path, dataType, variableType] = fieldRows[i];
            const auto name = firstNameOf(path);
            const FieldRow& owner = *std::find_if(
                fieldRows.begin(), fieldRows.end(),
                [name](const FieldRow& row) { return firstNameOf(row.path) == name; });
            infos[i] = {field,
                        path,
                        dataType,
                        variableType,
                        aspectOf(owner.variableType, path.substr(name.size())),
                        owner.field};
            byField.at(static_cast<std::size_t>(field)) = &infos[i];
        }
    }

    std::array<FieldInfo, fieldRows.size()> infos;
    std::array<const FieldInfo*, fieldRows.size()> byField{};
};

const FieldTable& fieldTable() {
    static const FieldTable table;
    return table;
}

}  // namespace

std::span<const FieldInfo> allFields() {
    return fieldTable().infos;
}

const FieldInfo& infoOf(Field field) {
    return *fieldTable().byField.at(static_cast<std::size_t>(field));
}

std::string_view pathOf(Field field) {
    return infoOf(field).path;
}

std::optional<Field> fieldAt(std::string_view path) {
    for (const auto& row : fieldRows) {
        if (row.path == path) {
            return row.field;
        }
    }
    return std::nullopt;
}

}  // namespace opcbridge::ua
