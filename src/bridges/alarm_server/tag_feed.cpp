#include "bridges/alarm_server/tag_feed.hpp"

#include <algorithm>

#include "classic/convert.hpp"
#include "mapping/value.hpp"

namespace opcbridge::alarm_server {
namespace {

/// A Decimal, which is also what VT_CY becomes, is a number to an alarm.
void replaceDecimal(ua::Variant& value) {
    if (value.holds(UA_DATATYPEKIND_EXTENSIONOBJECT) && value.isScalar()) {
        if (const auto number = classic::toNumber(mapping::toClassic(value))) {
            value = ua::Variant(*number);
        }
    }
}

}  // namespace

void TagFeed::push(std::vector<TagValue> values) {
    for (auto& each : values) {
        replaceDecimal(each.value.value);
    }
    const std::lock_guard lock(mutex_);
    for (auto& each : values) {
        if (overflow_.empty() && entries_.size() < capacity_) {
            entries_.emplace_back(std::move(each));
        } else if (!overflow_.insert_or_assign(each.tag, std::move(each.value)).second) {
            ++lost_;
        }
    }
    wakeOnce();
}

void TagFeed::push(LinkChange change) {
    const std::lock_guard lock(mutex_);
    appendOverflow();
    entries_.emplace_back(std::make_unique<LinkChange>(std::move(change)));
    wakeOnce();
}

TagFeed::Batch TagFeed::take(std::size_t most) {
    const std::lock_guard lock(mutex_);
    if (entries_.size() <= most) {
        appendOverflow();
    }
    const auto end = entries_.begin() + std::min(most, entries_.size());
    Batch batch{{std::move_iterator(entries_.begin()), std::move_iterator(end)},
                std::exchange(lost_, 0)};
    entries_.erase(entries_.begin(), end);
    batch.left = entries_.size();
    isAwake_ = batch.left > 0;
    return batch;
}

void TagFeed::appendOverflow() {
    for (auto& [tag, value] : std::exchange(overflow_, {})) {
        entries_.emplace_back(TagValue{tag, std::move(value)});
    }
}

void TagFeed::wakeOnce() {
    if (!std::exchange(isAwake_, true)) {
        wake_();
    }
}

}  // namespace opcbridge::alarm_server
