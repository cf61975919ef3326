#include "ua/client/subscription_pool.hpp"

#include <cmath>

/// Where the items are. subscription_pool_news.cpp has what the groups are told.
namespace opcbridge::ua {

/// A call of monitor(), until each subscription concerned has answered it.
struct SubscriptionPool::Question {
    std::shared_ptr<ItemGroup> group;
    std::vector<ItemHandle> clientHandles;
    std::vector<ItemOutcome> outcomes;
    ResultsReply<ItemOutcome> reply;
    std::uint64_t moves = 0;
    std::size_t open = 0;
};

SubscriptionPool::SubscriptionPool(ServerConnection& connection, Publisher& publisher)
    : connection_(connection), publisher_(publisher), ticker_(connection.executor()) {}

void SubscriptionPool::add(const std::shared_ptr<ItemGroup>& group) {
    Member& member = members_[group.get()] = {group};
    member.home = &newSlot(group->settings);
    join(member, *member.home);
    if (!ticker_.isRunning()) {
        ticker_.repeat(std::chrono::seconds(1), [this] { tick(); });
    }
}

void SubscriptionPool::close(ItemGroup& group) {
    auto entry = members_.extract(&group);
    Member& member = entry.mapped();
    std::map<Slot*, std::vector<ItemHandle>> shared;
    for (const auto& [handle, clientHandle] : std::exchange(group.clientHandles, {})) {
        Item& item = items_.at(clientHandle);
        if (item.slot->members.size() > 1) {
            shared[item.slot].push_back(clientHandle);
        }
        place(item, nullptr);
        items_.erase(clientHandle);
    }
    for (auto& [slot, handles] : shared) {
        slot->isFull = false;
        slot->remote->items().remove(std::move(handles));
    }
    member.home = nullptr;
    leaveUnused(member);
}

void SubscriptionPool::monitor(ItemGroup& group, std::vector<ItemRequest> items,
                               ResultsReply<ItemOutcome> reply) {
    Member& member = members_.at(&group);
    const auto question = std::make_shared<Question>(Question{member.group});
    question->reply = std::move(reply);
    for (ItemRequest& request : items) {
        ItemHandle& clientHandle = group.clientHandles[request.handle];
        if (clientHandle == 0) {
            while (++lastHandle_ == 0 || items_.contains(lastHandle_)) {
            }
            clientHandle = lastHandle_;
            place(items_[clientHandle] = {&member, request.handle}, member.home);
        }
        question->clientHandles.push_back(clientHandle);
        question->outcomes.push_back({std::exchange(request.handle, clientHandle)});
        items_.at(clientHandle).request = std::move(request);
    }
    ask(question);
}

void SubscriptionPool::ask(const std::shared_ptr<Question>& question) {
    const Member& member = members_.at(question->group.get());
    std::map<Slot*, std::pair<std::vector<ItemRequest>, std::vector<std::size_t>>> parts;
    for (std::size_t i = 0; i < question->clientHandles.size(); ++i) {
        if (const auto found = items_.find(question->clientHandles[i]); found != items_.end()) {
            auto& [requests, positions] = parts[found->second.slot];
            requests.push_back(found->second.request);
            positions.push_back(i);
        } else {
            question->outcomes[i].status = UA_STATUSCODE_BADMONITOREDITEMIDINVALID;
        }
    }
    if (parts.empty()) {
        parts[member.home];
    }
    question->moves = member.moves;
    question->open = parts.size();
    for (auto& [slot, part] : parts) {
        ResultsReply<ItemOutcome> take;
        if (question->reply) {
            take = [this, question,
                    positions = std::move(part.second)](const std::vector<ItemOutcome>& outcomes) {
                for (std::size_t i = 0; i < outcomes.size(); ++i) {
                    ItemOutcome& outcome = question->outcomes[positions[i]];
                    const ItemHandle handle = outcome.handle;
                    (outcome = outcomes[i]).handle = handle;
                }
                if (--question->open == 0) {
                    answer(question);
                }
            };
        }
        slot->remote->items().monitor(std::move(part.first), std::move(take));
    }
}

// The answer of a subscription that the items have left since is of no use.
void SubscriptionPool::answer(const std::shared_ptr<Question>& question) {
    const auto member = members_.find(question->group.get());
    if (member == members_.end() || member->second.moves == question->moves) {
        return question->reply(std::move(question->outcomes));
    }
    connection_.executor().post([this, question] {
        members_.contains(question->group.get()) ? ask(question) : answer(question);
    });
}

void SubscriptionPool::remove(ItemGroup& group, const std::vector<ItemHandle>& handles) {
    std::map<Slot*, std::vector<ItemHandle>> parts;
    for (const ItemHandle handle : handles) {
        if (const auto entry = group.clientHandles.extract(handle)) {
            Item& item = items_.at(entry.mapped());
            parts[item.slot].push_back(entry.mapped());
            place(item, nullptr);
            items_.erase(entry.mapped());
        }
    }
    for (auto& [slot, part] : parts) {
        slot->isFull = false;
        slot->remote->items().remove(std::move(part));
    }
    Member& member = members_.at(&group);
    leaveUnused(member);
    announceIfFlowing(member);
}

void SubscriptionPool::setPublishing(ItemGroup& group, PublishingSettings settings) {
    group.settings = settings;
    for (const auto& entry : members_.at(&group).itemCounts) {
        adjustInterval(*entry.first);
    }
}

void SubscriptionPool::refreshConditions(ItemGroup& group, std::function<void(Status)> reply) {
    members_.at(&group).home->remote->refreshConditions(std::move(reply));
}

SubscriptionPool::Slot& SubscriptionPool::newSlot(PublishingSettings settings) {
    Slot& slot = *slots_.emplace_back(std::make_shared<Slot>());
    slot.remote.emplace(
        connection_, publisher_, settings,
        RemoteSubscription::Events{
            {[this](std::vector<ValueChange> values) { onValues(std::move(values)); },
             [this](std::vector<ReceivedEvent> events) { onEvents(std::move(events)); },
             [this, &slot](std::vector<ItemOutcome> news) { onOutcomes(slot, std::move(news)); },
             [this, &slot](Flow flow) { onFlow(slot, flow); }},
            [this, &slot] { dissolve(slot); }});
    publisher_.add(*slot.remote);
    return slot;
}

void SubscriptionPool::join(Member& member, Slot& slot) {
    if (member.itemCounts.try_emplace(&slot).second) {
        slot.members.push_back(&member);
        adjustInterval(slot);
    }
}

void SubscriptionPool::leaveUnused(Member& member) {
    for (const auto& [slot, count] : std::map(member.itemCounts)) {
        if (count != 0 || slot == member.home) {
            continue;
        }
        member.itemCounts.erase(slot);
        std::erase(slot->members, &member);
        if (!slot->members.empty()) {
            adjustInterval(*slot);
            continue;
        }
        const auto position = std::find_if(
            slots_.begin(), slots_.end(), [slot = slot](auto& each) { return each.get() == slot; });
        const std::shared_ptr<Slot> unused = *position;
        slots_.erase(position);
        publisher_.remove(*unused->remote);
        // This may be within one of its own callbacks.
        connection_.executor().post([unused] {});
    }
}

void SubscriptionPool::adjustInterval(Slot& slot) {
    PublishingSettings settings = slot.members.front()->group->settings;
    for (const Member* const member : slot.members) {
        settings.intervalMs = std::min(settings.intervalMs, member->group->settings.intervalMs);
    }
    slot.remote->setPublishing(settings);
}

void SubscriptionPool::place(Item& item, Slot* slot) {
    if (item.slot != nullptr) {
        --item.member->itemCounts.at(item.slot);
        item.slot->monitored -= std::exchange(item.isMonitored, false) ? 1 : 0;
    }
    item.slot = slot;
    if (slot != nullptr) {
        join(*item.member, *slot);
        ++item.member->itemCounts.at(slot);
    }
}

std::vector<ItemHandle> SubscriptionPool::move(const std::vector<Item*>& items, Slot& to) {
    std::vector<ItemRequest> requests;
    std::vector<ItemHandle> handles;
    for (Item* const item : items) {
        place(*item, &to);
        ++item->member->moves;
        requests.push_back(item->request);
        handles.push_back(item->request.handle);
    }
    to.remote->items().monitor(std::move(requests), {});
    return handles;
}

std::vector<SubscriptionPool::Item*> SubscriptionPool::itemsIn(
    const Slot& slot, const std::function<bool(const Item&)>& matches) {
    std::vector<Item*> found;
    for (const Member* const member : slot.members) {
        for (const auto& entry : member->group->clientHandles) {
            if (Item& item = items_.at(entry.second); item.slot == &slot && matches(item)) {
                found.push_back(&item);
            }
        }
    }
    // In the order of their adding, which decides who gets the places that there are.
    std::sort(found.begin(), found.end(), [](const Item* one, const Item* other) {
        return one->request.handle < other->request.handle;
    });
    return found;
}

SubscriptionPool::Slot* SubscriptionPool::nearestTo(const Slot& slot) const {
    const auto distance = [&slot](const Slot& other) {
        const double ratio = (other.remote->publishing().intervalMs + 1) /
                             (slot.remote->publishing().intervalMs + 1);
        return std::tuple(other.isFull, std::abs(std::log(ratio)), other.monitored);
    };
    Slot* nearest = nullptr;
    for (const auto& other : slots_) {
        if (other.get() != &slot && other->remote->id() != 0 &&
            (nearest == nullptr || distance(*other) < distance(*nearest))) {
            nearest = other.get();
        }
    }
    return nearest;
}

// With no other to share, it stays refused and asks again.
void SubscriptionPool::dissolve(Slot& slot) {
    Slot* const target = nearestTo(slot);
    if (target == nullptr) {
        return;
    }
    const std::vector<Member*> members = slot.members;
    for (Member* const member : members) {
        ++member->moves;
        member->needsStart = member->needsStart || slot.hasStarted;
        if (member->home == &slot) {
            member->home = target;
            member->isMovingIn = true;
            join(*member, *target);
        }
    }
    move(itemsIn(slot, [](const Item&) { return true; }), *target);
    for (Member* const member : members) {
        leaveUnused(*member);
        announceIfFlowing(*member);
    }
}

void SubscriptionPool::spill(Slot& slot) {
    constexpr auto spanOfFullServer = std::chrono::minutes(5);
    const base::Instant now = connection_.executor().clock().instant();
    const auto refused = itemsIn(slot, [](const Item& item) {
        return item.status == UA_STATUSCODE_BADTOOMANYMONITOREDITEMS && !item.request.events;
    });
    if (refused.empty() || slot.remote->id() == 0) {
        return;
    }
    slot.isFull = true;
    if (slot.monitored == 0) {
        serverFullUntil_ = now + spanOfFullServer;
    }
    Slot* target = nearestTo(slot);
    const bool mayAdd = slots_.size() < connection_.limits().subscriptions.value();
    if (now < serverFullUntil_ || (!mayAdd && (target == nullptr || target->isFull))) {
        return;
    }
    // One that the group has already is better than one more.
    const auto& own = refused.front()->member->itemCounts;
    const auto spare = std::find_if(own.begin(), own.end(),
                                    [](const auto& entry) { return !entry.first->isFull; });
    target = spare != own.end() ? spare->first
             : mayAdd           ? &newSlot(slot.remote->publishing())
                                : target;
    slot.remote->items().remove(move(refused, *target));
    for (Member* const member : std::vector(slot.members)) {
        leaveUnused(*member);
    }
}

}  // namespace opcbridge::ua
