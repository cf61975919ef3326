#include "bridges/ae_proxy/types/event_types.hpp"
#include "bridges/ae_proxy/upstream/browsing.hpp"
#include "mapping/value.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostEventTypes = 20'000;
constexpr int deepestDataType = 16;

struct Declaration {
    ua::NodeId type;
    std::vector<ua::QualifiedName> path;
    ua::NodeId node;
    bool isVariable = false;
};

Nodes nodesOf(const std::vector<Declaration>& declarations) {
    Nodes nodes;
    for (const auto& declaration : declarations) {
        nodes.push_back(declaration.node);
    }
    return nodes;
}

EventTypes browseTypeTree(ua::Client& client) {
    Nodes level{ua::NodeId(UA_NS0ID_BASEEVENTTYPE)};
    EventTypes types{{level.front(), {.name = "BaseEventType"}}};
    while (!level.empty()) {
        const auto parents = std::exchange(level, {});
        const auto found = browseEach(client, parents, UA_NS0ID_HASSUBTYPE);
        for (std::size_t i = 0; i < parents.size(); ++i) {
            for (const auto& subtype : found[i].references) {
                const auto& name = subtype.displayName.text.empty() ? subtype.browseName.name
                                                                    : subtype.displayName.text;
                if (types.size() < mostEventTypes &&
                    types.insert({subtype.target, {parents[i], name}}).second) {
                    level.push_back(subtype.target);
                }
            }
        }
    }
    return types;
}

// Every field is selected for every event, so of the standard's many small properties of a state
// only its Id is taken.
bool isWanted(const Declaration& parent, const ua::FoundReference& child) {
    const auto& name = child.browseName;
    if (name.name.starts_with('<')) {
        return false;
    }
    if (parent.path.empty()) {
        return child.nodeClass == UA_NODECLASS_VARIABLE || child.nodeClass == UA_NODECLASS_OBJECT;
    }
    return child.nodeClass == UA_NODECLASS_VARIABLE &&
           (name.ns != 0 || name.name == (parent.isVariable ? "Id" : "CurrentState"));
}

std::vector<Declaration> childrenOf(ua::Client& client, const std::vector<Declaration>& parents) {
    std::vector<Declaration> children;
    const auto found = browseEach(client, nodesOf(parents), UA_NS0ID_AGGREGATES);
    for (std::size_t i = 0; i < parents.size(); ++i) {
        for (const auto& child : found[i].references) {
            if (isWanted(parents[i], child)) {
                children.push_back({parents[i].type, parents[i].path, child.target,
                                    child.nodeClass == UA_NODECLASS_VARIABLE});
                children.back().path.push_back(child.browseName);
            }
        }
    }
    return children;
}

/// Replaces each DataType by its nearest supertype that mapping::isBaseType().
void climbToBaseTypes(ua::Client& client, Nodes& dataTypes) {
    for (int depth = 0; depth < deepestDataType; ++depth) {
        std::map<ua::NodeId, ua::NodeId> parents;
        Nodes asked;
        for (const auto& type : dataTypes) {
            if (!mapping::isBaseType(type.standard()) &&
                parents.try_emplace(type, UA_NS0ID_BASEDATATYPE).second) {
                asked.push_back(type);
            }
        }
        if (asked.empty()) {
            return;
        }
        const auto found = browseEach(client, asked, UA_NS0ID_HASSUBTYPE, true);
        for (std::size_t i = 0; i < asked.size(); ++i) {
            if (!found[i].references.empty()) {
                parents[asked[i]] = found[i].references.front().target;
            }
        }
        for (auto& type : dataTypes) {
            type = parents.try_emplace(type, type).first->second;
        }
    }
}

}  // namespace

EventTypes browseEventTypes(ua::Client& client) {
    EventTypes types = browseTypeTree(client);
    std::vector<Declaration> owners;
    for (const auto& entry : types) {
        owners.push_back({entry.first, {}, entry.first});
    }
    auto fields = childrenOf(client, owners);
    const auto nested = childrenOf(client, fields);
    fields.insert(fields.end(), nested.begin(), nested.end());
    std::erase_if(fields, [](const Declaration& field) { return !field.isVariable; });

    Nodes dataTypes;
    for (const auto& read : readEach(client, nodesOf(fields), UA_ATTRIBUTEID_DATATYPE)) {
        dataTypes.push_back(
            read.value.as<ua::NodeId>().value_or(ua::NodeId(UA_NS0ID_BASEDATATYPE)));
    }
    climbToBaseTypes(client, dataTypes);
    const auto ranks = readEach(client, nodesOf(fields), UA_ATTRIBUTEID_VALUERANK);
    for (std::size_t i = 0; i < fields.size(); ++i) {
        types[fields[i].type].fields[fields[i].path] =
            mapping::varTypeOf(dataTypes[i].standard(),
                               ranks[i].value.as<std::int32_t>().value_or(UA_VALUERANK_SCALAR));
    }
    return types;
}

}  // namespace opcbridge::ae_proxy
