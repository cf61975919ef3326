#include "classic/ae/backlog.hpp"

#include <algorithm>
#include <utility>

namespace opcbridge::classic::ae {

bool Backlog::push(const RecordPtr& record) {
    overflowing_ = overflowing_ || load() >= capacity_;
    if (!overflowing_) {
        append(record);
        return false;
    }
    const Event& event = record->event;
    if (event.type == EventType::Condition) {
        const std::pair key(event.source, event.condition);
        if (const auto found = latest_.find(key); found != latest_.end()) {
            const Entry& earlier = found->second.entry;
            const std::uint16_t missed = earlier.missedChanges | earlier.record->event.changeMask;
            found->second = {{record, missed}, ++order_};
        } else if (latest_.size() < maxConditions) {
            latest_[key] = {{record}, ++order_};
            return false;
        }
    }
    ++lost_;
    return true;
}

void Backlog::enqueue(Entry entry) {
    bulk_ += entry.record->isBulk ? 1 : 0;
    queue_.push_back(std::move(entry));
}

std::vector<Backlog::Entry> Backlog::take(std::size_t most) {
    const auto end = queue_.begin() + static_cast<std::ptrdiff_t>(std::min(most, queue_.size()));
    std::vector<Entry> taken(std::make_move_iterator(queue_.begin()), std::make_move_iterator(end));
    queue_.erase(queue_.begin(), end);
    for (const Entry& entry : taken) {
        bulk_ -= entry.record->isBulk ? 1 : 0;
    }
    return taken;
}

std::uint64_t Backlog::recover() {
    if (!overflowing_ || load() > capacity_ / 2) {
        return 0;
    }
    std::map<std::uint64_t, Entry> inOrder;
    for (auto& [key, latest] : latest_) {
        inOrder.emplace(latest.order, std::move(latest.entry));
    }
    for (auto& [order, entry] : inOrder) {
        enqueue(std::move(entry));
    }
    latest_.clear();
    overflowing_ = false;
    return std::exchange(lost_, 0);
}

void Backlog::clear() {
    *this = Backlog(capacity_);
}

}  // namespace opcbridge::classic::ae
