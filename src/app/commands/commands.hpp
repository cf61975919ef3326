#pragma once

#include "app/commands/client/remote.hpp"
#include "app/commands/command_line.hpp"

/// The commands of both platforms, by the file that holds them.
namespace opcbridge::app {

// init.cpp, check.cpp and run.cpp
Command initCommand();
Command checkCommand();
Command runCommand();

// cert.cpp
Command certListCommand();
Command certTrustCommand();
Command certRejectCommand();
Command certRenewCommand();

// user.cpp
Command userAddCommand();
Command userRemoveCommand();
Command userListCommand();

// client/client_commands.cpp
Command browseCommand(const Protocols& protocols);
Command readCommand(const Protocols& protocols);
Command writeCommand(const Protocols& protocols);
Command watchCommand(const Protocols& protocols);
Command ackCommand(const Protocols& protocols);

// client/ua_remote.cpp
Protocol uaProtocol();

}  // namespace opcbridge::app
