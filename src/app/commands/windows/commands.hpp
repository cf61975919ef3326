#pragma once

#include "app/commands/commands.hpp"

/// The commands that need Windows, by the file that holds them.
namespace opcbridge::app {

// demo.cpp
Command demoCommand();

// list.cpp
Command listCommand();
Command initCommandForClassicServers();

// service.cpp
Command serviceInstallCommand();
Command serviceStopCommand();
Command serviceRemoveCommand();
Command serviceRunCommand();

// proxies.cpp
Command registerCommand();
Command unregisterCommand();
Command serveCommand();

// ae_remote.cpp and da_remote.cpp
Protocol aeProtocol();
Protocol daProtocol();

}  // namespace opcbridge::app
