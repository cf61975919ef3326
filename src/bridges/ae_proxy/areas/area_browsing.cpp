#include "bridges/ae_proxy/areas/area_map.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostMappedNodes = 1'000'000;

struct BrowsedNode {
    ua::QualifiedName name;
    bool isNotifier = false;
    std::vector<ua::FoundReference> children;
};

using BrowsedNodes = std::unordered_map<ua::NodeId, BrowsedNode>;

// A source may refer to the type of a condition that has no node (Part 9, 6.3).
void eraseTypes(std::vector<ua::FoundReference>& references) {
    std::erase_if(references, [](const ua::FoundReference& reference) {
        return reference.nodeClass == UA_NODECLASS_OBJECTTYPE ||
               reference.nodeClass == UA_NODECLASS_VARIABLETYPE;
    });
}

std::string textOf(const ua::DataValue& read) {
    return ua::readableText(read.value.as<std::string>().value_or(""));
}

void explore(ua::Client& client, BrowsedNodes& nodes, Nodes level) {
    while (!level.empty()) {
        const auto parents = std::exchange(level, {});
        auto found = browseEach(client, parents, UA_NS0ID_HASEVENTSOURCE);
        const auto notifiers = readEach(client, parents, UA_ATTRIBUTEID_EVENTNOTIFIER);
        for (std::size_t i = 0; i < parents.size(); ++i) {
            BrowsedNode& parent = nodes[parents[i]];
            parent.isNotifier = (notifiers[i].value.as<std::uint8_t>().value_or(0) &
                                 UA_EVENTNOTIFIER_SUBSCRIBE_TO_EVENT) != 0;
            parent.children = std::move(found[i].references);
            eraseTypes(parent.children);
            for (const auto& child : parent.children) {
                if (nodes.insert({child.target, {child.browseName}}).second) {
                    level.push_back(child.target);
                }
            }
        }
        if (nodes.size() > mostMappedNodes) {
            throw classic::Error(classic::Result::Fail,
                                 {"the server has more than a million areas and sources", ""});
        }
    }
}

void addExtraRoots(ua::Client& client, BrowsedNodes& nodes, const Nodes& roots) {
    const auto ids = readEach(client, roots, UA_ATTRIBUTEID_NODEID);
    const auto names = readEach(client, roots, UA_ATTRIBUTEID_BROWSENAME);
    for (std::size_t i = 0; i < roots.size(); ++i) {
        const auto id = ids[i].value.as<ua::NodeId>();
        const auto name = names[i].value.as<ua::QualifiedName>();
        if (id && name && nodes.insert({*id, {*name}}).second) {
            nodes[ua::NodeId(UA_NS0ID_SERVER)].children.push_back(
                {ua::NodeId(UA_NS0ID_HASNOTIFIER), *id});
            explore(client, nodes, {*id});
        }
    }
}

// Servers also hang sources that can be monitored on HasNotifier, so a notifier with nothing in it
// is listed as both, unless it is a folder.
MappedNode classify(const BrowsedNode& node, const BrowsedNodes& nodes) {
    MappedNode mapped{{node.name.ns, ua::readableText(node.name.name)}};
    for (const auto& reference : node.children) {
        const BrowsedNode& child = nodes.at(reference.target);
        const bool byNotifier = reference.type.standard() != UA_NS0ID_HASEVENTSOURCE;
        const bool isLeaf = child.children.empty();
        if (child.isNotifier && (byNotifier || !isLeaf)) {
            mapped.areas.push_back(reference.target);
        }
        if (!byNotifier || !child.isNotifier ||
            (isLeaf && reference.typeDefinition.standard() != UA_NS0ID_FOLDERTYPE)) {
            mapped.sources.push_back(reference.target);
        }
    }
    return mapped;
}

void addConditions(ua::Client& client, AreaMap::NodeMap& nodes) {
    Nodes owners;
    for (const auto& entry : nodes) {
        owners.push_back(entry.first);
    }
    Nodes conditions;
    auto found = browseEach(client, owners, UA_NS0ID_HASCONDITION);
    for (auto& result : found) {
        eraseTypes(result.references);
        for (const auto& condition : result.references) {
            conditions.push_back(condition.target);
        }
    }
    const auto names = readBelowEach(client, conditions, {{0, "ConditionName"}});
    const auto sources = readBelowEach(client, conditions, {{0, "SourceName"}});
    auto name = names.begin();
    auto source = sources.begin();
    for (std::size_t i = 0; i < owners.size(); ++i) {
        for (const auto& condition : found[i].references) {
            const auto text = textOf(*name++);
            nodes[owners[i]].conditions.push_back(
                {condition.target, condition.typeDefinition,
                 text.empty() ? ua::readableText(condition.browseName.name) : text,
                 textOf(*source++)});
        }
    }
}

}  // namespace

AreaMap AreaMap::browse(ua::Client& client, const Nodes& extraRoots, bool withConditions) {
    const ua::NodeId server(UA_NS0ID_SERVER);
    BrowsedNodes browsed{{server, {{0, "Server"}}}};
    explore(client, browsed, {server});
    addExtraRoots(client, browsed, extraRoots);
    NodeMap nodes;
    for (const auto& [id, node] : browsed) {
        nodes[id] = classify(node, browsed);
    }
    if (withConditions) {
        addConditions(client, nodes);
    }
    return AreaMap(std::move(nodes));
}

}  // namespace opcbridge::ae_proxy
