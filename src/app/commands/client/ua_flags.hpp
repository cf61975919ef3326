#pragma once

#include "app/commands/command_line.hpp"
#include "ua/client/settings.hpp"

namespace opcbridge::app {

std::vector<Parameter> uaFlags();

/// Throws UsageError.
ua::ConnectionSettings settingsFromFlags(const std::string& url, const Arguments& arguments);

}  // namespace opcbridge::app
