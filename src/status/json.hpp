#pragma once

#include "status/alarm_query.hpp"
#include "status/snapshot.hpp"

namespace opcbridge::status {

std::string statusJson(const Snapshot& snapshot, const AlarmSummary& alarms);
std::string alarmsJson(const AlarmPage& page, bool isKnown);
std::string badTagsJson(const Snapshot& snapshot);

}  // namespace opcbridge::status
