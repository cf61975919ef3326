#include "ua/server/attribute_service.hpp"

#include "ua/events/index_range.hpp"
#include "ua/host/scatter.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

bool isAttributeId(std::uint32_t id) {
    return id >= UA_ATTRIBUTEID_NODEID && id <= UA_ATTRIBUTEID_ACCESSLEVELEX;
}

bool isMalformedRange(const UA_String& range) {
    return range.length > 0 && !IndexRange::parse(viewOf(range));
}

bool isRefusedUnseen(std::size_t /*position*/, Status status) {
    return status == UA_STATUSCODE_BADNOTWRITABLE || status == UA_STATUSCODE_BADWRITENOTSUPPORTED ||
           status == UA_STATUSCODE_BADUSERACCESSDENIED;
}

std::optional<Variant> variableAttribute(const NodeInfo& info, std::uint32_t attributeId,
                                         Role role) {
    const auto access = [&](bool mayWrite) {
        const unsigned writing = UA_ACCESSLEVELMASK_WRITE |
                                 (info.writesStatusAndTime ? UA_ACCESSLEVELMASK_STATUSWRITE |
                                                                 UA_ACCESSLEVELMASK_TIMESTAMPWRITE
                                                           : 0);
        return static_cast<std::uint8_t>((info.readable ? UA_ACCESSLEVELMASK_READ : 0) |
                                         (info.writable && mayWrite ? writing : 0));
    };
    switch (attributeId) {
        case UA_ATTRIBUTEID_DATATYPE: return Variant(info.dataType);
        case UA_ATTRIBUTEID_VALUERANK: return Variant(info.valueRank);
        case UA_ATTRIBUTEID_ARRAYDIMENSIONS:
            return info.valueRank > 0 ? Variant::array(dataTypeOf<std::uint32_t>(), info.valueRank)
                                      : Variant();
        case UA_ATTRIBUTEID_ACCESSLEVEL: return Variant(access(true));
        case UA_ATTRIBUTEID_USERACCESSLEVEL: return Variant(access(role == Role::Operator));
        case UA_ATTRIBUTEID_MINIMUMSAMPLINGINTERVAL: return Variant(info.minimumSamplingInterval);
        case UA_ATTRIBUTEID_HISTORIZING: return Variant(false);
        default: return std::nullopt;
    }
}

std::optional<Variant> ownAttribute(const NodeId& node, const NodeInfo& info,
                                    std::uint32_t attributeId, Role role) {
    const NodeSummary& summary = info.summary;
    const auto onlyFor = [&](UA_NodeClass nodeClass, auto value) {
        return summary.nodeClass == nodeClass ? std::optional(Variant(value)) : std::nullopt;
    };
    switch (attributeId) {
        case UA_ATTRIBUTEID_NODEID: return Variant(node);
        case UA_ATTRIBUTEID_NODECLASS: return Variant(static_cast<std::int32_t>(summary.nodeClass));
        case UA_ATTRIBUTEID_BROWSENAME: return Variant(summary.browseName);
        case UA_ATTRIBUTEID_DISPLAYNAME: return Variant(displayNameOf(summary));
        case UA_ATTRIBUTEID_DESCRIPTION: return Variant(info.description);
        case UA_ATTRIBUTEID_WRITEMASK:
        case UA_ATTRIBUTEID_USERWRITEMASK: return Variant(std::uint32_t{0});
        case UA_ATTRIBUTEID_ISABSTRACT: return onlyFor(UA_NODECLASS_OBJECTTYPE, info.isAbstract);
        case UA_ATTRIBUTEID_EVENTNOTIFIER:
            return onlyFor(UA_NODECLASS_OBJECT, static_cast<std::uint8_t>(info.isNotifier));
        default:
            return summary.nodeClass == UA_NODECLASS_VARIABLE
                       ? variableAttribute(info, attributeId, role)
                       : std::nullopt;
    }
}

