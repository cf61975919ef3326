#include "bridges/alarm_server/members.hpp"

namespace opcbridge::alarm_server {
namespace {

using ua::Field;

std::vector<Member> listMembers() {
    const auto tag = [](std::string_view name, Field goesWith) {
        return Member{name, UA_NS0ID_BASEDATATYPE, UA_NS0ID_BASEDATAVARIABLETYPE,
                      &ua::infoOf(goesWith)};
    };
    std::vector<Member> members;
    for (const ua::FieldInfo& field : ua::allFields()) {
        if (field.field != Field::ConditionId) {
            members.push_back({field.path, field.dataType, field.variableType, &field});
        }
    }
    members.insert(members.end(), {{shelvingMember, 0, UA_NS0ID_SHELVEDSTATEMACHINETYPE,
                                    &ua::infoOf(Field::ShelvingStateCurrentState)},
                                   {"LimitState", 0, UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE,
                                    &ua::infoOf(Field::LimitStateCurrentState)},
                                   tag(inputMember, Field::ConditionId),
                                   tag(setpointMember, Field::SetpointNode),
                                   tag(normalMember, Field::NormalState)});
    return members;
}

}  // namespace

bool outlivesDisabling(const ua::FieldInfo& field) {
    switch (field.owner) {
        case Field::ConditionId:
        case Field::EventId:
        case Field::EventType:
        case Field::SourceNode:
        case Field::SourceName:
        case Field::Time:
        case Field::ConditionClassId:
        case Field::ConditionClassName:
        case Field::ConditionName:
        case Field::BranchId:
        case Field::Retain:
        case Field::EnabledState: return true;
        default: return false;
    }
}

bool hasField(const alarms::Definition& definition, const ua::FieldInfo& field) {
    const alarms::Type& type = *definition.type;
    switch (field.owner) {
        case Field::ReceiveTime:
        case Field::LocalTime:
        case Field::Message:
        case Field::Severity:
        case Field::ClientUserId:
        case Field::Quality:
        case Field::LastSeverity:
        case Field::Comment: return true;

        case Field::DialogState:
        case Field::Prompt:
        case Field::ResponseOptionSet:
        case Field::DefaultResponse:
        case Field::LastResponse:
        case Field::OkResponse:
        case Field::CancelResponse: return type.isDialog();

        case Field::AckedState:
        case Field::ActiveState:
        case Field::InputNode:
        case Field::SuppressedOrShelved:
        case Field::OnDelay:
        case Field::OffDelay: return !type.isDialog();

        case Field::ConfirmedState: return definition.confirm != alarms::Confirm::Never;
        case Field::SuppressedState: return !definition.suppressInput.empty();
        case Field::ShelvingStateCurrentState: return definition.canShelve;
        case Field::MaxTimeShelved: return definition.maxTimeShelved.count() > 0;
        case Field::LimitStateCurrentState: return type.isExclusive;
        case Field::SetpointNode: return type.family == alarms::Family::Deviation;
        case Field::NormalState: return type.family == alarms::Family::OffNormal;
        default: break;
    }
    if (outlivesDisabling(field)) {
        return true;
    }
    const auto limit = ua::limitOf(field);
    return limit && definition.limits[*limit] &&
           !(type.isExclusive && field.owner == ua::limitFields[*limit].nonExclusiveState);
}

std::span<const Member> allMembers() {
    static const std::vector<Member> members = listMembers();
    return members;
}

const Member* memberAt(const alarms::Definition& definition, std::string_view path) {
    for (const Member& member : allMembers()) {
        if (member.path == path) {
            return hasField(definition, *member.goesWith) ? &member : nullptr;
        }
    }
    return nullptr;
}

}  // namespace opcbridge::alarm_server
