#pragma once

#include "app/commands/command_line.hpp"
#include "app/config/configuration.hpp"

/// The parameters that several commands share. What reads them throws UsageError.
namespace opcbridge::app {

Parameter configParameter();
Configuration configurationOf(const Arguments& arguments);

Parameter jsonFlag();

/// --user, --password-file, --password-env and --timeout-ms.
std::vector<Parameter> connectionFlags();
Account accountOf(const Arguments& arguments);
base::Millis timeoutOf(const Arguments& arguments, base::Millis ifAbsent = base::Millis{10'000});
ClassicConnectionConfig classicConnectionOf(const std::string& url, const Arguments& arguments);

/// The flag --seconds, if it is there.
std::optional<base::Millis> runningTimeOf(const Arguments& arguments);

}  // namespace opcbridge::app
