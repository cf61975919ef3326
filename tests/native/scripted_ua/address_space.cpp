#include "tests/native/scripted_ua/address_space.hpp"

#include <open62541/server.h>
#include <open62541/server_config_default.h>

#include "ua/loop/event_loop.hpp"

namespace opcbridge::scripted {
namespace {

/// It never runs: it is there for the standard's nodes.
UA_Server* libraryServer() {
    static const std::unique_ptr<UA_Server, decltype(&UA_Server_delete)> server(
        [] {
            UA_ServerConfig config{};
            config.logging = ua::EventLoop::logger();
            UA_ServerConfig_setMinimal(&config, 0, nullptr);
            return UA_Server_newWithConfig(&config);
        }(),
        UA_Server_delete);
    return server.get();
}

ua::DataValue readStandard(const ua::NodeId& id, std::uint32_t attribute) {
    const UA_ReadValueId item{.nodeId = id.raw(), .attributeId = attribute};
    UA_DataValue raw = UA_Server_read(libraryServer(), &item, UA_TIMESTAMPSTORETURN_NEITHER);
    return ua::DataValue::take(raw);
}

std::optional<Node> standardNode(const ua::NodeId& id) {
    const auto nodeClass = readStandard(id, UA_ATTRIBUTEID_NODECLASS).value.toNumber();
    if (!nodeClass) {
        return std::nullopt;
    }
    Node node{static_cast<UA_NodeClass>(*nodeClass),
              *readStandard(id, UA_ATTRIBUTEID_BROWSENAME).value.as<ua::QualifiedName>(),
              *readStandard(id, UA_ATTRIBUTEID_DISPLAYNAME).value.as<ua::LocalizedText>(),
              readStandard(id, UA_ATTRIBUTEID_VALUE)};
    for (const auto attribute :
         {UA_ATTRIBUTEID_DATATYPE, UA_ATTRIBUTEID_VALUERANK, UA_ATTRIBUTEID_ACCESSLEVEL,
          UA_ATTRIBUTEID_EVENTNOTIFIER, UA_ATTRIBUTEID_ISABSTRACT}) {
        if (auto read = readStandard(id, attribute); !ua::isBad(read.status)) {
            node.attributes[attribute] = std::move(read.value);
        }
    }
    const UA_BrowseDescription all{.nodeId = id.raw(),
                                   .browseDirection = UA_BROWSEDIRECTION_BOTH,
                                   .resultMask = UA_BROWSERESULTMASK_ALL};
    UA_BrowseResult raw = UA_Server_browse(libraryServer(), 0, &all);
    const auto found = ua::Owned<UA_BrowseResult>::take(raw);
    for (const auto& each : ua::spanOf(found->references, found->referencesSize)) {
        node.references.push_back(
            {ua::NodeId(each.referenceTypeId), ua::NodeId(each.nodeId.nodeId), each.isForward});
    }
    return node;
}

}  // namespace

Node& AddressSpace::add(const ua::NodeId& parent, std::uint32_t reference, const ua::NodeId& id,
                        const std::string& name, UA_NodeClass nodeClass) {
    Node& node = nodes_[id] = {nodeClass, {id.ns(), name}, {"", name}};
    addReference(parent, reference, id);
    return node;
}

Node& AddressSpace::addObject(const ua::NodeId& parent, std::uint32_t reference,
                              const ua::NodeId& id, const std::string& name,
                              const ua::NodeId& type) {
    Node& node = add(parent, reference, id, name, UA_NODECLASS_OBJECT);
    node.attributes[UA_ATTRIBUTEID_EVENTNOTIFIER] = ua::Variant(std::uint8_t{1});
    node.references.push_back({ua::NodeId(UA_NS0ID_HASTYPEDEFINITION), type});
    return node;
}

Node& AddressSpace::addVariable(const ua::NodeId& parent, std::uint32_t reference,
                                const ua::NodeId& id, const std::string& name, ua::Variant value) {
    Node& node = add(parent, reference, id, name, UA_NODECLASS_VARIABLE);
    node.attributes = {
        {UA_ATTRIBUTEID_DATATYPE, ua::Variant(value.isEmpty() ? ua::NodeId(UA_NS0ID_BASEDATATYPE)
                                                              : ua::NodeId(value.type()->typeId))},
        {UA_ATTRIBUTEID_VALUERANK, ua::Variant(std::int32_t{value.isArray() ? 1 : -1})},
        {UA_ATTRIBUTEID_ACCESSLEVEL, ua::Variant(std::uint8_t{3})},
        {UA_ATTRIBUTEID_MINIMUMSAMPLINGINTERVAL, ua::Variant(0.0)}};
    node.value = {std::move(value)};
    node.references.push_back(
        {ua::NodeId(UA_NS0ID_HASTYPEDEFINITION),
         ua::NodeId(reference == UA_NS0ID_HASPROPERTY ? UA_NS0ID_PROPERTYTYPE
                                                      : UA_NS0ID_BASEDATAVARIABLETYPE)});
    return node;
}

Node& AddressSpace::addObjectType(const ua::NodeId& supertype, const ua::NodeId& id,
                                  const std::string& name) {
    return add(supertype, UA_NS0ID_HASSUBTYPE, id, name, UA_NODECLASS_OBJECTTYPE);
}

void AddressSpace::addReference(const ua::NodeId& source, std::uint32_t type,
                                const ua::NodeId& target) {
    if (Node* const node = find(source)) {
        node->references.push_back({ua::NodeId(type), target, true});
    }
    if (Node* const node = find(target)) {
        node->references.push_back({ua::NodeId(type), source, false});
    }
}

void AddressSpace::remove(const ua::NodeId& id) {
    nodes_.erase(id);
    for (auto& entry : nodes_) {
        std::erase_if(entry.second.references,
                      [&id](const Reference& each) { return each.target == id; });
    }
}

Node* AddressSpace::find(const ua::NodeId& id) {
    if (const auto found = nodes_.find(id); found != nodes_.end()) {
        return &found->second;
    }
    auto node = id.standard() == 0 ? std::nullopt : standardNode(id);
    return node ? &(nodes_[id] = std::move(*node)) : nullptr;
}

ua::DataValue AddressSpace::read(const ua::NodeId& id, std::uint32_t attribute) {
    const Node* const node = find(id);
    if (node == nullptr) {
        return {.status = UA_STATUSCODE_BADNODEIDUNKNOWN};
    }
    if (const auto found = node->attributes.find(attribute); found != node->attributes.end()) {
        return {found->second};
    }
    switch (attribute) {
        case UA_ATTRIBUTEID_NODEID: return {ua::Variant(id)};
        case UA_ATTRIBUTEID_NODECLASS: return {ua::Variant(std::int32_t{node->nodeClass})};
        case UA_ATTRIBUTEID_BROWSENAME: return {ua::Variant(node->browseName)};
        case UA_ATTRIBUTEID_DISPLAYNAME: return {ua::Variant(node->displayName)};
        default: break;
    }
    return attribute == UA_ATTRIBUTEID_VALUE && node->nodeClass == UA_NODECLASS_VARIABLE
               ? node->value
               : ua::DataValue{.status = UA_STATUSCODE_BADATTRIBUTEIDINVALID};
}

std::vector<Reference> AddressSpace::follow(const ua::NodeId& id, const ua::NodeId& type,
                                            bool forward) {
    std::vector<Reference> found;
    if (const Node* const node = find(id)) {
        for (const Reference& each : node->references) {
            if (each.isForward == forward && (type.isNull() || isSubtype(each.type, type))) {
                found.push_back(each);
            }
        }
    }
    return found;
}

bool AddressSpace::isSubtype(ua::NodeId type, const ua::NodeId& supertype) {
    while (type != supertype) {
        const Node* const node = find(type);
        if (node == nullptr) {
            return false;
        }
        const auto up =
            std::find_if(node->references.begin(), node->references.end(), [](const auto& each) {
                return !each.isForward && each.type.standard() == UA_NS0ID_HASSUBTYPE;
            });
        if (up == node->references.end()) {
            return false;
        }
        type = up->target;
    }
    return true;
}

}  // namespace opcbridge::scripted
