#include "status/alarm_rates.hpp"

namespace opcbridge::status {
namespace {

constexpr base::Ticks periodLength = std::chrono::minutes{10};

}  // namespace

void AlarmRates::add(std::uint32_t count) {
    total_ += count;
    byPeriod_.add(clock_.now().ticks / periodLength.count(), count);
    bySecond_.add(second(), count);
}

std::vector<Period> AlarmRates::periods() const {
    std::vector<Period> periods(periodCount);
    std::int64_t slot = clock_.now().ticks / periodLength.count() - periodCount;
    for (Period& period : periods) {
        ++slot;
        period = {{slot * periodLength.count()}, byPeriod_.at(slot)};
    }
    return periods;
}

std::uint64_t AlarmRates::lastTenMinutes() const {
    const std::int64_t now = second();
    std::uint64_t sum = 0;
    for (std::int64_t back = 0; back < windowSeconds; ++back) {
        sum += bySecond_.at(now - back);
    }
    return sum;
}

std::int64_t AlarmRates::second() const {
    return (clock_.instant() - start_) / std::chrono::seconds{1};
}

}  // namespace opcbridge::status
