#pragma once

#include <deque>
#include <string>
#include <unordered_set>

namespace opcbridge::ae_proxy {

/// For events that a refresh repeats and that no condition record keeps track of.
class RecentEventIds {
public:
    /// Returns whether it is new. Beyond the capacity, the oldest is forgotten.
    bool add(const std::string& eventId) {
        if (!ids_.insert(eventId).second) {
            return false;
        }
        byAge_.push_back(eventId);
        if (byAge_.size() > capacity) {
            ids_.erase(byAge_.front());
            byAge_.pop_front();
        }
        return true;
    }

private:
    static constexpr std::size_t capacity = 100'000;

    std::unordered_set<std::string> ids_;
    std::deque<std::string> byAge_;
};

}  // namespace opcbridge::ae_proxy
