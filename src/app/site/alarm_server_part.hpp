#pragma once

#include "app/site/ua_server.hpp"

namespace opcbridge::app {

std::unique_ptr<Part> makeAlarmServer(const AlarmServerConfig& config, UaServer& server,
                                      StateFolder& state);

/// For each upstream: its connection, and the tags of its alarms.
Probes alarmServerProbes(const Configuration& configuration, StateFolder& state);

}  // namespace opcbridge::app
