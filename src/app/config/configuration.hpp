#pragma once

#include "app/config/alarm_server.hpp"
#include "app/config/proxies.hpp"
#include "app/config/server.hpp"
#include "app/config/wrappers.hpp"
#include "base/log.hpp"

namespace opcbridge::app {

#ifdef _WIN32
constexpr bool buildHasCom = true;
#else
constexpr bool buildHasCom = false;
#endif

struct LogConfig {
    std::optional<std::filesystem::path> file;
    std::optional<log::Level> level;
    std::size_t maxKilobytes = 10'240;
    std::size_t olderFiles = 5;

    bool operator==(const LogConfig&) const = default;
};

struct StatusConfig {
    ListenAddress listen{"127.0.0.1", 4880};
    std::vector<std::string> hosts;

    bool operator==(const StatusConfig&) const = default;
};

/// What a configuration file and its alarm lists say, as plain values. Nothing in here runs, or
/// refers to the text: two files that mean the same give equal values.
struct Configuration {
    std::filesystem::path file;  ///< Absolute, like every path in here.
    std::filesystem::path stateDir;
    LogConfig log;
    ServerConfig server;
    std::vector<AeWrapperConfig> aeWrappers;
    std::vector<DaWrapperConfig> daWrappers;
    AlarmServerConfig alarmServer;
    std::vector<AeProxyConfig> aeProxies;
    std::vector<DaProxyConfig> daProxies;
    ComConfig com;
    std::optional<StatusConfig> status;

    /// Each throws UsageError with every fault. Without COM, the tables that need it are faults.
    static Configuration load(const std::filesystem::path& file);
    static Configuration parse(const std::filesystem::path& file, std::string_view text,
                               bool hasCom = buildHasCom);

    /// If the file has [server], or anything to serve.
    [[nodiscard]] bool runsUaServer() const;

    /// Whether that opc.tcp URL leads to the UA server which this configuration runs.
    [[nodiscard]] bool isOwnServer(std::string_view url) const;

    /// Those of all proxies.
    [[nodiscard]] std::vector<ComClassConfig> comClasses() const;

    bool operator==(const Configuration&) const = default;
};

}  // namespace opcbridge::app
