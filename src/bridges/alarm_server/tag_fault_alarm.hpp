#pragma once

#include "bridges/alarm_server/plant.hpp"
#include "ua/host/system_alarms.hpp"

namespace opcbridge::alarm_server {

/// A system alarm that counts an upstream's tags with one kind of fault, and names the first.
class TagFaultAlarm {
public:
    /// `fault` and `recovery` end the sentences "3 of the 9 tags of plc ..." and "All tags of plc
    /// ...".
    TagFaultAlarm(ua::SystemAlarms& all, ua::SystemAlarm::Definition alarm, std::string_view fault,
                  std::string_view recovery)
        : alarm_(all, std::move(alarm)), fault_(fault), recovery_(recovery) {}

    void add(std::string_view tag, const Alarm& user, ua::Status status);

    /// Reports what was added since the last call.
    void report(const std::string& upstream, std::size_t tagCount);

private:
    ua::SystemAlarm alarm_;
    std::string_view fault_;
    std::string_view recovery_;
    std::size_t count_ = 0;
    std::size_t reportedCount_ = 0;
    std::string example_;
    std::string message_;
};

}  // namespace opcbridge::alarm_server
