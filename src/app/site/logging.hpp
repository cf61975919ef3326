#pragma once

#include "app/site/part.hpp"
#include "app/site/state_folder.hpp"

namespace opcbridge::app {

void startLogging(const LogConfig& config, StateFolder& state);
Probes logProbes(const LogConfig& config, StateFolder& state);

/// For a process without a console: it logs to the state folder unless a file is configured.
Configuration withLogFile(Configuration configuration);

/// For a process without a console, which may fail before it knows where to log. If `run` throws,
/// the reason is also left in the file `configuration` + ".error".
void reportingFailureBeside(const std::filesystem::path& configuration,
                            const std::function<void()>& run);

}  // namespace opcbridge::app
