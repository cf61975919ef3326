#include "ua/server/standard_nodes.hpp"

#include "ua/host/condition_methods.hpp"
#include "ua/server/namespace_metadata.hpp"

namespace opcbridge::ua {
namespace {

std::vector<Reference> browseStandard(UA_Server* server, const NodeId& node,
                                      std::uint32_t referenceType, UA_BrowseDirection direction) {
    UA_BrowseDescription description{};
    description.nodeId = node.raw();
    description.browseDirection = direction;
    description.referenceTypeId = UA_NODEID_NUMERIC(0, referenceType);
    description.includeSubtypes = true;
    description.resultMask = UA_BROWSERESULTMASK_ALL;
    UA_BrowseResult raw = UA_Server_browse(server, 0, &description);
    const auto result = Owned<UA_BrowseResult>::take(raw);
    std::vector<Reference> references;
    for (const auto& each : spanOf(result->references, result->referencesSize)) {
        references.push_back({each.referenceTypeId.identifier.numeric, each.isForward,
                              NodeId(each.nodeId.nodeId),
                              NodeSummary{each.nodeClass, QualifiedName::from(each.browseName),
                                          LocalizedText::from(each.displayName),
                                          NodeId(each.typeDefinition.nodeId)}});
    }
    return references;
}

bool isSubscriptionMethod(const NodeId& node) {
    const std::uint32_t id = node.standard();
    return id == UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH ||
           id == UA_NS0ID_CONDITIONTYPE_CONDITIONREFRESH2 ||
           id == UA_NS0ID_SERVER_GETMONITOREDITEMS || id == UA_NS0ID_SERVER_RESENDDATA;
}

}  // namespace

StandardNodes::StandardNodes(UA_Server* server, const AddressSpace& space)
    : server_(server), space_(space) {
    provide(UA_NS0ID_SERVER_NAMESPACEARRAY,
            [&space] { return DataValue{Variant::arrayOf(space.namespaces())}; });
}

void StandardNodes::provide(std::uint32_t variable, std::function<DataValue()> value) {
    ownValues_[variable] = std::move(value);
}

DataValue StandardNodes::attribute(const NodeId& node, std::uint32_t attributeId, Role role) const {
    UA_ReadValueId wanted{};
    wanted.nodeId = node.raw();
    wanted.attributeId = attributeId;
    UA_DataValue raw = UA_Server_read(server_, &wanted, UA_TIMESTAMPSTORETURN_SOURCE);
    DataValue result = DataValue::take(raw);
    if (isBad(result.status)) {
        return result;
    }
    // open62541 answers as for its administrator. But nobody may change namespace zero, and of its
    // methods only those can be called that we serve.
    const bool isServed = isSubscriptionMethod(node) || conditionMethodAt(node).has_value();
    switch (attributeId) {
        case UA_ATTRIBUTEID_ACCESSLEVEL:
            result.value.items<UA_Byte>()[0] &= UA_ACCESSLEVELMASK_READ;
            break;
        case UA_ATTRIBUTEID_USERACCESSLEVEL:
            result.value.items<UA_Byte>()[0] &= UA_ACCESSLEVELMASK_READ;
            if (node.standard() == sessionSecurityDiagnosticsArray) {
                result.value = Variant(UA_Byte{0});
            }
            break;
        case UA_ATTRIBUTEID_ACCESSLEVELEX:
            result.value.items<UA_UInt32>()[0] &= UA_ACCESSLEVELMASK_READ;
            break;
        case UA_ATTRIBUTEID_WRITEMASK:
        case UA_ATTRIBUTEID_USERWRITEMASK: result.value = Variant(std::uint32_t{0}); break;
        case UA_ATTRIBUTEID_EXECUTABLE: result.value = Variant(isServed); break;
        case UA_ATTRIBUTEID_USEREXECUTABLE:
            result.value = Variant(role == Role::Operator ? isServed : isSubscriptionMethod(node));
            break;
        default: break;
    }
    return result;
}

std::optional<NodeInfo> StandardNodes::info(const NodeId& node) const {
    const auto get = [&](std::uint32_t attributeId) { return attribute(node, attributeId).value; };
    const auto nodeClass = get(UA_ATTRIBUTEID_NODECLASS).toNumber();
    if (!nodeClass) {
        return std::nullopt;
    }
    const auto definitions =
        browseStandard(server_, node, UA_NS0ID_HASTYPEDEFINITION, UA_BROWSEDIRECTION_FORWARD);
    return NodeInfo{
        .summary = {static_cast<UA_NodeClass>(*nodeClass),
                    get(UA_ATTRIBUTEID_BROWSENAME).as<QualifiedName>().value(),
                    get(UA_ATTRIBUTEID_DISPLAYNAME).as<LocalizedText>().value(),
                    definitions.empty() ? NodeId() : definitions[0].target},
        .isNotifier = node.standard() == UA_NS0ID_SERVER,
        .dataType = get(UA_ATTRIBUTEID_DATATYPE).as<NodeId>().value_or(NodeId()),
    };
}

std::vector<Reference> StandardNodes::references(const NodeId& node) const {
    auto references = browseStandard(server_, node, 0, UA_BROWSEDIRECTION_BOTH);
    if (node.standard() == UA_NS0ID_SERVER_NAMESPACES) {
        for (std::size_t ns = 1; ns < space_.namespaces().size(); ++ns) {
            references.push_back({UA_NS0ID_HASCOMPONENT, true, NamespaceMetadata::objectOf(ns)});
        }
    }
    return references;
}

DataValue StandardNodes::value(const NodeId& variable, Language /*language*/) const {
    const auto own = ownValues_.find(variable.standard());
    return own != ownValues_.end() ? own->second() : attribute(variable, UA_ATTRIBUTEID_VALUE);
}

const std::set<std::uint32_t>& StandardNodes::withSubtypes(std::uint32_t type) const {
    if (const auto known = subtypes_.find(type); known != subtypes_.end()) {
        return known->second;
    }
    if (isBad(attribute(NodeId(type), UA_ATTRIBUTEID_ISABSTRACT).status)) {
        static const std::set<std::uint32_t> none;
        return none;
    }
    std::set<std::uint32_t> all{type};
    for (const auto& child :
         browseStandard(server_, NodeId(type), UA_NS0ID_HASSUBTYPE, UA_BROWSEDIRECTION_FORWARD)) {
        const auto& below = withSubtypes(child.target.standard());
        all.insert(below.begin(), below.end());
    }
    return subtypes_[type] = std::move(all);
}

}  // namespace opcbridge::ua
