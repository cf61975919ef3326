#pragma once

#include <list>

#include "ua/client/item_group.hpp"
#include "ua/client/publisher.hpp"

namespace opcbridge::ua {

/// Spreads the items of groups over the subscriptions that the server allows.
///
/// A group has a subscription of its own if it can. Otherwise it shares the one with the nearest
/// interval, which publishes as fast as its fastest group asks. Data items for which a subscription
/// has no room go to another. A group sees none of this.
class SubscriptionPool {
public:
    SubscriptionPool(ServerConnection& connection, Publisher& publisher);

    /// These are as in ClientSubscription.
    void add(const std::shared_ptr<ItemGroup>& group);
    void close(ItemGroup& group);
    void monitor(ItemGroup& group, std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply);
    void remove(ItemGroup& group, const std::vector<ItemHandle>& handles);
    void setPublishing(ItemGroup& group, PublishingSettings settings);
    void refreshConditions(ItemGroup& group, std::function<void(Status)> reply);

private:
    struct Member;

    struct Slot {
        std::optional<RemoteSubscription> remote;
        std::vector<Member*> members;
        std::size_t monitored = 0;
        bool hasStarted = false;
        bool isFlowing = false;
        bool isFull = false;
    };

    struct Member {
        std::shared_ptr<ItemGroup> group;
        Slot* home = nullptr;  ///< Has its event items, and is first to get new data items.
        std::map<Slot*, std::size_t> itemCounts;
        std::uint64_t moves = 0;
        bool isFlowing = false;
        bool isHeard = false;  ///< Since it was last told of an interruption.
        bool needsStart = true;
        bool isMovingIn = false;  ///< Its items may not be in its new home yet.
        bool awaitsHome = false;
        std::optional<base::Instant> valuesDue;
    };

    struct Item {
        Member* member = nullptr;
        ItemHandle handle = 0;  ///< The group's. That in `request` is the server's client handle.
        ItemRequest request;
        Slot* slot = nullptr;
        Status status = noLink;
        bool isMonitored = false;
        bool hasReported = false;
    };

    struct Question;

    Slot& newSlot(PublishingSettings settings);
    void join(Member& member, Slot& slot);
    void leaveUnused(Member& member);
    void adjustInterval(Slot& slot);
    void place(Item& item, Slot* slot);
    void ask(const std::shared_ptr<Question>& question);
    void answer(const std::shared_ptr<Question>& question);
    std::vector<ItemHandle> move(const std::vector<Item*>& items, Slot& to);
    std::vector<Item*> itemsIn(const Slot& slot, const std::function<bool(const Item&)>& matches);

    /// Among the others that the server has, and with room if there is one.
    [[nodiscard]] Slot* nearestTo(const Slot& slot) const;
    void dissolve(Slot& slot);
    void spill(Slot& slot);

    template <typename News>
    void tellGroups(std::vector<News> news);
    void onValues(std::vector<ValueChange> values);
    void onEvents(std::vector<ReceivedEvent> events);
    void onOutcomes(Slot& slot, std::vector<ItemOutcome> outcomes);
    void onFlow(Slot& slot, Flow flow);
    void interrupt(Member& member);
    void announceIfFlowing(Member& member);
    void renewSilentValues(Member& member);
    void tick();

    ServerConnection& connection_;
    Publisher& publisher_;
    std::list<std::shared_ptr<Slot>> slots_;
    std::unordered_map<const ItemGroup*, Member> members_;
    std::unordered_map<ItemHandle, Item> items_;  ///< By the server's client handle.
    ItemHandle lastHandle_ = 0;

    /// Until then, more subscriptions would make no room for more items.
    base::Instant serverFullUntil_;
    std::uint64_t ticks_ = 0;
    base::Timer ticker_;
};

}  // namespace opcbridge::ua
