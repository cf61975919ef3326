#include "app/site/logging.hpp"

#include <fstream>

#include "base/files.hpp"

namespace opcbridge::app {
namespace {

void requireWritable(const std::filesystem::path& file, StateFolder& state) {
    // The state folder must be made, and closed, before a folder inside it is.
    state.path();
    std::error_code ignored;
    std::filesystem::create_directories(file.parent_path(), ignored);
    if (!std::ofstream(file, std::ios::app)) {
        throw base::FaultError({base::format("cannot write the log file {}", base::toText(file)),
                                "Name a file in a folder that this account may write to."});
    }
}

}  // namespace

void startLogging(const LogConfig& config, StateFolder& state) {
    if (config.level && !log::isEnabled(log::Level::Debug)) {
        log::setLevel(*config.level);
    }
    if (config.file) {
        requireWritable(*config.file, state);
        log::addRotatingFile(*config.file, config.maxKilobytes * 1024, config.olderFiles);
    }
}

Probes logProbes(const LogConfig& config, StateFolder& state) {
    if (!config.file) {
        return {};
    }
    return {{"write the log file", [&config, &state] { requireWritable(*config.file, state); }}};
}

Configuration withLogFile(Configuration configuration) {
    auto& file = configuration.log.file;
    file = file.value_or(configuration.stateDir / "logs" / "opcbridge.log");
    return configuration;
}

void reportingFailureBeside(const std::filesystem::path& configuration,
                            const std::function<void()>& run) {
    auto report = configuration;
    report += ".error";
    std::error_code ignored;
    std::filesystem::remove(report, ignored);
    try {
        run();
    } catch (const std::exception& failure) {
        log::error("{}", failure.what());
        std::ofstream(report) << base::toIso8601(base::systemClock().now()) << '\n'
                              << failure.what() << '\n';
        throw;
    }
}

}  // namespace opcbridge::app
