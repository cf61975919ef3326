#pragma once

#include "alarms/lists/alarm_list.hpp"

namespace opcbridge::alarms {

/// Adds the rows of a CSV file, in any encoding, and returns its faults, each with the file's name,
/// the row and the column.
std::vector<std::string> readCsv(std::string_view bytes, const std::string& fileName,
                                 AlarmList& alarmList);

}  // namespace opcbridge::alarms
