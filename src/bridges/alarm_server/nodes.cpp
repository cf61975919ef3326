#include "bridges/alarm_server/nodes.hpp"

#include "bridges/alarm_server/alarm_event.hpp"

namespace opcbridge::alarm_server {
namespace {

struct MethodMember {
    std::string_view parent;
    ua::Field goesWith;
    std::uint32_t id;
};

constexpr auto methodMembers = std::to_array<MethodMember>({
    {"", ua::Field::ConditionId, UA_NS0ID_CONDITIONTYPE_ENABLE},
    {"", ua::Field::ConditionId, UA_NS0ID_CONDITIONTYPE_DISABLE},
    {"", ua::Field::ConditionId, UA_NS0ID_CONDITIONTYPE_ADDCOMMENT},
    {"", ua::Field::AckedState, UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE_ACKNOWLEDGE},
    {"", ua::Field::ConfirmedState, UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE_CONFIRM},
    {"", ua::Field::DialogState, UA_NS0ID_DIALOGCONDITIONTYPE_RESPOND},
    {shelvingMember, ua::Field::ShelvingStateCurrentState,
     UA_NS0ID_SHELVEDSTATEMACHINETYPE_TIMEDSHELVE},
    {shelvingMember, ua::Field::ShelvingStateCurrentState,
     UA_NS0ID_SHELVEDSTATEMACHINETYPE_ONESHOTSHELVE},
    {shelvingMember, ua::Field::ShelvingStateCurrentState,
     UA_NS0ID_SHELVEDSTATEMACHINETYPE_UNSHELVE},
});

ua::NodeSummary objectSummary(const ua::NodeId& id, std::string_view name,
                              std::uint32_t type = UA_NS0ID_BASEOBJECTTYPE) {
    return {.browseName = {id.ns(), std::string(name)}, .typeDefinition = ua::NodeId(type)};
}

ua::NodeSummary alarmSummary(const Alarm& alarm) {
    return objectSummary(alarm.id, alarm.definition().name, alarm.definition().type->id);
}

ua::NodeSummary memberSummary(const Alarm& alarm, const Member& member) {
    const bool isObject = member.dataType == 0;
    const bool isStandard = isObject || member.isField();
    return {.nodeClass = isObject ? UA_NODECLASS_OBJECT : UA_NODECLASS_VARIABLE,
            .browseName = {isStandard ? ua::NamespaceIndex{0} : alarm.id.ns(),
                           std::string(member.name())},
            .typeDefinition = ua::NodeId(member.typeDefinition)};
}

std::uint32_t referenceTo(const Member& member) {
    return member.typeDefinition == UA_NS0ID_PROPERTYTYPE ? UA_NS0ID_HASPROPERTY
                                                          : UA_NS0ID_HASCOMPONENT;
}

/// The state of which this one is a true sub-state (Part 9, 5.4.2), or nothing.
std::string_view superStateOf(const Member& member) {
    const bool isState =
        member.dataType == 0 || member.typeDefinition == UA_NS0ID_TWOSTATEVARIABLETYPE;
    const ua::Field owner = member.goesWith->owner;
    if (!isState || owner == ua::Field::EnabledState) {
        return {};
    }
    const bool isLimit =
        owner == ua::Field::LimitStateCurrentState || ua::limitOf(*member.goesWith);
    return isLimit ? "ActiveState" : "EnabledState";
}

/// `path` is of a member, or empty for the alarm itself.
std::vector<ua::Reference> referencesAt(const Alarm& alarm, std::string_view path) {
    std::vector<ua::Reference> references;
    if (path.empty()) {
        references = {{UA_NS0ID_HASCOMPONENT, false, *alarm.source.id},
                      {UA_NS0ID_HASCONDITION, false, *alarm.source.id}};
    }
    for (const Member& member : allMembers()) {
        if (!hasField(alarm.definition(), *member.goesWith)) {
            continue;
        }
        const auto superState = superStateOf(member);
        if (member.parent() == path) {
            references.push_back({referenceTo(member), true, memberId(alarm.id, member.path),
                                  memberSummary(alarm, member)});
        } else if (!path.empty() && superState == path) {
            references.push_back({UA_NS0ID_HASTRUESUBSTATE, true, memberId(alarm.id, member.path)});
        } else if (member.path == path) {
            references.push_back(
                {referenceTo(member), false,
                 member.parent().empty() ? alarm.id : memberId(alarm.id, member.parent())});
            if (!superState.empty()) {
                references.push_back(
                    {UA_NS0ID_HASTRUESUBSTATE, false, memberId(alarm.id, superState)});
            }
        }
    }
    for (const auto& method : methodMembers) {
        if (method.parent == path && hasField(alarm.definition(), ua::infoOf(method.goesWith))) {
            references.push_back({UA_NS0ID_HASCOMPONENT, true, ua::NodeId(method.id)});
        }
    }
    return references;
}

ua::DataValue tagValue(const Alarm& alarm, std::string_view member) {
    const alarms::Inputs& inputs = alarm.condition.inputs();
    if (member == normalMember) {
        const alarms::Literal& normal = alarm.definition().values.front();
        if (!normal.number) {
            return {ua::Variant(std::string_view(normal.text))};
        }
        const bool isBoolean = inputs.input->value.holds(UA_DATATYPEKIND_BOOLEAN);
        return {isBoolean ? ua::Variant(*normal.number != 0) : ua::Variant(*normal.number)};
    }
    const ua::DataValue& tag = member == inputMember ? *inputs.input : *inputs.setpoint;
    if (tag.status == UA_STATUSCODE_BADNOCOMMUNICATION) {
        return {.status = UA_STATUSCODE_BADCOMMUNICATIONERROR};  // Part 9, 5.14.2.
    }
    return {ua::isBad(tag.status) ? ua::Variant() : tag.value, tag.status, tag.sourceTime};
}

base::Time sourceTimeOf(ua::Field field, const alarms::State& state) {
    switch (field) {
        case ua::Field::Quality: return state.qualityTime;
        case ua::Field::LastSeverity: return state.severityTime;
        case ua::Field::Comment: return state.comment ? state.comment->time : base::Time{};
        default: return state.time;
    }
}

}  // namespace

std::optional<ua::NodeInfo> Nodes::info(const ua::NodeId& node) const {
    const NodePath path(node.text());
    if (const Alarm* const alarm = plant_.alarm(path.owner)) {
        if (!path.member) {
            return ua::NodeInfo{.summary = alarmSummary(*alarm)};
        }
        const Member* const member = memberAt(alarm->definition(), *path.member);
        if (member == nullptr) {
            return std::nullopt;
        }
        ua::NodeInfo info{.summary = memberSummary(*alarm, *member),
                          .dataType = ua::NodeId(member->dataType)};
        if (member->goesWith->field == ua::Field::ResponseOptionSet) {
            info.valueRank = UA_VALUERANK_ONE_DIMENSION;
        }
        return info;
    }
    if (const Area* const area = plant_.area(node.text())) {
        return ua::NodeInfo{.summary = objectSummary(area->id, area->name), .isNotifier = true};
    }
    const Source* const source = plant_.source(node.text());
    return source != nullptr
               ? std::optional(ua::NodeInfo{
                     .summary = objectSummary(*source->id, source->definition->source)})
               : std::nullopt;
}

std::vector<ua::Reference> Nodes::references(const ua::NodeId& node) const {
    const NodePath path(node.text());
    if (const Alarm* const alarm = plant_.alarm(path.owner)) {
        return referencesAt(*alarm, path.member.value_or(""));
    }
    const Area* const area = plant_.area(node.text());
    return area != nullptr ? referencesOf(*area) : referencesOf(*plant_.source(node.text()));
}

ua::DataValue Nodes::value(const ua::NodeId& variable, ua::Language language) const {
    const NodePath path(variable.text());
    const Alarm& alarm = *plant_.alarm(path.owner);
    const Member& member = *memberAt(alarm.definition(), *path.member);
    const alarms::State& state = alarm.condition.current();
    if (!member.isField()) {
        return tagValue(alarm, member.path);
    }
    const ua::FieldInfo& field = *member.goesWith;
    if (!state.enabled && !outlivesDisabling(field)) {
        return {.status = UA_STATUSCODE_BADCONDITIONDISABLED};
    }
    const AlarmEvent event(alarm, state, clock_.instant());
    ua::Variant value = ua::toVariant(event.field(field.field, language));
    if (value.isEmpty()) {
        return {.status = UA_STATUSCODE_BADSTATENOTACTIVE};
    }
    return {std::move(value), UA_STATUSCODE_GOOD, sourceTimeOf(field.field, state)};
}

std::vector<ua::Reference> Nodes::referencesOf(const Area& area) const {
    std::vector<ua::Reference> references;
    if (area.parent != nullptr) {
        references = {{UA_NS0ID_HASNOTIFIER, false, area.parent->id}};
    } else {
        references = {{UA_NS0ID_HASNOTIFIER, false, ua::NodeId(UA_NS0ID_SERVER)},
                      {UA_NS0ID_ORGANIZES, false, ua::NodeId(UA_NS0ID_OBJECTSFOLDER)}};
    }
    for (const auto& [path, inner] : area.areas) {
        references.push_back(
            {UA_NS0ID_HASNOTIFIER, true, inner->id, objectSummary(inner->id, inner->name)});
    }
    for (const auto& [path, source] : area.sources) {
        references.push_back({UA_NS0ID_HASEVENTSOURCE, true, *source.id,
                              objectSummary(*source.id, source.definition->source)});
    }
    return references;
}

std::vector<ua::Reference> Nodes::referencesOf(const Source& source) const {
    std::vector<ua::Reference> references{{UA_NS0ID_HASEVENTSOURCE, false, source.area->id}};
    for (const Alarm* const alarm : plant_.alarmsOf(source)) {
        for (const std::uint32_t type : {UA_NS0ID_HASCOMPONENT, UA_NS0ID_HASCONDITION}) {
            references.push_back({type, true, alarm->id, alarmSummary(*alarm)});
        }
    }
    return references;
}

}  // namespace opcbridge::alarm_server
