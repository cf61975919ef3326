#pragma once

#include "ua/client/server_connection.hpp"

/// The client's services, on its own thread.
namespace opcbridge::ua {

void readNodes(ServerConnection& connection, std::vector<NodeRead> items, double maxAgeMs,
               ResultsReply<ReadOutcome> reply);
void writeNodes(ServerConnection& connection, std::vector<NodeWrite> items,
                ResultsReply<Status> reply);
void browseNodes(ServerConnection& connection, std::vector<NodeBrowse> items,
                 ResultsReply<FoundReferences> reply);
void translatePaths(ServerConnection& connection, std::vector<NodePath> items,
                    ResultsReply<FoundNode> reply);
void callMethods(ServerConnection& connection, std::vector<NodeCall> items,
                 ResultsReply<CallOutcome> reply);

/// Moves the id out. It is null if it names a node of another server.
NodeId takeLocalId(ServerConnection& connection, UA_ExpandedNodeId& id);

}  // namespace opcbridge::ua
