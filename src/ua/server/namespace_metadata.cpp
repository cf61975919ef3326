#include "ua/server/namespace_metadata.hpp"

#include <array>

namespace opcbridge::ua {
namespace {

struct MetadataProperty {
    std::string_view name;
    std::uint32_t dataType;
    int valueType;
    bool isArray = false;
};

constexpr auto metadataProperties = std::to_array<MetadataProperty>({
    {"NamespaceUri", UA_NS0ID_STRING, UA_TYPES_STRING},
    {"NamespaceVersion", UA_NS0ID_STRING, UA_TYPES_STRING},
    {"NamespacePublicationDate", UA_NS0ID_DATETIME, UA_TYPES_DATETIME},
    {"IsNamespaceSubset", UA_NS0ID_BOOLEAN, UA_TYPES_BOOLEAN},
    {"StaticNodeIdTypes", UA_NS0ID_IDTYPE, UA_TYPES_INT32, true},
    {"StaticNumericNodeIdRange", UA_NS0ID_NUMERICRANGE, UA_TYPES_STRING, true},
    {"StaticStringNodeIdPattern", UA_NS0ID_STRING, UA_TYPES_STRING},
});

// Namespace 3 has the object 300, with the properties 301 and up.
constexpr std::uint32_t idsPerNamespace = 100;

std::uint32_t numberOf(const NodeId& node) {
    return node.raw().identifierType == UA_NODEIDTYPE_NUMERIC ? node.raw().identifier.numeric : 0;
}

}  // namespace

NodeId NamespaceMetadata::objectOf(std::size_t ns) {
    return {home, static_cast<std::uint32_t>(ns * idsPerNamespace)};
}

std::optional<NodeInfo> NamespaceMetadata::info(const NodeId& node) const {
    const std::size_t ns = numberOf(node) / idsPerNamespace;
    const std::size_t member = numberOf(node) % idsPerNamespace;
    if (ns == 0 || ns >= space_.namespaces().size() || member > metadataProperties.size()) {
        return std::nullopt;
    }
    if (member == 0) {
        return NodeInfo{
            .summary = {.browseName = {static_cast<NamespaceIndex>(ns), space_.namespaces()[ns]},
                        .typeDefinition = NodeId(UA_NS0ID_NAMESPACEMETADATATYPE)}};
    }
    const MetadataProperty& property = metadataProperties.at(member - 1);
    return NodeInfo{
        .summary = {.nodeClass = UA_NODECLASS_VARIABLE,
                    .browseName = {0, std::string(property.name)},
                    .typeDefinition = NodeId(UA_NS0ID_PROPERTYTYPE)},
        .dataType = NodeId(property.dataType),
        .valueRank = property.isArray ? UA_VALUERANK_ONE_DIMENSION : UA_VALUERANK_SCALAR};
}

std::vector<Reference> NamespaceMetadata::references(const NodeId& node) const {
    const std::uint32_t number = numberOf(node);
    if (number % idsPerNamespace != 0) {
        return {{UA_NS0ID_HASPROPERTY, false, objectOf(number / idsPerNamespace)}};
    }
    std::vector<Reference> references{
        {UA_NS0ID_HASCOMPONENT, false, NodeId(UA_NS0ID_SERVER_NAMESPACES)}};
    for (std::uint32_t member = 1; member <= metadataProperties.size(); ++member) {
        references.push_back({UA_NS0ID_HASPROPERTY, true, NodeId(home, number + member)});
    }
    return references;
}

// These namespaces have no formal version, and no node that is the same in every server. So all
// but the URI is empty.
DataValue NamespaceMetadata::value(const NodeId& variable, Language /*language*/) const {
    const std::size_t member = numberOf(variable) % idsPerNamespace;
    if (member == 1) {
        return {
            Variant(std::string_view(space_.namespaces()[numberOf(variable) / idsPerNamespace]))};
    }
    const MetadataProperty& property = metadataProperties.at(member - 1);
    const UA_DataType& type = UA_TYPES[property.valueType];
    const std::array<std::uint64_t, 2> zeros{};
    return {property.isArray ? Variant::array(type, 0) : Variant::scalar(zeros.data(), type)};
}

}  // namespace opcbridge::ua
