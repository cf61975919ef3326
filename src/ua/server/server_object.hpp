#pragma once

#include "ua/server/standard_nodes.hpp"

namespace opcbridge::ua {

/// Makes the Objects folder and the Server object (Part 5, 8.3.2) say what this server does. The
/// standard node set has nodes for all that any server might, and open62541 removes mandatory ones.
void shapeServerObject(UA_Server* server, StandardNodes& nodes);

}  // namespace opcbridge::ua
