#pragma once

#include "ua/client/client.hpp"

/// Each of these blocks, and gives an empty result for a node that the server refuses. They throw
/// classic::Error if the link fails, since a part of the answer would pass for all of it.
namespace opcbridge::ae_proxy {

using Nodes = std::vector<ua::NodeId>;

std::vector<ua::FoundReferences> browseEach(ua::Client& client, const Nodes& nodes,
                                            std::uint32_t referenceType, bool inverse = false);
std::vector<ua::DataValue> readEach(ua::Client& client, const Nodes& nodes,
                                    std::uint32_t attribute);

/// The value of the variable at that path below each node.
std::vector<ua::DataValue> readBelowEach(ua::Client& client, const Nodes& nodes,
                                         const std::vector<ua::QualifiedName>& path);

}  // namespace opcbridge::ae_proxy
