#pragma once

#include <variant>

#include "alarms/lists/alarm_list.hpp"
#include "app/config/connections.hpp"
#include "bridges/alarm_server/tag_source.hpp"

namespace opcbridge::app {

/// [[upstream]]: a server that alarms take their inputs from.
struct UpstreamConfig {
    struct Classic {
        ClassicConnectionConfig connection;
        base::Millis timeout;

        bool operator==(const Classic&) const = default;
    };

    std::string name;
    alarm_server::Sampling sampling;
    std::variant<UaConnectionConfig, Classic> server;

    bool operator==(const UpstreamConfig&) const = default;
};

/// Each [[upstream]], and the alarms of each [[alarm]] and of alarm_files.
struct AlarmServerConfig {
    std::vector<UpstreamConfig> upstreams;
    alarms::Definitions alarms;

    bool operator==(const AlarmServerConfig&) const = default;
};

AlarmServerConfig readAlarmServer(Table& root, bool hasCom);

}  // namespace opcbridge::app
