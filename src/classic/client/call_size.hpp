#pragma once

#include <functional>
#include <list>
#include <mutex>
#include <vector>

#include "classic/client/job.hpp"

namespace opcbridge::classic {

/// Learns how many entries a server can take in one call, so that the call ends within `limit`.
/// Any thread may use it. It outlives a connection, which a call that is too large may cost.
class CallSize {
public:
    static constexpr std::size_t largest = 2'000;

    CallSize(const base::Clock& clock, base::Millis limit, std::size_t first)
        : clock_(clock), limit_(limit), size_(first) {}

    /// Passes `entries` to `call` part by part, each as a step of the Job, and joins the results.
    template <typename Entry, typename Call>
    auto inParts(const std::vector<Entry>& entries, const Call& call) {
        decltype(call(entries)) results;
        for (auto next = entries.begin(); next != entries.end();) {
            next += timed(entries.end() - next, [&](std::size_t count) {
                auto part = count == entries.size() ? call(entries)
                                                    : call(std::vector<Entry>(next, next + count));
                std::move(part.begin(), part.end(), std::back_inserter(results));
            });
        }
        return results;
    }

    /// Notices the calls that are overdue, as they may never return. Call it now and then.
    void review();

private:
    struct Call {
        std::size_t count;
        base::Instant since;
    };

    /// Returns how many of the `left` entries it has given to `call`.
    std::size_t timed(std::size_t left, const std::function<void(std::size_t)>& call);
    void learn(const Call& call);

    const base::Clock& clock_;
    const base::Millis limit_;
    std::mutex mutex_;
    std::size_t size_;
    base::Instant growsAfter_;
    std::list<Call> open_;
};

}  // namespace opcbridge::classic
