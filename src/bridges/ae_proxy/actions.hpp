#pragma once

#include "bridges/ae_proxy/upstream/upstream.hpp"

/// What an operator does through the proxy. Each blocks, gives one result an entry, and is logged.
/// Nothing changes here until the server's event says so.
namespace opcbridge::ae_proxy {

std::vector<classic::Result> acknowledgeConditions(Upstream& upstream,
                                                   const std::string& acknowledger,
                                                   const std::string& comment,
                                                   const std::vector<ae::AckKey>& keys);

/// Calls Enable or Disable on each condition in those areas or sources.
std::vector<classic::Result> enableConditions(Upstream& upstream, ae::ElementKind kind,
                                              const std::vector<std::string>& names, bool enabled);

}  // namespace opcbridge::ae_proxy
