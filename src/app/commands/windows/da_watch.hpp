#pragma once

#include "app/commands/client/remote.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::app {

/// Throws unless the server is reached within `timeout` and takes one of the ids. If it goes away
/// later, the items show comm failure until it is back.
std::unique_ptr<Watch> watchDaServer(classic::da::Connector connect, const std::string& url,
                                     base::Millis timeout, const std::vector<std::string>& ids,
                                     ValueRowSink sink);

}  // namespace opcbridge::app
