#include "ua/server/value_feeds.hpp"

#include "ua/host/scatter.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {

base::Millis ValueFeeds::fastestFor(const NodeId& node) const {
    return space_.pushesValues(node) ? base::Millis{0} : limits::fastestSampling;
}

void ValueFeeds::start(const std::vector<ValueItemPtr>& items,
                       Reply<std::vector<WatchResult>> reply) {
    Gather<WatchResult> results(items.size(), std::move(reply));
    Selection<Watch> pushed;
    std::vector<std::weak_ptr<ValueItem>> watching;
    std::map<Rate, std::vector<ValueItem*>> firstSamples;
    for (std::size_t i = 0; i < items.size(); ++i) {
        ValueItem& item = *items[i];
        results[i].interval = item.interval();
        if (!item.needsFeed()) {
            continue;
        }
        item.isFed_ = true;
        if (space_.pushesValues(item.node())) {
            pushed.add(i, {item.node(), item.interval(), &item});
            watching.emplace_back(items[i]);
        } else {
            startSampling(item);
            firstSamples[{item.interval(), item.language()}].push_back(&item);
        }
    }
    for (const auto& [rate, due] : firstSamples) {
        sample(due, rate);
    }
    space_.watch(std::move(pushed.entries), [watching = std::move(watching),
                                             done = results.part(std::move(pushed.positions))](
                                                std::vector<WatchResult> outcomes) {
        for (std::size_t i = 0; i < outcomes.size(); ++i) {
            if (const auto item = isBad(outcomes[i].status) ? watching[i].lock() : nullptr) {
                item->onValue({.status = outcomes[i].status});
            }
        }
        done(std::move(outcomes));
    });
    results.finish();
}

void ValueFeeds::startSampling(ValueItem& item) {
    const Rate rate{item.interval(), item.language()};
    Sampled& group = sampled_.try_emplace(rate, executor_).first->second;
    group.items.insert(&item);
    if (!group.timer.isRunning()) {
        group.timer.repeat(rate.first, [this, &group, rate] {
            sample({group.items.begin(), group.items.end()}, rate);
        });
    }
}

void ValueFeeds::stop(ValueItem& item) {
    if (!std::exchange(item.isFed_, false)) {
        return;
    }
    // The session's language may have changed since.
    for (const Language language : {Language::English, Language::German, Language::French}) {
        const auto group = sampled_.find({item.interval(), language});
        if (group != sampled_.end() && group->second.items.erase(&item) > 0) {
            if (group->second.items.empty()) {
                sampled_.erase(group);
            }
            return;
        }
    }
    space_.unwatch(item.node(), item);
}

void ValueFeeds::sample(const std::vector<ValueItem*>& items, const Rate& rate) {
    std::vector<NodeId> nodes;
    std::vector<std::weak_ptr<ValueItem>> waiting;
    for (ValueItem* const item : items) {
        // A slow provider is not asked again before it has answered.
        if (!std::exchange(item->isBeingSampled_, true)) {
            nodes.push_back(item->node());
            waiting.push_back(item->weak_from_this());
        }
    }
    space_.read(std::move(nodes), rate.first, {.language = rate.second},
                [waiting = std::move(waiting)](std::vector<DataValue> values) {
                    for (std::size_t i = 0; i < values.size(); ++i) {
                        if (const auto item = waiting[i].lock()) {
                            item->isBeingSampled_ = false;
                            item->onValue(std::move(values[i]));
                        }
                    }
                });
}

}  // namespace opcbridge::ua
