#include "classic/da/group_item.hpp"

#include <cmath>

#include "classic/convert.hpp"

namespace opcbridge::classic::da {
namespace {

/// Of an array, any one element counts.
bool differsByMore(const Value& before, const Value& after, double deadband) {
    const auto* const left = std::get_if<Array>(&before);
    const auto* const right = std::get_if<Array>(&after);
    if (left != nullptr && right != nullptr && left->dimensions() == right->dimensions()) {
        for (std::size_t i = 0; i < left->items().size(); ++i) {
            if (differsByMore(left->items()[i], right->items()[i], deadband)) {
                return true;
            }
        }
        return false;
    }
    const auto from = toNumber(before);
    const auto to = toNumber(after);
    if (!from || !to) {
        return before != after;
    }
    return std::isnan(*from) != std::isnan(*to) || std::abs(*to - *from) > deadband;
}

bool hasSameStatus(const Sample& left, const Sample& right) {
    return left.quality == right.quality &&
           (left.result == right.result || (!failed(left.result) && !failed(right.result)));
}

bool isAlike(const Sample& left, const Sample& right) {
    return hasSameStatus(left, right) &&
           (left.value == right.value || (isNan(left.value) && isNan(right.value)));
}

}  // namespace

bool isOlder(const Sample& sample, const Sample& other) {
    const auto isUsable = [](const Sample& each) {
        return !failed(each.result) && majorOf(each.quality) != Quality::Bad;
    };
    // With one time for two values, the one that came second has no better claim.
    return isUsable(sample) && isUsable(other) &&
           (sample.time < other.time || (sample.time == other.time && !isAlike(sample, other)));
}

bool ItemCache::offer(Sample sample, base::Instant now, double deadband) {
    received_ = now;
    if (value_ && majorOf(sample.quality) == Quality::Bad && !failed(sample.result) &&
        std::holds_alternative<std::monostate>(sample.value)) {
        sample.value = value_->value;
    }
    if (value_ &&
        (isAlike(*value_, sample) || (deadband > 0 && hasSameStatus(*value_, sample) &&
                                      !differsByMore(value_->value, sample.value, deadband)))) {
        value_->time = sample.time;
        return false;
    }
    value_ = std::move(sample);
    return true;
}

bool ItemCache::buffer() {
    const bool overflows = buffered_.size() == bufferCapacity;
    if (overflows) {
        buffered_.erase(buffered_.begin());
        if (!failed(buffered_.front().result)) {
            buffered_.front().result = Result::DataQueueOverflow;
        }
    }
    buffered_.push_back(*value_);
    return overflows;
}

void ItemCache::takeChanges(Handle clientHandle, std::vector<Change>& changes) {
    if (!buffered_.empty()) {
        sent_ = buffered_.back();
        for (Sample& sample : buffered_) {
            changes.push_back({clientHandle, std::move(sample)});
        }
        buffered_.clear();
    }
    if (value_ && !(sent_ && isAlike(*sent_, *value_))) {
        sent_ = value_;
        changes.push_back({clientHandle, *value_});
    }
}

void ItemCache::takeAll(Handle clientHandle, const Sample& ifNone, std::vector<Change>& changes) {
    const std::size_t before = changes.size();
    takeChanges(clientHandle, changes);
    if (changes.size() == before) {
        sent_ = value_.value_or(ifNone);
        changes.push_back({clientHandle, *sent_});
    }
}

void ItemCache::forgetSent() {
    sent_.reset();
    buffered_.clear();
}

}  // namespace opcbridge::classic::da
