#pragma once

#include <functional>
#include <vector>

#include "ua/types/variant.hpp"

/// What the client's services take and give. Each takes a batch of any size, and gives one result
/// an item. A failure of the whole request is the status of each item.
namespace opcbridge::ua {

/// The status of what was not sent because there is no link, or whose answer was lost with it.
constexpr Status noLink = UA_STATUSCODE_BADNOCOMMUNICATION;

template <typename Result>
using ResultsReply = std::function<void(std::vector<Result>)>;

struct NodeRead {
    NodeId node;
    std::uint32_t attribute = UA_ATTRIBUTEID_VALUE;
};

struct ReadOutcome : DataValue {
    /// The status is the server's answer to the request as a whole, and says nothing of the node.
    bool isServiceResult = false;
};

/// Of the Value attribute. The status is sent unless it is Good, and each time if it is set.
struct NodeWrite {
    NodeId node;
    DataValue value;
    bool sendGoodStatus = false;
};

struct NodeBrowse {
    NodeId node;
    NodeId referenceType{UA_NS0ID_HIERARCHICALREFERENCES};  ///< With its subtypes.
    std::uint32_t nodeClasses = 0;                          ///< A mask of UA_NODECLASS_..., or all.
    bool inverse = false;
};

/// References that lead to another server are left out.
struct FoundReference {
    NodeId type;
    NodeId target;
    QualifiedName browseName;
    LocalizedText displayName;
    UA_NodeClass nodeClass = UA_NODECLASS_UNSPECIFIED;
    NodeId typeDefinition;
};

/// All pages.
struct FoundReferences {
    Status status = UA_STATUSCODE_GOOD;
    std::vector<FoundReference> references;
};

struct NodePath {
    NodeId start;
    std::vector<QualifiedName> names;
    NodeId referenceType{UA_NS0ID_HIERARCHICALREFERENCES};  ///< With its subtypes.
};

struct FoundNode {
    Status status = UA_STATUSCODE_GOOD;
    NodeId node;
};

struct NodeCall {
    NodeId object;
    NodeId method;
    std::vector<Variant> inputs;
};

struct CallOutcome {
    Status status = UA_STATUSCODE_GOOD;
    std::vector<Variant> outputs;
};

}  // namespace opcbridge::ua
