#pragma once

#include <vector>

#include "classic/listed_server.hpp"
#include "com/client/remote_class.hpp"

/// Both lists are sorted by URL.
namespace opcbridge::com {

/// From the registry, both its 32-bit and its 64-bit view. It needs no OpcEnum.
std::vector<classic::ListedServer> listLocalServers();

/// From the OpcEnum service of the link's host. Throws classic::Error.
std::vector<classic::ListedServer> askOpcEnum(const RemoteClass& remote);

}  // namespace opcbridge::com
