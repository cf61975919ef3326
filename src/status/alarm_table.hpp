#pragma once

#include <vector>

#include "status/alarm.hpp"

namespace opcbridge::status {

struct AlarmCounts {
    std::size_t retained = 0;
    std::size_t unacknowledged = 0;  ///< Without the hidden ones.
    std::size_t hidden = 0;
};

/// The retained alarms of one bridge, by key. They lie in blocks that are copied on write, so
/// handing the whole table to a request takes microseconds, whatever its size.
class AlarmTable {
public:
    using Block = std::vector<Alarm>;
    using BlockPtr = std::shared_ptr<const Block>;

    /// Valid until the next change.
    [[nodiscard]] const Alarm* find(const AlarmKey& key) const;

    /// Adds or replaces the alarm, or removes it if it is not retained.
    void store(Alarm alarm);

    /// Appends all blocks. These never change again, so any thread may read them.
    void share(std::vector<BlockPtr>& blocks);

    [[nodiscard]] const AlarmCounts& counts() const { return counts_; }

private:
    struct Slot {
        std::shared_ptr<Block> block = std::make_shared<Block>();  ///< Sorted by key.
        bool isShared = false;
    };

    static constexpr std::size_t slotCount = 512;

    void count(const Alarm& alarm, int change);

    std::array<Slot, slotCount> slots_;
    AlarmCounts counts_;
};

}  // namespace opcbridge::status
