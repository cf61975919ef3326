#pragma once

#include <array>
#include <vector>

#include "base/time.hpp"

namespace opcbridge::status {

/// More than 10 alarms in 10 minutes, as in EEMUA 191.
constexpr bool isFlood(std::uint64_t alarmsInTenMinutes) {
    return alarmsInTenMinutes > 10;
}

struct Period {
    base::Time start;
    std::uint64_t count = 0;
};

/// How many alarms were raised, and when.
class AlarmRates {
public:
    explicit AlarmRates(const base::Clock& clock) : clock_(clock), start_(clock.instant()) {}

    void add(std::uint32_t count);

    /// Twelve hours, by the ten-minute marks of the clock, the oldest first. The last is not over.
    [[nodiscard]] std::vector<Period> periods() const;

    /// A sliding window, to the second.
    [[nodiscard]] std::uint64_t lastTenMinutes() const;

    [[nodiscard]] std::uint64_t total() const { return total_; }

private:
    /// Counts for the latest slots of time.
    template <std::int64_t Size>
    class Ring {
    public:
        void add(std::int64_t slot, std::uint32_t count) {
            Entry& entry = entries_[indexOf(slot)];
            entry = {slot, at(slot) + count};
        }

        [[nodiscard]] std::uint32_t at(std::int64_t slot) const {
            const Entry& entry = entries_[indexOf(slot)];
            return entry.slot == slot ? entry.count : 0;
        }

    private:
        struct Entry {
            std::int64_t slot = 0;
            std::uint32_t count = 0;
        };

        static std::size_t indexOf(std::int64_t slot) {
            return static_cast<std::size_t>((slot % Size + Size) % Size);
        }

        std::array<Entry, Size> entries_{};
    };

    static constexpr std::int64_t periodCount = 72;
    static constexpr std::int64_t windowSeconds = 600;

    [[nodiscard]] std::int64_t second() const;

    const base::Clock& clock_;
    base::Instant start_;
    Ring<periodCount> byPeriod_;
    Ring<windowSeconds> bySecond_;
    std::uint64_t total_ = 0;
};

}  // namespace opcbridge::status
