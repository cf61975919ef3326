#pragma once

#include <map>
#include <vector>

#include "status/alarm_list.hpp"

namespace opcbridge::status {

using Parameters = std::multimap<std::string, std::string>;

struct AlarmPage {
    std::size_t total = 0;
    std::size_t matching = 0;
    std::size_t offset = 0;
    std::vector<const Alarm*> alarms;  ///< They point into the view.
};

/// Applies search, sort, order, offset and limit. Throws std::invalid_argument, saying what is
/// wrong with them.
AlarmPage selectAlarms(const AlarmView& view, const Parameters& parameters);

}  // namespace opcbridge::status
