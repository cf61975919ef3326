#include "status/frequent_alarms.hpp"

#include <algorithm>
#include <utility>

#include "status/text_search.hpp"

namespace opcbridge::status {

void FrequentAlarms::add(const stream::BridgePtr& bridge, const Alarm& alarm, std::int64_t hour) {
    advanceTo(hour);
    if (counters_.size() >= capacity_ && !counters_.contains(alarm.key)) {
        forgetRarest();
    }
    const auto [entry, isNew] = counters_.try_emplace(alarm.key);
    Counter& counter = entry->second;
    if (isNew) {
        const std::string_view source = alarm.source();
        const std::string_view condition = alarm.condition();
        counter.bridge = bridge;
        counter.names.reserve(source.size() + condition.size());
        counter.names.append(source).append(condition);
        counter.sourceLength = static_cast<std::uint32_t>(source.size());
    }
    ++counter.byHour[static_cast<std::size_t>(hour_ % hours)];
    ++counter.sum;
    counter.lastUse = ++uses_;
    rank(counter);
}

std::vector<Frequency> FrequentAlarms::ranking(std::int64_t hour) {
    advanceTo(hour);
    std::vector<Frequency> ranking;
    ranking.reserve(first_.size());
    for (const Counter* each : first_) {
        ranking.push_back({each->bridge->name, std::string(each->source()),
                           each->names.substr(each->sourceLength), each->sum});
    }
    return ranking;
}

void FrequentAlarms::advanceTo(std::int64_t hour) {
    if (hour <= hour_) {
        return;
    }
    const std::int64_t lastExpired = std::min<std::int64_t>(hour, hour_ + hours);
    for (auto& [key, counter] : counters_) {
        for (std::int64_t each = hour_ + 1; each <= lastExpired; ++each) {
            counter.sum -= std::exchange(counter.byHour[static_cast<std::size_t>(each % hours)], 0);
        }
    }
    hour_ = hour;
    std::erase_if(counters_, [](const auto& entry) { return entry.second.sum == 0; });
    rankAll();
}

// Half at a time, so that it is seldom needed and a newcomer has long to come again.
void FrequentAlarms::forgetRarest() {
    const auto worthOf = [](const Counter& each) { return std::pair(each.sum, each.lastUse); };
    std::vector<std::pair<std::uint32_t, std::uint64_t>> worths;
    worths.reserve(counters_.size());
    for (const auto& entry : counters_) {
        worths.push_back(worthOf(entry.second));
    }
    const auto median = worths.begin() + std::ssize(worths) / 2;
    std::nth_element(worths.begin(), median, worths.end());
    std::erase_if(counters_, [&](const auto& entry) { return worthOf(entry.second) < *median; });
    rankAll();
}

void FrequentAlarms::rank(const Counter& counter) {
    constexpr std::size_t listed = 10;
    const auto isBefore = [](const Counter* left, const Counter* right) {
        if (left->sum != right->sum) {
            return left->sum > right->sum;
        }
        auto order = compareNaturally(left->source(), right->source());
        if (std::is_eq(order)) {
            order = std::tie(left->names, left->bridge->name) <=>
                    std::tie(right->names, right->bridge->name);
        }
        return std::is_lt(order);
    };
    std::erase(first_, &counter);
    if (first_.size() < listed || isBefore(&counter, first_.back())) {
        first_.insert(std::upper_bound(first_.begin(), first_.end(), &counter, isBefore), &counter);
        first_.resize(std::min(first_.size(), listed));
    }
}

void FrequentAlarms::rankAll() {
    first_.clear();
    for (const auto& entry : counters_) {
        rank(entry.second);
    }
}

}  // namespace opcbridge::status
