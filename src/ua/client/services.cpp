#include "ua/client/services.hpp"

#include "ua/client/batch.hpp"

namespace opcbridge::ua {

NodeId takeLocalId(ServerConnection& connection, UA_ExpandedNodeId& id) {
    if (id.serverIndex != 0) {
        return {};
    }
    if (id.namespaceUri.length > 0) {
        id.nodeId.namespaceIndex = connection.namespaces().indexOf(viewOf(id.namespaceUri));
    }
    return NodeId(Owned<UA_NodeId>::take(id.nodeId));
}

void readNodes(ServerConnection& connection, std::vector<NodeRead> items, double maxAgeMs,
               ResultsReply<ReadOutcome> reply) {
    const auto build = [maxAgeMs](std::span<const NodeRead> some) {
        Owned<UA_ReadRequest> request;
        request->maxAge = maxAgeMs;
        request->timestampsToReturn = UA_TIMESTAMPSTORETURN_BOTH;
        fillArray(request->nodesToRead, request->nodesToReadSize, some,
                  [](UA_ReadValueId& entry, const NodeRead& item) {
                      entry.nodeId = item.node.copy();
                      entry.attributeId = item.attribute;
                  });
        return request;
    };
    sendBatch<UA_ReadResponse>(connection, Operation::Read, std::move(items), build,
                               DataValue::take, std::move(reply));
}

void writeNodes(ServerConnection& connection, std::vector<NodeWrite> items,
                ResultsReply<Status> reply) {
    const auto fill = [&connection](UA_WriteValue& entry, const NodeWrite& item) {
        entry.nodeId = item.node.copy();
        entry.attributeId = UA_ATTRIBUTEID_VALUE;
        entry.value = DataValue(item.value).release();
        entry.value.hasStatus = entry.value.hasStatus || item.sendGoodStatus;
        // A value that the server could only misread must fail, and this makes it BadNodeIdUnknown.
        if (!connection.namespaces().serverHasAllOf(entry.value.value)) {
            entry.nodeId.namespaceIndex = NamespaceMap::absent;
        }
    };
    const auto build = [fill](std::span<const NodeWrite> some) {
        Owned<UA_WriteRequest> request;
        fillArray(request->nodesToWrite, request->nodesToWriteSize, some, fill);
        return request;
    };
    sendBatch<UA_WriteResponse>(connection, Operation::Write, std::move(items), build,
                                std::identity(), std::move(reply));
}

void translatePaths(ServerConnection& connection, std::vector<NodePath> items,
                    ResultsReply<FoundNode> reply) {
    const auto build = [](std::span<const NodePath> some) {
        Owned<UA_TranslateBrowsePathsToNodeIdsRequest> request;
        fillArray(request->browsePaths, request->browsePathsSize, some,
                  [](UA_BrowsePath& entry, const NodePath& item) {
                      entry.startingNode = item.start.copy();
                      fillArray(
                          entry.relativePath.elements, entry.relativePath.elementsSize,
                          std::span(item.names),
                          [&item](UA_RelativePathElement& element, const QualifiedName& name) {
                              element = {item.referenceType.copy(), false, true, name.copy()};
                          });
                  });
        return request;
    };
    const auto take = [&connection](UA_BrowsePathResult& result) -> FoundNode {
        for (auto& target : spanOf(result.targets, result.targetsSize)) {
            if (target.remainingPathIndex == UA_UINT32_MAX && target.targetId.serverIndex == 0) {
                return {UA_STATUSCODE_GOOD, takeLocalId(connection, target.targetId)};
            }
        }
        return {isBad(result.statusCode) ? result.statusCode : UA_STATUSCODE_BADNOMATCH};
    };
    sendBatch<UA_TranslateBrowsePathsToNodeIdsResponse>(
        connection, Operation::Translate, std::move(items), build, take, std::move(reply));
}

void callMethods(ServerConnection& connection, std::vector<NodeCall> items,
                 ResultsReply<CallOutcome> reply) {
    const auto build = [](std::span<const NodeCall> some) {
        Owned<UA_CallRequest> request;
        fillArray(
            request->methodsToCall, request->methodsToCallSize, some,
            [](UA_CallMethodRequest& entry, const NodeCall& item) {
                entry.objectId = item.object.copy();
                entry.methodId = item.method.copy();
                fillArray(
                    entry.inputArguments, entry.inputArgumentsSize, std::span(item.inputs),
                    [](UA_Variant& input, const Variant& value) { input = copyOf(value.raw()); });
            });
        return request;
    };
    const auto take = [](UA_CallMethodResult& result) {
        CallOutcome outcome{result.statusCode};
        for (auto& output : spanOf(result.outputArguments, result.outputArgumentsSize)) {
            outcome.outputs.emplace_back(Owned<UA_Variant>::take(output));
        }
        return outcome;
    };
    sendBatch<UA_CallResponse>(connection, Operation::Call, std::move(items), build, take,
                               std::move(reply));
}

}  // namespace opcbridge::ua