void answerRead(const Responder& responder, const UA_ReadRequest& request,
                std::vector<DataValue> values, base::Time now) {
    Owned<UA_ReadResponse> response;
    const auto results = allocate(response->results, response->resultsSize, values.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
        const UA_ReadValueId& wanted = request.nodesToRead[i];
        if (wanted.indexRange.length > 0) {
            if (const auto range = IndexRange::parse(viewOf(wanted.indexRange))) {
                range->applyTo(values[i]);
            }
        }
        if (wanted.attributeId != UA_ATTRIBUTEID_VALUE) {
            values[i].sourceTime = {};
        } else if (!values[i].sourceTime.isSet() && !isBad(values[i].status)) {
            values[i].sourceTime = now;
        }
        selectTimes(values[i], request.timestampsToReturn, now);
        results[i] = values[i].release();
    }
    responder.send(*response);
}

}  // namespace

LocalizedText displayNameOf(const NodeSummary& summary) {
    return summary.displayName.isNull() ? LocalizedText{{}, summary.browseName.name}
                                        : summary.displayName;
}

Status checkReadValueId(const UA_ReadValueId& wanted) {
    const auto encoding = viewOf(wanted.dataEncoding.name);
    if (!isAttributeId(wanted.attributeId)) {
        return UA_STATUSCODE_BADATTRIBUTEIDINVALID;
    }
    if (!encoding.empty() && wanted.attributeId != UA_ATTRIBUTEID_VALUE) {
        return UA_STATUSCODE_BADDATAENCODINGINVALID;
    }
    if (!encoding.empty() && encoding != "Default Binary") {
        return UA_STATUSCODE_BADDATAENCODINGUNSUPPORTED;
    }
    return isMalformedRange(wanted.indexRange) ? UA_STATUSCODE_BADINDEXRANGEINVALID
                                               : UA_STATUSCODE_GOOD;
}

Reply<std::vector<Status>> nameUnknownNodes(AddressSpace& space, std::vector<NodeId> nodes,
                                            std::function<bool(std::size_t, Status)> isDoubtful,
                                            Reply<std::vector<Status>> reply) {
    return [&space, nodes = std::move(nodes), isDoubtful = std::move(isDoubtful),
            reply = std::move(reply)](std::vector<Status> statuses) {
        Selection<NodeId> doubtful;
        for (std::size_t i = 0; i < statuses.size(); ++i) {
            if (isDoubtful(i, statuses[i])) {
                doubtful.add(i, nodes[i]);
            }
        }
        space.describe(
            std::move(doubtful.entries),
            [reply, positions = std::move(doubtful.positions),
             statuses = std::move(statuses)](const std::vector<NodeInfo>& infos) mutable {
                for (std::size_t i = 0; i < infos.size(); ++i) {
                    if (infos[i].status == UA_STATUSCODE_BADNODEIDUNKNOWN) {
                        statuses[positions[i]] = infos[i].status;
                    }
                }
                reply(std::move(statuses));
            });
    };
}

void selectTimes(DataValue& value, UA_TimestampsToReturn wanted, base::Time now) {
    if (wanted == UA_TIMESTAMPSTORETURN_SERVER || wanted == UA_TIMESTAMPSTORETURN_NEITHER) {
        value.sourceTime = {};
    }
    if (wanted == UA_TIMESTAMPSTORETURN_SOURCE || wanted == UA_TIMESTAMPSTORETURN_NEITHER) {
        value.serverTime = {};
    } else if (!value.serverTime.isSet()) {
        value.serverTime = now;
    }
}

DataValue AttributeService::attributeOf(const NodeId& node, const NodeInfo& info,
                                        std::uint32_t attributeId, Role role) const {
    if (node.ns() == 0) {
        return standard_.attribute(node, attributeId, role);
    }
    auto value = ownAttribute(node, info, attributeId, role);
    return value ? DataValue{std::move(*value)}
                 : DataValue{.status = UA_STATUSCODE_BADATTRIBUTEIDINVALID};
}

