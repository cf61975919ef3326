#pragma once

#include "ua/server/session.hpp"
#include "ua/server/standard_nodes.hpp"

namespace opcbridge::ua {

/// Read and Write.
class AttributeService {
public:
    AttributeService(AddressSpace& space, const StandardNodes& standard, const base::Clock& clock)
        : space_(space), standard_(standard), clock_(clock) {}

    void read(const Responder& responder, UA_ReadRequest& request);
    void write(const Responder& responder, UA_WriteRequest& request);

    /// Any attribute but the value, of a node that exists.
    [[nodiscard]] DataValue attributeOf(const NodeId& node, const NodeInfo& info,
                                        std::uint32_t attributeId, Role role) const;

private:
    AddressSpace& space_;
    const StandardNodes& standard_;
    const base::Clock& clock_;
};

LocalizedText displayNameOf(const NodeSummary& summary);

/// Checks what can be checked without the node.
Status checkReadValueId(const UA_ReadValueId& wanted);

/// `reply`, made to say Bad_NodeIdUnknown for an operation whose node does not exist. Only those
/// are looked up whose position and status `isDoubtful` picks.
Reply<std::vector<Status>> nameUnknownNodes(AddressSpace& space, std::vector<NodeId> nodes,
                                            std::function<bool(std::size_t, Status)> isDoubtful,
                                            Reply<std::vector<Status>> reply);

/// Leaves the times that the client asked for, filling in the server's.
void selectTimes(DataValue& value, UA_TimestampsToReturn wanted, base::Time now);

}  // namespace opcbridge::ua
