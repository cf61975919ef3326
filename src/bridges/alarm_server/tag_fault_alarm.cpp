#include "bridges/alarm_server/tag_fault_alarm.hpp"

#include "base/log.hpp"

namespace opcbridge::alarm_server {

void TagFaultAlarm::add(std::string_view tag, const Alarm& user, ua::Status status) {
    if (count_++ == 0) {
        example_ = base::format("{} of {} {}: {}", tag, user.definition().source,
                                user.definition().name, ua::statusName(status));
    }
}

void TagFaultAlarm::report(const std::string& upstream, std::size_t tagCount) {
    const std::size_t count = std::exchange(count_, 0);
    const bool isWorse = count > std::exchange(reportedCount_, count);
    if (count == 0) {
        message_.clear();
        alarm_.clear(base::format("All tags of {} {}", upstream, recovery_));
        return;
    }
    const auto message = base::format("{} of the {} tags of {} {}, such as {}", count, tagCount,
                                      upstream, fault_, example_);
    if (std::exchange(message_, message) != message) {
        log::warning("{}", message);
        isWorse ? alarm_.raiseAnew(message) : alarm_.raise(message);
    }
}

}  // namespace opcbridge::alarm_server
