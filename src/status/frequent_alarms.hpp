#pragma once

#include <unordered_map>
#include <vector>

#include "status/alarm.hpp"

namespace opcbridge::status {

struct Frequency {
    std::string bridge;
    std::string source;
    std::string condition;
    std::uint64_t count = 0;
};

/// Which alarms were raised most often in the present hour and the eleven before it.
class FrequentAlarms {
public:
    /// With more than `capacity` different alarms, the rarest and oldest are forgotten.
    explicit FrequentAlarms(std::size_t capacity = 200'000) : capacity_(capacity) {}

    /// `hour` never steps back.
    void add(const stream::BridgePtr& bridge, const Alarm& alarm, std::int64_t hour);

    /// The first ten.
    [[nodiscard]] std::vector<Frequency> ranking(std::int64_t hour);

private:
    static constexpr std::size_t hours = 12;

    struct Counter {
        stream::BridgePtr bridge;
        std::string names;  ///< The source's, then the condition's.
        std::uint32_t sourceLength = 0;
        std::uint32_t sum = 0;
        std::uint64_t lastUse = 0;
        std::array<std::uint32_t, hours> byHour{};

        [[nodiscard]] std::string_view source() const { return {names.data(), sourceLength}; }
    };

    struct KeyHash {
        std::size_t operator()(const AlarmKey& key) const noexcept {
            return static_cast<std::size_t>(key[0]);
        }
    };

    void advanceTo(std::int64_t hour);
    void forgetRarest();
    void rank(const Counter& counter);
    void rankAll();

    std::size_t capacity_;
    std::unordered_map<AlarmKey, Counter, KeyHash> counters_;
    std::vector<const Counter*> first_;  ///< Kept in order as alarms come.
    std::int64_t hour_ = 0;
    std::uint64_t uses_ = 0;
};

}  // namespace opcbridge::status
