#pragma once

#include "bridges/da_proxy/variable_cache.hpp"

namespace opcbridge::da_proxy {

/// The properties that Part 8, A.4.2 gives a branch or an item.
std::vector<da::Properties> propertiesOf(ua::Client& client, VariableCache& variables,
                                         std::span<const ua::NodeId> nodes);

}  // namespace opcbridge::da_proxy
