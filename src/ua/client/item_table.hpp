#pragma once

#include "ua/client/item_services.hpp"

namespace opcbridge::ua {

/// The items that one subscription should have, and the work of giving it them.
///
/// It works in passes: delete, modify, create, enable, disable. Changes that are asked for during a
/// pass wait for its end, so a pass never sees the table move. What a broken link leaves unanswered
/// is done again in the next pass, so that the subscription and its queues can be kept.
class ItemTable : public std::enable_shared_from_this<ItemTable> {
public:
    struct Events {
        std::function<void(std::vector<ItemOutcome>)> outcomes;

        /// An answer was lost, so what that subscription holds is not known.
        std::function<void(std::uint32_t subscription)> inDoubt;
    };

    ItemTable(ServerConnection& connection, Events events)
        : connection_(connection), events_(std::move(events)) {}

    void monitor(std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply);
    void remove(std::vector<ItemHandle> handles);

    /// Creates every item in a new subscription, then calls `filled`.
    void fill(std::uint32_t subscription, base::Task filled);

    /// Each sends nothing until fill() or resume(). After suspend(), callers are told `why` at
    /// once; after hold(), they wait.
    void suspend(Status why);
    void hold();
    void resume();

    void retryRefused();

    /// Makes the data items anew, so that each reports its value. `checksFirst` leaves out those
    /// whose value cannot even be read alone, as it would spoil each message that it is in.
    void renewValues(bool checksFirst);
    void renewValuesOf(std::vector<ItemHandle> handles);

    /// Whether the server has refused items as too many.
    [[nodiscard]] bool lacksRoom() const { return lacksRoom_; }

private:
    struct Item {
        ItemRequest wanted;
        CreatedItem actual{.status = noLink};
        bool created = false;
        std::optional<bool> enabled;  ///< On the server, if that is known.
        bool dirty = false;
        bool selectChanged = false;
        bool mayExist = false;  ///< The answer to its creation was lost.
        int linksBroken = 0;    ///< While it was the first in a request to create items.
        base::Instant leftOutUntil;
    };

    void enqueue(base::Task change);
    void markDirty(Item& item);
    void discard(Item& item);
    void renew(Item& item);
    void pump();
    void listItems();
    void adoptOrDelete(std::span<const std::uint32_t> ids, std::span<const ItemHandle> handles);
    void deletePhase();
    void modifyPhase();
    void createPhase();
    void onCreated(const std::vector<Item*>& items, const std::vector<CreatedItem>& results,
                   bool wasSent);
    void noteBrokenLink(Item& first, std::size_t itemsLeft);
    void leaveOut(Item& item, Status why);
    void enablePhase(bool enabled);
    void finishPass();

    /// Returns whether the request must be made again.
    bool noteDoubt(Status status);
    void report(std::vector<ItemOutcome> outcomes) const;
    [[nodiscard]] ItemOutcome outcomeOf(ItemHandle handle) const;

    ServerConnection& connection_;
    Events events_;
    std::unordered_map<ItemHandle, Item> items_;
    std::uint32_t subscription_ = 0;
    Status suspended_ = noLink;  ///< Good unless it is.
    std::deque<base::Task> changes_;
    std::vector<ItemHandle> dirty_;
    std::vector<std::uint32_t> toDelete_;
    std::vector<Item*> pass_;
    std::vector<base::Task> afterPass_;
    bool held_ = false;
    bool anyRefused_ = false;
    bool lacksRoom_ = false;
    bool busy_ = false;
    bool inDoubt_ = false;
    bool filling_ = false;
    bool needsListing_ = false;  ///< The server may have items whose ids we lack.
};

}  // namespace opcbridge::ua
