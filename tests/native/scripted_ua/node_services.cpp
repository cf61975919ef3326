#include "tests/native/scripted_ua/services.hpp"

namespace opcbridge::scripted {
namespace {

ua::Variant numberList(const std::vector<std::uint32_t>& numbers) {
    auto list = ua::Variant::array(ua::dataTypeOf<std::uint32_t>(), numbers.size());
    std::copy(numbers.begin(), numbers.end(), list.items<std::uint32_t>().begin());
    return list;
}

}  // namespace

ua::DataValue Services::readOne(const ua::NodeId& node, std::uint32_t attribute) {
    const Habits& habits = server_.habits;
    switch (attribute == UA_ATTRIBUTEID_VALUE ? node.standard() : 0) {
        case UA_NS0ID_SERVER_NAMESPACEARRAY:
            return {ua::Variant::arrayOf(server_.nodes.namespaces)};
        case UA_NS0ID_SERVER_SERVERSTATUS:
            return {ua::Variant::of(UA_ServerStatusDataType{server_.startTime.ticks,
                                                            clock_.now().ticks, server_.state})};
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERREAD:
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERWRITE:
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERMETHODCALL:
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERBROWSE:
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXMONITOREDITEMSPERCALL:
        case UA_NS0ID_SERVER_SERVERCAPABILITIES_OPERATIONLIMITS_MAXNODESPERTRANSLATEBROWSEPATHSTONODEIDS:
            return {ua::Variant(
                static_cast<std::uint32_t>(habits.statesLimits ? habits.maxOperations : 0))};
        default: return server_.nodes.read(node, attribute);
    }
}

void Services::read(const UA_ReadRequest& request, UA_ReadResponse& answer) {
    if (server_.habits.countsReadsTogether) {
        requireWithinLimit(*readsUnderWay);
    }
    forEach(answer, request.nodesToRead, request.nodesToReadSize,
            [this](const UA_ReadValueId& item, UA_DataValue& result) {
                result = readOne(ua::NodeId(item.nodeId), item.attributeId).release();
            });
}

void Services::write(const UA_WriteRequest& request, UA_WriteResponse& answer) {
    forEach(answer, request.nodesToWrite, request.nodesToWriteSize,
            [this](const UA_WriteValue& item, ua::Status& result) {
                if (server_.nodes.find(ua::NodeId(item.nodeId)) == nullptr) {
                    result = UA_STATUSCODE_BADNODEIDUNKNOWN;
                } else {
                    server_.setValue(ua::NodeId(item.nodeId), ua::Variant(item.value.value),
                                     item.value.status);
                }
            });
}

void Services::browse(const UA_BrowseRequest& request, UA_BrowseResponse& answer) {
    AddressSpace& nodes = server_.nodes;
    forEach(answer, request.nodesToBrowse, request.nodesToBrowseSize,
            [&](const UA_BrowseDescription& item, UA_BrowseResult& result) {
                if (nodes.find(ua::NodeId(item.nodeId)) == nullptr) {
                    result.statusCode = UA_STATUSCODE_BADNODEIDUNKNOWN;
                    return;
                }
                auto found = nodes.follow(ua::NodeId(item.nodeId), ua::NodeId(item.referenceTypeId),
                                          item.browseDirection == UA_BROWSEDIRECTION_FORWARD);
                std::erase_if(found, [&](const Reference& each) {
                    const Node* const target = nodes.find(each.target);
                    return target == nullptr || (item.nodeClassMask != 0 &&
                                                 (item.nodeClassMask & target->nodeClass) == 0);
                });
                fillPage(result, std::move(found), request.requestedMaxReferencesPerNode);
            });
}

void Services::browseNext(const UA_BrowseNextRequest& request, UA_BrowseNextResponse& answer) {
    forEach(answer, request.continuationPoints, request.continuationPointsSize,
            [&](const UA_ByteString& point, UA_BrowseResult& result) {
                auto rest = continuations_.extract(std::string(ua::viewOf(point)));
                if (!rest) {
                    result.statusCode = UA_STATUSCODE_BADCONTINUATIONPOINTINVALID;
                } else if (!request.releaseContinuationPoints) {
                    fillPage(result, std::move(rest.mapped().first), rest.mapped().second);
                }
            });
}

void Services::fillPage(UA_BrowseResult& result, std::vector<Reference> references,
                        std::size_t size) {
    const std::size_t count = std::min(references.size(), size == 0 ? SIZE_MAX : size);
    auto reference = references.begin();
    for (auto& entry : ua::allocate(result.references, result.referencesSize, count)) {
        const Node& target = *server_.nodes.find(reference->target);
        const auto types =
            server_.nodes.follow(reference->target, ua::NodeId(UA_NS0ID_HASTYPEDEFINITION), true);
        entry = {reference->type.copy(),
                 reference->isForward,
                 {reference->target.copy()},
                 target.browseName.copy(),
                 target.displayName.copy(),
                 target.nodeClass,
                 {types.empty() ? UA_NodeId{} : types[0].target.copy()}};
        ++reference;
    }
    if (reference != references.end()) {
        const std::string point = std::to_string(++lastId_);
        result.continuationPoint = ua::copyText(point);
        continuations_[point] = {{reference, references.end()}, size};
    }
}

void Services::translate(const UA_TranslateBrowsePathsToNodeIdsRequest& request,
                         UA_TranslateBrowsePathsToNodeIdsResponse& answer) {
    AddressSpace& nodes = server_.nodes;
    forEach(answer, request.browsePaths, request.browsePathsSize,
            [&](const UA_BrowsePath& path, UA_BrowsePathResult& result) {
                ua::NodeId node(path.startingNode);
                for (const auto& step :
                     ua::spanOf(path.relativePath.elements, path.relativePath.elementsSize)) {
                    for (const auto& each : nodes.follow(std::exchange(node, {}),
                                                         ua::NodeId(step.referenceTypeId), true)) {
                        const Node* const target = nodes.find(each.target);
                        if (target != nullptr &&
                            target->browseName == ua::QualifiedName::from(step.targetName)) {
                            node = each.target;
                        }
                    }
                }
                if (node.isNull()) {
                    result.statusCode = UA_STATUSCODE_BADNOMATCH;
                } else {
                    ua::allocate(result.targets, result.targetsSize, 1)[0] = {{node.copy()},
                                                                              UINT32_MAX};
                }
            });
}

void Services::call(const UA_CallRequest& request, UA_CallResponse& answer) {
    forEach(answer, request.methodsToCall, request.methodsToCallSize,
            [this](const UA_CallMethodRequest& item, UA_CallMethodResult& result) {
                ua::NodeCall call{ua::NodeId(item.objectId), ua::NodeId(item.methodId)};
                for (const auto& input : ua::spanOf(item.inputArguments, item.inputArgumentsSize)) {
                    call.inputs.emplace_back(input);
                }
                ua::CallOutcome outcome = callOne(call);
                result.statusCode = outcome.status;
                auto output = outcome.outputs.begin();
                for (auto& entry : ua::allocate(result.outputArguments, result.outputArgumentsSize,
                                                outcome.outputs.size())) {
                    entry = (output++)->release();
                }
            });
}

ua::CallOutcome Services::callOne(const ua::NodeCall& call) {
    if (auto outcome = server_.onCall ? server_.onCall(call) : std::nullopt) {
        return std::move(*outcome);
    }
    const std::uint32_t method = call.method.standard();
    const bool lists = method == UA_NS0ID_SERVER_GETMONITOREDITEMS;
    if (!lists && method != UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH &&
        method != UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH2) {
        return {UA_STATUSCODE_BADMETHODINVALID};
    }
    if (lists && server_.habits.hangsUpOnGetMonitoredItems) {
        throw Refusal{UA_STATUSCODE_BADINTERNALERROR, true};
    }
    const auto found = subscriptions.find(call.inputs.at(0).as<std::uint32_t>().value());
    if (found == subscriptions.end() || found->second.session != caller_) {
        return {UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID};
    }
    Subscription& subscription = found->second;
    if (lists) {
        std::vector<std::uint32_t> ids;
        std::vector<std::uint32_t> handles;
        for (const auto& [id, item] : subscription.items) {
            ids.push_back(id);
            handles.push_back(item.handle);
        }
        return {UA_STATUSCODE_GOOD, {numberList(ids), numberList(handles)}};
    }
    const std::uint32_t onlyItem = call.inputs.size() > 1 ? *call.inputs[1].as<std::uint32_t>() : 0;
    std::vector events = server_.retained;
    events.insert(events.begin(), Event{ua::NodeId(UA_NS0ID_REFRESHSTARTEVENTTYPE)});
    events.push_back({ua::NodeId(UA_NS0ID_REFRESHENDEVENTTYPE)});
    for (Event& event : events) {
        fillIn(event);
        subscription.report(event, onlyItem);
    }
    return {};
}

}  // namespace opcbridge::scripted
