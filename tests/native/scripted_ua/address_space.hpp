#pragma once

#include <map>
#include <unordered_map>

#include "ua/client/requests.hpp"

namespace opcbridge::scripted {

struct Reference {
    ua::NodeId type;
    ua::NodeId target;
    bool isForward = true;
};

struct Node {
    UA_NodeClass nodeClass = UA_NODECLASS_OBJECT;
    ua::QualifiedName browseName;
    ua::LocalizedText displayName;
    ua::DataValue value;
    std::map<std::uint32_t, ua::Variant> attributes;  ///< The others, by UA_ATTRIBUTEID_....
    std::vector<Reference> references;
};

/// The nodes of a scripted server: all of the standard's namespace, and those that a test adds.
/// A new node's BrowseName is in the namespace of its NodeId; change it in the result if need be.
class AddressSpace {
public:
    std::vector<std::string> namespaces{"http://opcfoundation.org/UA/", "urn:scripted",
                                        "urn:plant"};

    /// `reference` and `type` are UA_NS0ID_... numbers. Objects are event notifiers.
    Node& addObject(const ua::NodeId& parent, std::uint32_t reference, const ua::NodeId& id,
                    const std::string& name,
                    const ua::NodeId& type = ua::NodeId(UA_NS0ID_BASEOBJECTTYPE));

    /// Readable and writable, with the DataType and the ValueRank of `value`.
    Node& addVariable(const ua::NodeId& parent, std::uint32_t reference, const ua::NodeId& id,
                      const std::string& name, ua::Variant value);
    Node& addObjectType(const ua::NodeId& supertype, const ua::NodeId& id, const std::string& name);

    /// In both directions.
    void addReference(const ua::NodeId& source, std::uint32_t type, const ua::NodeId& target);
    void remove(const ua::NodeId& id);

    /// Null if there is none.
    Node* find(const ua::NodeId& id);

    ua::DataValue read(const ua::NodeId& id, std::uint32_t attribute);

    /// The targets of references of that type or a subtype.
    std::vector<Reference> follow(const ua::NodeId& id, const ua::NodeId& type, bool forward);

    /// A type counts as its own subtype.
    bool isSubtype(ua::NodeId type, const ua::NodeId& supertype);

private:
    Node& add(const ua::NodeId& parent, std::uint32_t reference, const ua::NodeId& id,
              const std::string& name, UA_NodeClass nodeClass);

    std::unordered_map<ua::NodeId, Node> nodes_;
};

}  // namespace opcbridge::scripted
