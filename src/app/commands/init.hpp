#pragma once

#include <vector>

#include "app/commands/command_line.hpp"
#include "classic/listed_server.hpp"

/// What `init` does, once it knows the Classic servers.
namespace opcbridge::app {

Parameter starterFileParameter();

/// Writes a commented configuration with a wrapper for each server, and returns the exit code.
int writeStarter(const Arguments& arguments, const std::vector<classic::ListedServer>& servers);

}  // namespace opcbridge::app
