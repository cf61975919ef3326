#pragma once

#include "status/alarm_list.hpp"
#include "status/snapshot.hpp"

namespace opcbridge::status {

/// In Prometheus' text format, version 0.0.4.
std::string metricsText(const Snapshot& snapshot, const AlarmSummary& alarms);

}  // namespace opcbridge::status