void AttributeService::read(const Responder& responder, UA_ReadRequest& request) {
    if (wireNumber(request.timestampsToReturn) > UA_TIMESTAMPSTORETURN_NEITHER) {
        responder.fail(UA_STATUSCODE_BADTIMESTAMPSTORETURNINVALID);
        return;
    }
    if (!(request.maxAge >= 0)) {
        responder.fail(UA_STATUSCODE_BADMAXAGEINVALID);
        return;
    }
    if (!responder.accepts(request.nodesToReadSize, limits::operationsPerRequest)) {
        return;
    }
    const auto kept = std::make_shared<Owned<UA_ReadRequest>>(Owned<UA_ReadRequest>::take(request));
    const auto entries = spanOf((*kept)->nodesToRead, (*kept)->nodesToReadSize);
    const Caller& caller = responder.session()->caller;
    Gather<DataValue> results(entries.size(),
                              [responder, kept, now = clock_.now()](std::vector<DataValue> values) {
                                  answerRead(responder, **kept, std::move(values), now);
                              });
    Selection<NodeId> values;
    Selection<NodeId> others;
    for (std::size_t i = 0; i < entries.size(); ++i) {
        NodeId node(entries[i].nodeId);
        if (const Status status = checkReadValueId(entries[i]); isBad(status)) {
            results[i].status = status;
        } else if (entries[i].attributeId == UA_ATTRIBUTEID_VALUE) {
            values.add(i, std::move(node));
        } else if (node.ns() == 0) {
            results[i] = standard_.attribute(node, entries[i].attributeId, caller.role);
        } else {
            others.add(i, std::move(node));
        }
    }
    const base::Millis maxAge{
        static_cast<std::int64_t>(std::min<double>((*kept)->maxAge, UINT32_MAX))};
    space_.read(std::move(values.entries), maxAge, caller,
                results.part(std::move(values.positions)));
    space_.describe(others.entries,
                    [this, kept, entries, others, role = caller.role,
                     reply = results.part(others.positions)](const std::vector<NodeInfo>& infos) {
                        std::vector<DataValue> attributes(infos.size());
                        for (std::size_t i = 0; i < infos.size(); ++i) {
                            attributes[i] =
                                isBad(infos[i].status)
                                    ? DataValue{.status = infos[i].status}
                                    : attributeOf(others.entries[i], infos[i],
                                                  entries[others.positions[i]].attributeId, role);
                        }
                        reply(std::move(attributes));
                    });
    results.finish();
}

void AttributeService::write(const Responder& responder, UA_WriteRequest& request) {
    if (!responder.accepts(request.nodesToWriteSize, limits::operationsPerRequest)) {
        return;
    }
    std::vector<NodeId> nodes;
    for (const UA_WriteValue& entry : spanOf(request.nodesToWrite, request.nodesToWriteSize)) {
        nodes.emplace_back(entry.nodeId);
    }
    Gather<Status> results(request.nodesToWriteSize,
                           nameUnknownNodes(space_, std::move(nodes), isRefusedUnseen,
                                            [responder](const std::vector<Status>& statuses) {
                                                sendStatuses<UA_WriteResponse>(responder, statuses);
                                            }));
    Selection<ValueToWrite> values;
    for (std::size_t i = 0; i < request.nodesToWriteSize; ++i) {
        UA_WriteValue& entry = request.nodesToWrite[i];
        if (entry.attributeId != UA_ATTRIBUTEID_VALUE) {
            results[i] = isAttributeId(entry.attributeId) ? UA_STATUSCODE_BADNOTWRITABLE
                                                          : UA_STATUSCODE_BADATTRIBUTEIDINVALID;
        } else if (isMalformedRange(entry.indexRange)) {
            results[i] = UA_STATUSCODE_BADINDEXRANGEINVALID;
        } else {
            values.add(i, {NodeId(entry.nodeId), DataValue::take(entry.value),
                           std::string(viewOf(entry.indexRange))});
        }
    }
    space_.write(std::move(values.entries), responder.session()->caller,
                 results.part(std::move(values.positions)));
    results.finish();
}

}  // namespace opcbridge::ua
