#include "status/alarm_table.hpp"

#include <algorithm>
#include <utility>

namespace opcbridge::status {
namespace {

AlarmTable::Block::iterator placeOf(const AlarmKey& key, AlarmTable::Block& block) {
    return std::partition_point(block.begin(), block.end(),
                                [&](const Alarm& alarm) { return alarm.key < key; });
}

}  // namespace

const Alarm* AlarmTable::find(const AlarmKey& key) const {
    Block& block = *slots_[key[1] % slotCount].block;
    const auto place = placeOf(key, block);
    return place != block.end() && place->key == key ? &*place : nullptr;
}

void AlarmTable::store(Alarm alarm) {
    Slot& slot = slots_[alarm.key[1] % slotCount];
    if (std::exchange(slot.isShared, false)) {
        slot.block = std::make_shared<Block>(*slot.block);
    }
    Block& block = *slot.block;
    const auto place = placeOf(alarm.key, block);
    const bool isPresent = place != block.end() && place->key == alarm.key;
    if (isPresent) {
        count(*place, -1);
    }
    if (alarm.isRetained) {
        count(alarm, 1);
        if (isPresent) {
            *place = std::move(alarm);
        } else {
            block.insert(place, std::move(alarm));
        }
    } else if (isPresent) {
        block.erase(place);
    }
}

void AlarmTable::share(std::vector<BlockPtr>& blocks) {
    for (Slot& slot : slots_) {
        if (!slot.block->empty()) {
            slot.isShared = true;
            blocks.push_back(slot.block);
        }
    }
}

void AlarmTable::count(const Alarm& alarm, int change) {
    counts_.retained += change;
    counts_.hidden += alarm.isHidden ? change : 0;
    counts_.unacknowledged += alarm.isAcked || alarm.isHidden ? 0 : change;
}

}  // namespace opcbridge::status
