#pragma once

#include "app/commands/client/remote.hpp"
#include "app/site/classic_connection.hpp"

namespace opcbridge::app {

/// Throws if the first connection fails. After a later loss it reconnects and refreshes.
std::unique_ptr<Watch> watchAeServer(const ClassicConnection& connection, base::Millis timeout,
                                     bool refresh, EventRowSink sink);

}  // namespace opcbridge::app
