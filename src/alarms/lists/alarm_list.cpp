#include "alarms/lists/alarm_list.hpp"

#include "base/format.hpp"

namespace opcbridge::alarms {

void AlarmList::add(Row& row) {
    const Definition& alarm = *definitions_.emplace_back(readDefinition(row, upstreams_));
    checkArea(alarm.area, row);
    if (alarm.name.empty() || alarm.source.empty()) {
        return;
    }
    const auto [first, isNew] = locations_.emplace(base::toLower(pathOf(alarm)), row.location());
    if (!isNew) {
        row.fault(Key::Name, base::format("\"{}\" of \"{}\" is a duplicate of {}", alarm.name,
                                          alarm.source, first->second));
    }
}

// An error in the case of one letter would put an alarm into an area that no operator watches.
void AlarmList::checkArea(std::string_view area, Row& row) {
    while (!area.empty()) {
        const auto [first, isNew] = areas_.try_emplace(base::toLower(area));
        if (!isNew) {
            if (first->second.spelling != area) {
                row.fault(Key::Area, base::format("\"{}\" is written \"{}\" at {}", area,
                                                  first->second.spelling, first->second.location));
            }
            return;
        }
        first->second = {std::string(area), row.location()};
        const auto slash = area.rfind('/');
        area = area.substr(0, slash == std::string_view::npos ? 0 : slash);
    }
}

}  // namespace opcbridge::alarms
