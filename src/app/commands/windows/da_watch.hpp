#pragma once

#include "app/commands/client/remote.hpp"
#include "app/site/classic_connection.hpp"

namespace opcbridge::app {

/// Throws unless the server is reached within `timeout` and takes one of the ids. If it goes away
/// later, the items show comm failure until it is back.
std::unique_ptr<Watch> watchDaServer(const ClassicConnection& connection, base::Millis timeout,
                                     const std::vector<std::string>& ids, ValueRowSink sink);

}  // namespace opcbridge::app
