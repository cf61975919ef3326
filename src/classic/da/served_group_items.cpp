#include <algorithm>

#include "base/log.hpp"
#include "classic/convert.hpp"
#include "classic/da/served_group.hpp"

namespace opcbridge::classic::da {
namespace {

constexpr std::size_t itemsInDescribe = 5'000;
constexpr base::Millis pauseBeforeDescribingAgain{5'000};

AddedItem addedItemOf(const ItemInfo& info, Handle handle) {
    return failed(info.result) ? AddedItem{info.result}
                               : AddedItem{Result::Ok, handle, info.type, info.rights};
}

}  // namespace

std::vector<ItemInfo> ServedGroup::check(std::span<const ItemDefinition> items) {
    std::vector<std::string> ids;
    ids.reserve(items.size());
    for (const auto& item : items) {
        ids.push_back(item.id);
    }
    auto infos = context_->source->describe(ids);
    for (std::size_t i = 0; i < infos.size(); ++i) {
        if (!failed(infos[i].result) && !isConvertible(infos[i].type, items[i].requestedType)) {
            infos[i].result = Result::BadType;
        }
    }
    return infos;
}

std::vector<AddedItem> ServedGroup::validateItems(const std::vector<ItemDefinition>& items) {
    lockOpen().unlock();
    requireEntries(items.size());
    std::vector<AddedItem> results;
    for (const ItemInfo& info : check(items)) {
        results.push_back(addedItemOf(info, 0));
    }
    return results;
}

// In slices, as the lists on the way take more memory than the items themselves.
std::vector<AddedItem> ServedGroup::addItems(const std::vector<ItemDefinition>& items) {
    lockOpen().unlock();
    requireEntries(items.size());
    context_->source->admit("AddItems");
    std::vector<AddedItem> results;
    results.reserve(items.size());
    for (std::span rest(items); !rest.empty(); rest = std::span(items).subspan(results.size())) {
        addSlice(rest.first(std::min(rest.size(), itemsInDescribe)), results);
    }
    return results;
}

void ServedGroup::addSlice(std::span<const ItemDefinition> items, std::vector<AddedItem>& results) {
    auto lock = lockOpen();
    const auto versionBefore = infoVersion_;
    lock.unlock();
    auto infos = check(items);
    lock = lockOpen();

    std::vector<FeedItem> added;
    const std::size_t room = std::min(feed_->room(), maxItemsInGroup - items_.size());
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (added.size() >= room || lastHandle_ == UINT32_MAX) {
            infos[i].result = Result::OutOfMemory;
        }
        results.push_back(addedItemOf(infos[i], lastHandle_ + 1));
        if (!failed(infos[i].result)) {
            const GroupItem& item = items_[++lastHandle_] = {items[i], std::move(infos[i])};
            added.push_back(feedItemOf(lastHandle_, item));
            if (item.info.isUnanswered) {
                describeLater();
            }
        }
    }
    feed_->update(added);
    if (infoVersion_ != versionBefore) {
        isAllInfoStale_ = true;
        queueDescribe();
    }
}

void ServedGroup::queueDescribe() {
    if (!std::exchange(isDescribeQueued_, true)) {
        context_->threads.describer->post([self = shared_from_this()] {
            try {
                self->describeAgain();
            } catch (const Error& error) {  // The group may have been removed meanwhile.
                log::debug("a group's items keep their types: {}", error.what());
            }
        });
    }
}

void ServedGroup::describeLater() {
    if (!describeAt_) {
        describeAt_ = context_->clock().instant() + pauseBeforeDescribingAgain;
        wakeSender();
    }
}

void ServedGroup::describeAgain() {
    std::vector<Handle> handles;
    Lock lock(mutex_);
    isDescribeQueued_ = false;
    const bool all = std::exchange(isAllInfoStale_, false);
    for (const auto& [handle, item] : items_) {
        if (all || item.info.isUnanswered) {
            handles.push_back(handle);
        }
    }
    lock.unlock();
    for (std::size_t next = 0; next < handles.size(); next += itemsInDescribe) {
        describePart(
            Handles(handles).subspan(next, std::min(itemsInDescribe, handles.size() - next)));
    }
}

void ServedGroup::describePart(Handles handles) {
    std::vector<std::string> ids(handles.size());
    forItems(handles, [&](GroupItem& item, std::size_t i) {
        ids[i] = item.definition.id;
        return Result::Ok;
    });
    std::vector<ItemInfo> infos(ids.size(), {.isUnanswered = true});
    try {
        infos = context_->source->describe(ids);
    } catch (const Error& error) {
        log::debug("a group's items could not be described: {}", error.what());
    }
    forItems(handles, [&](GroupItem& item, std::size_t i) {
        item.info.isUnanswered = infos[i].isUnanswered;
        if (infos[i].isUnanswered) {
            describeLater();
        } else if (!failed(infos[i].result)) {
            item.info = std::move(infos[i]);
        }
        return Result::Ok;
    });
}

std::vector<Result> ServedGroup::removeItems(const std::vector<Handle>& serverHandles) {
    requireEntries(serverHandles.size());
    const auto lock = lockOpen();
    std::vector<Result> results;
    std::vector<Handle> removed;
    for (const Handle handle : serverHandles) {
        const bool existed = items_.erase(handle) != 0;
        results.push_back(existed ? Result::Ok : Result::InvalidHandle);
        if (existed) {
            removed.push_back(handle);
        }
    }
    feed_->remove(removed);
    // Without a sink nothing else would ever shorten the list.
    if (pending_.size() > 2 * items_.size()) {
        std::erase_if(pending_, [this](Handle handle) { return !items_.contains(handle); });
    }
    return results;
}

std::vector<Result> ServedGroup::forItems(
    Handles handles, const std::function<Result(GroupItem&, std::size_t)>& action) {
    requireEntries(handles.size());
    const auto lock = lockOpen();
    std::vector<Result> results(handles.size(), Result::InvalidHandle);
    std::vector<FeedItem> changed;
    for (std::size_t i = 0; i < handles.size(); ++i) {
        if (GroupItem* const item = find(handles[i])) {
            const FeedItem before = feedItemOf(handles[i], *item);
            results[i] = action(*item, i);
            if (const FeedItem after = feedItemOf(handles[i], *item); after != before) {
                changed.push_back(after);
            }
        }
    }
    if (!changed.empty()) {
        feed_->update(changed);
    }
    return results;
}

std::vector<Result> ServedGroup::setActive(Handles handles, bool active) {
    return forItems(handles, [active](GroupItem& item, std::size_t) {
        if (std::exchange(item.definition.active, active) != active) {
            item.cache = {};
        }
        return Result::Ok;
    });
}

std::vector<Result> ServedGroup::setClientHandles(Handles handles, Handles clientHandles) {
    return forItems(handles, [&](GroupItem& item, std::size_t i) {
        item.definition.clientHandle = clientHandles[i];
        return Result::Ok;
    });
}

std::vector<Result> ServedGroup::setTypes(Handles handles, std::span<const VarType> types) {
    return forItems(handles, [&](GroupItem& item, std::size_t i) {
        if (!isConvertible(item.info.type, types[i])) {
            return Result::BadType;
        }
        item.definition.requestedType = types[i];
        return Result::Ok;
    });
}

std::vector<ItemAttributes> ServedGroup::attributes() {
    const auto lock = lockOpen();
    std::vector<ItemAttributes> all;
    all.reserve(items_.size());
    for (const auto& [handle, item] : items_) {
        all.push_back({item.definition, handle, item.info});
    }
    std::sort(all.begin(), all.end(), [](const ItemAttributes& left, const ItemAttributes& right) {
        return left.serverHandle < right.serverHandle;
    });
    return all;
}

}  // namespace opcbridge::classic::da
