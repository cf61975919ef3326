#include <cmath>

#include "classic/da/served_group.hpp"

namespace opcbridge::classic::da {

FeedObserver ServedGroup::observer() {
    return {[this](std::span<FeedSample> samples) { takeSamples(samples); },
            [this] {
                const Lock lock(mutex_);
                ++infoVersion_;
                isAllInfoStale_ = true;
                queueDescribe();
            },
            [this] { markInterrupted(); },
            [this] {
                const Lock lock(mutex_);
                for (auto& entry : items_) {
                    entry.second.isUnconfirmed = true;
                }
                if (feed_) {
                    restartUnconfirmed();
                }
            }};
}

void ServedGroup::markInterrupted() {
    const Lock lock(mutex_);
    const Sample lost{{}, Quality::CommFailure, context_->clock().now()};
    const auto now = context_->clock().instant();
    for (auto& [handle, item] : items_) {
        if (!item.cache.value() || !failed(item.cache.value()->result)) {
            storeFromFeed(item, {handle, lost}, now);
        } else {
            ++item.feedSamples;
        }
    }
    wakeSender();
}

void ServedGroup::takeSamples(std::span<FeedSample> samples) {
    const Lock lock(mutex_);
    const auto now = context_->clock().instant();
    const bool wasIdle = pending_.empty();
    for (FeedSample& fed : samples) {
        if (GroupItem* const item = find(fed.handle)) {
            storeFromFeed(*item, std::move(fed), now);
        }
    }
    if (wasIdle && !pending_.empty()) {
        wakeSender();
    }
    if (overflows_ != 0 && context_->health) {
        context_->health->countLost(std::exchange(overflows_, 0),
                                    "an item's buffer overflowed between two callbacks");
    }
}

void ServedGroup::storeFromFeed(GroupItem& item, FeedSample fed, base::Instant now) {
    ++item.feedSamples;
    if (now < item.feedLagsUntil && item.cache.value() &&
        isOlder(fed.sample, *item.cache.value())) {
        return confirmLater(item, now);  // In case it is the source's clock that has stepped back.
    }
    item.feedLagsUntil = {};
    // Two filters in a row would each allow the band, from different values.
    const float percent = fed.isFiltered ? 0 : feedItemOf(fed.handle, item).deadband;
    store(fed.handle, item, std::move(fed.sample), now,
          percent * std::abs(item.info.highEu - item.info.lowEu) / 100);
    item.isUnconfirmed = false;
}

void ServedGroup::storeFromDevice(Handle handle, GroupItem& item, const Sample& sample,
                                  base::Instant now) {
    // The feed's first value is on its way, or else it vouches for what it sent last.
    const bool awaitsFeed = !item.cache.value();
    if (!awaitsFeed && !item.isUnconfirmed && item.cache.value()->quality == Quality::CommFailure) {
        return;  // A good value would stay while the feed is down, with nothing to keep it true.
    }
    if (store(handle, item, sample, now, 0)) {
        item.feedLagsUntil = now + longestFeedLag();
        if (!awaitsFeed) {
            confirmLater(item, now);
        }
    }
}

void ServedGroup::confirmLater(GroupItem& item, base::Instant now) {
    item.isUnconfirmed = true;
    if (!confirmAt_) {
        confirmAt_ = now + longestFeedLag();
        wakeSender();
    }
}

base::Millis ServedGroup::longestFeedLag() const {
    return base::Millis{1'000 + 2LL * state_.updateRate};
}

bool ServedGroup::store(Handle handle, GroupItem& item, Sample sample, base::Instant now,
                        double deadband) {
    if (!isLive(item) || !item.cache.offer(std::move(sample), now, deadband)) {
        return false;
    }
    overflows_ += item.buffered && isReporting() && item.cache.buffer() ? 1 : 0;
    markPending(handle, item);
    return true;
}

void ServedGroup::markPending(Handle handle, GroupItem& item) {
    if (!std::exchange(item.isPending, true)) {
        pending_.push_back(handle);
    }
}

// A value that a device read saw may be gone before the feed samples again. The feed then has no
// change to report, and the cache would stay wrong. Restarting the item makes it report.
void ServedGroup::restartUnconfirmed() {
    confirmAt_.reset();
    std::vector<FeedItem> doubtful;
    for (auto& [handle, item] : items_) {
        if (std::exchange(item.isUnconfirmed, false) && isLive(item)) {
            doubtful.push_back(feedItemOf(handle, item));
        }
    }
    for (const bool active : {false, true}) {
        for (FeedItem& item : doubtful) {
            item.active = active;
        }
        feed_->update(doubtful);
    }
}

}  // namespace opcbridge::classic::da
