#include "ua/client/item_table.hpp"

#include <algorithm>
#include <unordered_set>

#include "ua/client/services.hpp"

namespace opcbridge::ua {
namespace {

/// How many of the items that found no room are tried again, before all are.
constexpr std::size_t itemsToProbeRoom = 10;

constexpr int mostLinksBroken = 3;
constexpr auto spanOfLeavingOut = std::chrono::minutes(10);

bool needsRemaking(const ItemRequest& one, const ItemRequest& other) {
    return one.node != other.node || !one.events != !other.events ||
           one.samplingMs != other.samplingMs || one.percentDeadband != other.percentDeadband ||
           one.queueSize != other.queueSize;
}

bool leavesDoubt(Status status) {
    return status == noLink || status == UA_STATUSCODE_BADTIMEOUT ||
           status == UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID;
}

}  // namespace

void ItemTable::monitor(std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply) {
    enqueue([this, items = std::move(items), reply = std::move(reply)]() mutable {
        std::vector<ItemHandle> handles;
        for (auto& request : items) {
            Item& item = items_[handles.emplace_back(request.handle)];
            if (needsRemaking(item.wanted, request)) {
                discard(item);
            }
            item.selectChanged = item.selectChanged || item.wanted.events != request.events;
            item.wanted = std::move(request);
            markDirty(item);
        }
        if (reply) {
            afterPass_.emplace_back([this, handles = std::move(handles), reply = std::move(reply)] {
                std::vector<ItemOutcome> outcomes;
                std::transform(handles.begin(), handles.end(), std::back_inserter(outcomes),
                               [this](ItemHandle handle) { return outcomeOf(handle); });
                reply(std::move(outcomes));
            });
        }
    });
}

void ItemTable::remove(std::vector<ItemHandle> handles) {
    enqueue([this, handles = std::move(handles)] {
        for (const auto handle : handles) {
            if (const auto found = items_.find(handle); found != items_.end()) {
                discard(found->second);
                items_.erase(found);
            }
        }
    });
}

void ItemTable::fill(std::uint32_t subscription, base::Task filled) {
    enqueue([this, subscription, filled = std::move(filled)] {
        subscription_ = subscription;
        suspended_ = UA_STATUSCODE_GOOD;
        held_ = false;
        filling_ = true;
        needsListing_ = false;
        toDelete_.clear();
        for (auto& entry : items_) {
            entry.second.created = entry.second.mayExist = false;
            // Those that had no place before must not take that of one which had.
            if (entry.second.actual.status != UA_STATUSCODE_BADTOOMANYMONITOREDITEMS) {
                markDirty(entry.second);
            }
        }
        // In the order of their adding.
        std::sort(dirty_.begin(), dirty_.end());
        afterPass_.push_back(filled);
    });
}

void ItemTable::suspend(Status why) {
    enqueue([this, why] {
        suspended_ = why;
        held_ = false;
    });
}

void ItemTable::hold() {
    enqueue([this] { held_ = true; });
}

void ItemTable::resume() {
    suspend(UA_STATUSCODE_GOOD);
}

void ItemTable::retryRefused() {
    if (!std::exchange(anyRefused_, false)) {
        return;
    }
    enqueue([this] {
        std::size_t withoutRoom = 0;
        for (auto& [handle, item] : items_) {
            const bool hadNoRoom = item.actual.status == UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
            if (!item.created && (!hadNoRoom || ++withoutRoom <= itemsToProbeRoom)) {
                markDirty(item);
            }
        }
        lacksRoom_ = withoutRoom > 0;
        anyRefused_ = anyRefused_ || lacksRoom_;
    });
}

void ItemTable::renewValues(bool checksFirst) {
    std::vector<ItemHandle> handles;
    std::vector<NodeRead> reads;
    for (const auto& [handle, item] : items_) {
        if (!item.wanted.events && item.created && checksFirst) {
            handles.push_back(handle);
            reads.push_back({item.wanted.node});
        }
    }
    readNodes(connection_, std::move(reads), INT32_MAX,
              [this, self = shared_from_this(), handles](std::vector<ReadOutcome> values) {
                  enqueue([this, handles, values = std::move(values)] {
                      std::vector<ItemOutcome> news;
                      for (std::size_t i = 0; i < values.size(); ++i) {
                          const auto found = items_.find(handles[i]);
                          if (found != items_.end() && values[i].isServiceResult &&
                              isAboutContent(values[i].status)) {
                              leaveOut(found->second, values[i].status);
                              news.push_back(outcomeOf(handles[i]));
                          }
                      }
                      report(std::move(news));
                      for (auto& entry : items_) {
                          renew(entry.second);
                      }
                  });
              });
}

void ItemTable::renewValuesOf(std::vector<ItemHandle> handles) {
    enqueue([this, handles = std::move(handles)] {
        for (const auto handle : handles) {
            if (const auto found = items_.find(handle); found != items_.end()) {
                renew(found->second);
            }
        }
    });
}

void ItemTable::renew(Item& item) {
    if (!item.wanted.events && (item.created || item.mayExist)) {
        discard(item);
        markDirty(item);
    }
}

void ItemTable::leaveOut(Item& item, Status why) {
    discard(item);
    item.actual.status = why;
    item.leftOutUntil = connection_.executor().clock().instant() + spanOfLeavingOut;
    anyRefused_ = true;
}

void ItemTable::enqueue(base::Task change) {
    changes_.push_back(std::move(change));
    pump();
}

void ItemTable::markDirty(Item& item) {
    if (!std::exchange(item.dirty, true)) {
        dirty_.push_back(item.wanted.handle);
    }
}

void ItemTable::discard(Item& item) {
    item.mayExist = false;
    if (std::exchange(item.created, false)) {
        toDelete_.push_back(item.actual.id);
    }
}

void ItemTable::pump() {
    if (busy_ || changes_.empty()) {
        return;
    }
    busy_ = true;
    for (const auto& change : std::exchange(changes_, {})) {
        change();
    }
    if (held_) {
        busy_ = false;
        return;
    }
    if (isBad(suspended_)) {
        return finishPass();
    }
    needsListing_ ? listItems() : deletePhase();
}

// Making an item a second time would double its notifications.
void ItemTable::listItems() {
    if (!connection_.recovery().allows(RecoveryStep::ListItems)) {
        inDoubt_ = true;
        return finishPass();
    }
    callMethods(
        connection_,
        {{NodeId(UA_NS0ID_SERVER),
          NodeId(UA_NS0ID_SERVER_GETMONITOREDITEMS),
          {Variant(subscription_)}}},
        [this, self = shared_from_this(), note = connection_.watch(RecoveryStep::ListItems)](
            const std::vector<CallOutcome>& outcomes) {
            const auto& lists = outcomes.front().outputs;
            const auto numbersIn = [&lists](std::size_t position) {
                const Variant& list = lists[position];
                return list.holds(UA_DATATYPEKIND_UINT32) ? list.items<std::uint32_t>()
                                                          : std::span<std::uint32_t>();
            };
            const Status status = outcomes.front().status;
            note(status);
            if (isBad(status) || lists.size() != 2 || numbersIn(0).size() != numbersIn(1).size()) {
                inDoubt_ = !noteDoubt(status);
                return finishPass();
            }
            adoptOrDelete(numbersIn(0), numbersIn(1));
            deletePhase();
        });
}

void ItemTable::adoptOrDelete(std::span<const std::uint32_t> ids,
                              std::span<const ItemHandle> handles) {
    const std::unordered_set<std::uint32_t> discarded(toDelete_.begin(), toDelete_.end());
    std::vector<ItemOutcome> news;
    toDelete_.clear();
    for (std::size_t i = 0; i < ids.size(); ++i) {
        const auto found = items_.find(handles[i]);
        Item* const item =
            found == items_.end() || discarded.contains(ids[i]) ? nullptr : &found->second;
        if (item != nullptr && std::exchange(item->mayExist, false)) {
            item->created = true;
            item->actual = {UA_STATUSCODE_GOOD, ids[i], item->wanted.samplingMs,
                            item->wanted.queueSize};
            news.push_back(outcomeOf(handles[i]));
        } else if (item == nullptr || !item->created || item->actual.id != ids[i]) {
            toDelete_.push_back(ids[i]);
        }
    }
    needsListing_ = false;
    report(std::move(news));
}

void ItemTable::deletePhase() {
    for (const auto handle : std::exchange(dirty_, {})) {
        const auto found = items_.find(handle);
        if (found != items_.end() && std::exchange(found->second.dirty, false)) {
            pass_.push_back(&found->second);
        }
    }
    const auto ids = std::exchange(toDelete_, {});
    deleteItems(connection_, subscription_, ids,
                [self = shared_from_this(), ids](const std::vector<Status>& results) {
                    for (std::size_t i = 0; i < results.size(); ++i) {
                        if (self->noteDoubt(results[i])) {
                            self->toDelete_.push_back(ids[i]);
                        }
                    }
                    self->modifyPhase();
                });
}

void ItemTable::modifyPhase() {
    std::vector<Item*> changed;
    std::vector<std::pair<std::uint32_t, const ItemRequest*>> requests;
    for (Item* const item : pass_) {
        if (std::exchange(item->selectChanged, false) && item->created) {
            changed.push_back(item);
            requests.emplace_back(item->actual.id, &item->wanted);
        }
    }
    modifyItems(connection_, subscription_, std::move(requests),
                [self = shared_from_this(), changed](const std::vector<Status>& results) {
                    std::vector<ItemOutcome> news;
                    for (std::size_t i = 0; i < results.size(); ++i) {
                        changed[i]->actual.status = results[i];
                        if (self->noteDoubt(results[i])) {
                            changed[i]->selectChanged = true;
                            self->markDirty(*changed[i]);
                        } else if (!leavesDoubt(results[i])) {
                            news.push_back(self->outcomeOf(changed[i]->wanted.handle));
                        }
                    }
                    self->report(std::move(news));
                    self->createPhase();
                });
}

void ItemTable::createPhase() {
    const base::Instant now = connection_.executor().clock().instant();
    std::vector<Item*> wanted;
    std::vector<const ItemRequest*> requests;
    for (Item* const item : pass_) {
        if (!item->created && now >= item->leftOutUntil) {
            wanted.push_back(item);
            requests.push_back(&item->wanted);
        }
        anyRefused_ = anyRefused_ || now < item->leftOutUntil;
    }
    createItems(connection_, subscription_, std::move(requests),
                [self = shared_from_this(), wanted,
                 wasSent = connection_.isUp()](const std::vector<CreatedItem>& results) {
                    self->onCreated(wanted, results, wasSent);
                    self->enablePhase(true);
                });
}

void ItemTable::onCreated(const std::vector<Item*>& items, const std::vector<CreatedItem>& results,
                          bool wasSent) {
    constexpr Status noRoom = UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
    std::vector<ItemOutcome> news;
    bool foundRoom = false;
    bool isFull = false;
    for (std::size_t i = 0; i < items.size(); ++i) {
        Item& item = *items[i];
        const Status before = std::exchange(item.actual, results[i]).status;
        const Status status = item.actual.status;
        item.created = !isBad(status);
        item.enabled = item.wanted.enabled;
        item.mayExist = status == noLink && wasSent;
        item.linksBroken = item.created ? 0 : item.linksBroken;
        anyRefused_ = anyRefused_ || !item.created;
        needsListing_ = needsListing_ || item.mayExist;
        foundRoom = foundRoom || (item.created && before == noRoom);
        isFull = isFull || status == noRoom;
        if (noteDoubt(status)) {
            markDirty(item);
        }
        if (item.mayExist && (i == 0 || results[i - 1].status != noLink)) {
            noteBrokenLink(item, items.size() - i);
        }
        if (item.created || (item.actual.status != before && !leavesDoubt(item.actual.status))) {
            news.push_back(outcomeOf(item.wanted.handle));
        }
    }
    lacksRoom_ = lacksRoom_ || isFull;
    if (foundRoom && !isFull) {
        enqueue([this] {
            for (auto& entry : items_) {
                if (entry.second.actual.status == noRoom) {
                    markDirty(entry.second);
                }
            }
        });
    }
    report(std::move(news));
}

// If the link keeps breaking at one place, smaller requests find the item that is the cause.
void ItemTable::noteBrokenLink(Item& first, std::size_t itemsLeft) {
    Limit& limit = connection_.limits().of(Operation::Monitor);
    const std::size_t together = std::min(limit.value(), itemsLeft);
    if (first.wanted.events || ++first.linksBroken < 2) {
        return;
    }
    connection_.recovery().noteExplained();
    if (together > 1) {
        limit.lower(together / 4);
        first.linksBroken = 1;
    } else if (first.linksBroken >= mostLinksBroken) {
        leaveOut(first, UA_STATUSCODE_BADUNEXPECTEDERROR);
        limit.forget();
    }
}

void ItemTable::enablePhase(bool enabled) {
    std::vector<Item*> changed;
    std::vector<std::uint32_t> ids;
    for (Item* const item : pass_) {
        if (item->created && item->wanted.enabled == enabled &&
            std::exchange(item->enabled, enabled) != enabled) {
            changed.push_back(item);
            ids.push_back(item->actual.id);
        }
    }
    enableItems(connection_, subscription_, std::move(ids), enabled,
                [self = shared_from_this(), changed, enabled](const std::vector<Status>& results) {
                    for (std::size_t i = 0; i < results.size(); ++i) {
                        if (self->noteDoubt(results[i])) {
                            changed[i]->enabled.reset();
                            self->markDirty(*changed[i]);
                        } else if (isBad(results[i])) {
                            // Making the items anew sets their mode too.
                            self->inDoubt_ = true;
                        }
                    }
                    enabled ? self->enablePhase(false) : self->finishPass();
                });
}

void ItemTable::finishPass() {
    pass_ = {};
    filling_ = false;
    if (std::exchange(inDoubt_, false)) {
        events_.inDoubt(subscription_);
    }
    for (const auto& task : std::exchange(afterPass_, {})) {
        task();
    }
    busy_ = false;
    pump();
}

bool ItemTable::noteDoubt(Status status) {
    // A subscription that was never complete has nothing worth keeping.
    const bool again = (status == noLink && !filling_) || isBusy(status);
    inDoubt_ = inDoubt_ || (leavesDoubt(status) && !again);
    anyRefused_ = anyRefused_ || again;
    return again;
}

void ItemTable::report(std::vector<ItemOutcome> outcomes) const {
    if (!outcomes.empty()) {
        events_.outcomes(std::move(outcomes));
    }
}

ItemOutcome ItemTable::outcomeOf(ItemHandle handle) const {
    const auto found = items_.find(handle);
    if (found == items_.end() || isBad(suspended_)) {
        return {handle, isBad(suspended_) ? suspended_ : UA_STATUSCODE_BADMONITOREDITEMIDINVALID};
    }
    const CreatedItem& actual = found->second.actual;
    return {handle, actual.status, actual.samplingMs, actual.queueSize, found->second.created};
}

}  // namespace opcbridge::ua
