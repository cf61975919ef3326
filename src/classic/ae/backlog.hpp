#pragma once

#include <algorithm>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "classic/ae/record.hpp"

namespace opcbridge::classic::ae {

/// The events that wait for one subscription's client. Not for several threads.
///
/// Once it is full it keeps only the latest event of each condition, until half of the queue has
/// been taken. So a slow client misses transitions, but ends up with each alarm's true state.
class Backlog {
public:
    struct Entry {
        RecordPtr record;
        std::uint16_t missedChanges = 0;  ///< The change masks of the events it stands for.
    };

    /// While overflowing, no more conditions than this are followed.
    static constexpr std::size_t maxConditions = 1'000'000;

    /// Bulk records beyond this count like any other: enough to mark and unmark every condition.
    static constexpr std::size_t maxBulk = 2 * maxConditions;

    explicit Backlog(std::size_t capacity) : capacity_(capacity) {}

    /// Returns whether an event was lost.
    bool push(const RecordPtr& record);

    std::vector<Entry> take(std::size_t most);

    /// Ends an overflow if there is room again, and then returns how many events it cost.
    std::uint64_t recover();

    /// Queues an event that must not be lost.
    void append(RecordPtr record) { enqueue({std::move(record)}); }

    void clear();
    [[nodiscard]] std::size_t size() const { return queue_.size(); }

    /// How many count against the capacity.
    [[nodiscard]] std::size_t load() const { return queue_.size() - std::min(bulk_, maxBulk); }

private:
    struct Latest {
        Entry entry;
        std::uint64_t order = 0;
    };

    void enqueue(Entry entry);

    std::size_t capacity_;
    std::size_t bulk_ = 0;
    std::deque<Entry> queue_;
    bool overflowing_ = false;
    std::map<std::pair<std::string, std::string>, Latest> latest_;
    std::uint64_t order_ = 0;
    std::uint64_t lost_ = 0;
};

}  // namespace opcbridge::classic::ae
