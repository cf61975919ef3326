#include <unordered_map>

#include "sim/da_plant.hpp"

namespace opcbridge::sim {

namespace da = classic::da;

/// Reports each change at once, whatever the sampling rate.
class DaPlant::TagFeed final : public da::Feed {
public:
    TagFeed(std::shared_ptr<DaPlant> plant, std::uint32_t rate, da::FeedObserver told)
        : observer(std::move(told)), plant_(std::move(plant)), updateRate_(rate) {
        const std::lock_guard lock(plant_->mutex_);
        plant_->feeds_.insert(this);
    }

    ~TagFeed() override {
        const std::lock_guard telling(plant_->tellingMutex_);
        const std::lock_guard lock(plant_->mutex_);
        while (!items_.empty()) {
            drop(items_.begin()->first);
        }
        plant_->feeds_.erase(this);
    }

    void update(std::span<const da::FeedItem> items) override {
        const std::lock_guard lock(plant_->mutex_);
        for (const da::FeedItem& item : items) {
            const auto [place, isNew] =
                items_.try_emplace(item.handle, plant_->find(std::string(item.id)));
            plant_->itemCount_ += isNew ? 1 : 0;
            Entry& entry = *place->second;
            const bool wasActive = std::erase(entry.watchers, Watcher{this, item.handle}) != 0;
            if (item.active) {
                entry.watchers.push_back({this, item.handle});
            }
            if (item.active && !wasActive && plant_->isReported(entry.tag)) {
                waiting.push_back({item.handle, visibleSample(entry.tag)});
            }
        }
        plant_->scanner_->post([weak = std::weak_ptr(plant_)] {
            if (const auto plant = weak.lock()) {
                plant->changeAndTell([] {});
            }
        });
    }

    void remove(const std::vector<da::Handle>& handles) override {
        const std::lock_guard lock(plant_->mutex_);
        for (const da::Handle handle : handles) {
            drop(handle);
        }
    }

    void setUpdateRate(std::uint32_t rate) override { updateRate_ = rate; }

    std::size_t room() override {
        const std::lock_guard lock(plant_->mutex_);
        return plant_->options_.maxItems - std::min(plant_->options_.maxItems, plant_->itemCount_);
    }

    [[nodiscard]] FeedSnapshot snapshot() const { return {updateRate_, items_.size()}; }

    const da::FeedObserver observer;
    std::vector<da::FeedSample> waiting;

private:
    void drop(da::Handle handle) {
        std::erase(items_.extract(handle).mapped()->watchers, Watcher{this, handle});
        --plant_->itemCount_;
    }

    const std::shared_ptr<DaPlant> plant_;
    std::atomic<std::uint32_t> updateRate_;
    std::unordered_map<da::Handle, Entry*> items_;
};

std::unique_ptr<da::Feed> DaPlant::openFeed(std::uint32_t updateRate, da::FeedObserver observer) {
    faults_.admit("AddGroup");
    return std::make_unique<TagFeed>(shared_from_this(), updateRate, std::move(observer));
}

std::vector<FeedSnapshot> DaPlant::feeds() const {
    const std::lock_guard lock(mutex_);
    std::vector<FeedSnapshot> snapshots;
    snapshots.reserve(feeds_.size());
    for (const TagFeed* const feed : feeds_) {
        snapshots.push_back(feed->snapshot());
    }
    return snapshots;
}

void DaPlant::notify(const Entry& entry) {
    if (!isReported(entry.tag)) {
        return;
    }
    for (const Watcher& watcher : entry.watchers) {
        watcher.feed->waiting.push_back({watcher.handle, visibleSample(entry.tag)});
    }
}

void DaPlant::changeAndTell(const std::function<void()>& change) {
    const std::lock_guard telling(tellingMutex_);
    std::vector<std::pair<TagFeed*, std::vector<da::FeedSample>>> news;
    {
        const std::lock_guard lock(mutex_);
        change();
        for (TagFeed* const feed : feeds_) {
            if (!feed->waiting.empty()) {
                news.emplace_back(feed, std::exchange(feed->waiting, {}));
            }
        }
    }
    for (auto& [feed, samples] : news) {
        feed->observer.samples(samples);
    }
}

}  // namespace opcbridge::sim
