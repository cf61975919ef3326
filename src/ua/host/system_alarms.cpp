#include "ua/host/system_alarms.hpp"

#include <algorithm>

namespace opcbridge::ua {

SystemAlarm::SystemAlarm(SystemAlarms& all, Definition definition)
    : all_(all),
      definition_(std::move(definition)),
      clock_(all.clock_),
      id_(all.folder_.ns(), "Alarm:" + name()),
      stateVariable_(all.folder_.ns(), "Normal:" + name()),
      transitionTime_(clock_.now()) {
    if (definition_.reaches != 0) {
        areas_ = std::make_shared<stream::Areas>(stream::Areas{{}, {}, definition_.reaches});
    }
    all_.alarms_.push_back(this);
}

SystemAlarm::~SystemAlarm() {
    clear(definition_.sourceName + " has been stopped");
    std::erase(all_.alarms_, this);
}

void SystemAlarm::raise(const std::string& message) {
    if (active_ && message == message_) {
        return;
    }
    if (!active_) {
        active_ = true;
        acked_ = false;
        transitionTime_ = clock_.now();
        comment_ = {};
        commenter_.clear();
        commentTime_ = transitionTime_;
        eventIds_.clear();
    }
    message_ = message;
    report();
}

void SystemAlarm::raiseAnew(const std::string& message) {
    active_ = false;
    raise(message);
}

void SystemAlarm::clear(const std::string& message) {
    if (active_) {
        active_ = false;
        acked_ = true;
        transitionTime_ = clock_.now();
        message_ = message;
        report();
    }
}

std::string SystemAlarm::name() const {
    return definition_.sourceName + "." + definition_.conditionName;
}

Status SystemAlarm::call(const ConditionCall& call, const Caller& caller) {
    const bool isAck = call.method == ConditionMethod::Acknowledge;
    if (call.method == ConditionMethod::Enable) {
        return UA_STATUSCODE_BADCONDITIONALREADYENABLED;
    }
    if (!isAck && call.method != ConditionMethod::AddComment) {
        return call.method == ConditionMethod::Disable ? UA_STATUSCODE_BADNOTSUPPORTED
                                                       : UA_STATUSCODE_BADMETHODINVALID;
    }
    if (std::find(eventIds_.begin(), eventIds_.end(), call.eventId) == eventIds_.end()) {
        return UA_STATUSCODE_BADEVENTIDUNKNOWN;
    }
    if (isAck && std::exchange(acked_, true)) {
        return UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED;
    }
    // ClientUserId is the author of Comment (Part 9, 5.5.2).
    if (!call.comment.isNull() || comment_.isNull()) {
        comment_ = call.comment;
        commenter_ = caller.user;
        commentTime_ = clock_.now();
    }
    report();
    return UA_STATUSCODE_GOOD;
}

void SystemAlarm::report() {
    constexpr std::size_t rememberedEvents = 64;
    auto event = std::make_shared<PlainEvent>(standardEventType(definition_.type), clock_.now(),
                                              message_, definition_.severity);
    event->set(Field::ConditionId, id_)
        .set(Field::SourceNode, definition_.sourceNode)
        .set(Field::SourceName, definition_.sourceName)
        .set(Field::ConditionName, definition_.conditionName)
        .set(Field::ConditionClassId, NodeId(UA_NS0ID_SYSTEMCONDITIONCLASSTYPE))
        .set(Field::ConditionClassName, LocalizedText{"", "SystemConditionClassType"})
        .set(Field::BranchId, NodeId())
        .set(Field::Retain, active_)
        .set(Field::Quality, StatusValue{})
        .set(Field::LastSeverity, std::uint16_t{0})
        .set(Field::Comment, comment_)
        .set(Field::QualitySourceTimestamp, transitionTime_)
        .set(Field::LastSeveritySourceTimestamp, transitionTime_)
        .set(Field::CommentSourceTimestamp, commentTime_)
        .set(Field::ClientUserId, commenter_)
        .set(Field::InputNode, stateVariable_)
        .set(Field::NormalState, all_.normalState_)
        .set(Field::SuppressedOrShelved, false)
        .set(Field::ActiveStateTransitionTime, transitionTime_)
        .setState(Field::EnabledState, true)
        .setState(Field::ActiveState, active_)
        .setState(Field::AckedState, acked_);
    for (const auto& [field, value] : extraFields_) {
        event->set(field, value);
    }
    if (eventIds_.size() == rememberedEvents) {
        eventIds_.erase(eventIds_.begin());
    }
    eventIds_.push_back(toVariant(event->field(Field::EventId, {})).as<ByteString>()->bytes);
    latest_ = event;
    all_.publisher_.publish(stream::Origin::Live, {latest_, areas_});
}

SystemAlarms::SystemAlarms(NamespaceIndex ns, stream::Publisher& publisher,
                           const base::Clock& clock)
    : folder_(ns, "System"),
      normalState_(ns, "NormalState"),
      publisher_(publisher),
      clock_(clock) {}

void SystemAlarms::publishList() {
    for (const SystemAlarm* const alarm : alarms_) {
        if (alarm->active_) {
            publisher_.publish(stream::Origin::Refreshed, {alarm->latest_, alarm->areas_});
        }
    }
    publisher_.setListKnown(true);
}

const SystemAlarm* SystemAlarms::ownerOf(const NodeId& variable) const {
    for (const SystemAlarm* const alarm : alarms_) {
        if (alarm->stateVariable_ == variable) {
            return alarm;
        }
    }
    return nullptr;
}

std::optional<NodeInfo> SystemAlarms::info(const NodeId& node) const {
    if (node == folder_) {
        return NodeInfo{.summary = {.browseName = {node.ns(), "System"},
                                    .typeDefinition = NodeId(UA_NS0ID_FOLDERTYPE)}};
    }
    if (node == normalState_) {
        return NodeInfo{.summary = {.nodeClass = UA_NODECLASS_VARIABLE,
                                    .browseName = {node.ns(), "NormalState"},
                                    .typeDefinition = NodeId(UA_NS0ID_PROPERTYTYPE)},
                        .dataType = NodeId(UA_NS0ID_BOOLEAN)};
    }
    const SystemAlarm* const alarm = ownerOf(node);
    if (alarm == nullptr) {
        return std::nullopt;
    }
    return NodeInfo{.summary = {.nodeClass = UA_NODECLASS_VARIABLE,
                                .browseName = {node.ns(), alarm->name()},
                                .typeDefinition = NodeId(UA_NS0ID_BASEDATAVARIABLETYPE)},
                    .description = {"en", "True while all is well"},
                    .dataType = NodeId(UA_NS0ID_BOOLEAN)};
}

std::vector<Reference> SystemAlarms::references(const NodeId& node) const {
    if (node != folder_) {
        const bool isProperty = node == normalState_;
        return {
            {static_cast<std::uint32_t>(isProperty ? UA_NS0ID_HASPROPERTY : UA_NS0ID_HASCOMPONENT),
             false, folder_}};
    }
    std::vector<Reference> references{{UA_NS0ID_HASCOMPONENT, false, NodeId(UA_NS0ID_SERVER)},
                                      {UA_NS0ID_HASPROPERTY, true, normalState_}};
    for (const SystemAlarm* const alarm : alarms_) {
        references.push_back({UA_NS0ID_HASCOMPONENT, true, alarm->stateVariable_});
    }
    return references;
}

DataValue SystemAlarms::value(const NodeId& variable, Language /*language*/) const {
    if (variable == normalState_) {
        return {.value = Variant(true)};
    }
    const SystemAlarm& alarm = *ownerOf(variable);
    return {.value = Variant(!alarm.active_), .sourceTime = alarm.transitionTime_};
}

void SystemAlarms::refresh(const NodeId& notifier, Reply<std::vector<EventPtr>> reply) {
    std::vector<EventPtr> events;
    for (const SystemAlarm* const alarm : alarms_) {
        if (alarm->active_ && (notifier.ns() == 0 || notifier.ns() == alarm->definition_.reaches)) {
            events.push_back(alarm->latest_);
        }
    }
    reply(std::move(events));
}

void SystemAlarms::call(std::vector<ConditionCall> calls, const Caller& caller,
                        Reply<std::vector<ConditionResult>> reply) {
    std::vector<ConditionResult> results;
    for (const auto& call : calls) {
        const auto alarm = std::find_if(alarms_.begin(), alarms_.end(),
                                        [&](const auto* each) { return each->id_ == call.object; });
        results.push_back({alarm == alarms_.end() ? UA_STATUSCODE_BADNODEIDINVALID
                                                  : (*alarm)->call(call, caller)});
    }
    reply(std::move(results));
}

}  // namespace opcbridge::ua
