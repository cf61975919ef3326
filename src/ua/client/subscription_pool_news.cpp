#include "ua/client/subscription_pool.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ua {

template <typename News>
void SubscriptionPool::tellGroups(std::vector<News> news) {
    std::vector<std::pair<Member*, std::vector<News>>> parts;
    for (News& each : news) {
        const auto found = items_.find(each.handle);
        if (found == items_.end()) {
            continue;
        }
        Item& item = found->second;
        auto part = std::find_if(parts.rbegin(), parts.rend(),
                                 [&item](const auto& one) { return one.first == item.member; });
        if (part == parts.rend()) {
            parts.emplace_back(item.member, std::vector<News>());
            parts.front().second.reserve(news.size());
            part = parts.rbegin();
        }
        if constexpr (!std::is_same_v<News, ItemOutcome>) {
            item.hasReported = item.member->isHeard = true;
        }
        each.handle = item.handle;
        part->second.push_back(std::move(each));
    }
    for (auto& [member, part] : parts) {
        member->group->tell(std::move(part));
    }
}

void SubscriptionPool::onValues(std::vector<ValueChange> values) {
    tellGroups(std::move(values));
}

void SubscriptionPool::onEvents(std::vector<ReceivedEvent> events) {
    tellGroups(std::move(events));
}

void SubscriptionPool::onOutcomes(Slot& slot, std::vector<ItemOutcome> outcomes) {
    const auto hasLeft = [&](const ItemOutcome& outcome) {
        const auto found = items_.find(outcome.handle);
        return found == items_.end() || found->second.slot != &slot;
    };
    std::erase_if(outcomes, hasLeft);
    bool lacksRoom = false;
    for (const ItemOutcome& outcome : outcomes) {
        Item& item = items_.at(outcome.handle);
        slot.monitored -= std::exchange(item.isMonitored, outcome.isMonitored) ? 1 : 0;
        slot.monitored += outcome.isMonitored ? 1 : 0;
        item.status = outcome.status;
        lacksRoom = lacksRoom || outcome.status == UA_STATUSCODE_BADTOOMANYMONITOREDITEMS;
    }
    if (lacksRoom) {
        spill(slot);
        std::erase_if(outcomes, hasLeft);
    }
    const auto isRefusal = [](const ItemOutcome& outcome) { return isBad(outcome.status); };
    if (const auto first = std::find_if(outcomes.begin(), outcomes.end(), isRefusal);
        first != outcomes.end()) {
        const Item& item = items_.at(first->handle);
        log::warning("{}: the server refused to monitor {} of {} items; for {} it gave {}",
                     connection_.name(), std::count_if(first, outcomes.end(), isRefusal),
                     std::max(outcomes.size(), item.member->group->clientHandles.size()),
                     printableId(item.request.node), statusName(first->status));
    }
    tellGroups(std::move(outcomes));
}

void SubscriptionPool::onFlow(Slot& slot, Flow flow) {
    const bool hadStarted = slot.hasStarted;
    slot.isFlowing = flow != Flow::Interrupted;
    slot.hasStarted = hadStarted || flow == Flow::Started;
    for (Member* const member : std::vector(slot.members)) {
        // One that only takes further items has lost nothing before its first start.
        const bool matters = hadStarted || member->home == &slot;
        if (matters && flow == Flow::Interrupted) {
            interrupt(*member);
        } else {
            member->needsStart = member->needsStart || (matters && flow == Flow::Started);
            announceIfFlowing(*member);
        }
    }
}

void SubscriptionPool::interrupt(Member& member) {
    member.valuesDue.reset();
    const bool wasHeard = std::exchange(member.isHeard, false);
    if (std::exchange(member.isFlowing, false) || wasHeard) {
        for (const auto& entry : member.group->clientHandles) {
            items_.at(entry.second).hasReported = false;
        }
        member.group->tell(Flow::Interrupted);
    }
}

void SubscriptionPool::announceIfFlowing(Member& member) {
    const bool flows = std::all_of(
        member.itemCounts.begin(), member.itemCounts.end(), [&member](const auto& entry) {
            return entry.first->isFlowing ||
                   (!entry.first->hasStarted && entry.first != member.home);
        });
    if (!flows || member.awaitsHome) {
        return;
    }
    if (std::exchange(member.isMovingIn, false)) {
        // A refresh that follows the start must find the event items in place.
        member.awaitsHome = true;
        return member.home->remote->items().monitor(
            {}, [this, group = member.group](const std::vector<ItemOutcome>&) {
                if (const auto found = members_.find(group.get()); found != members_.end()) {
                    found->second.awaitsHome = false;
                    found->second.isMovingIn |= !found->second.home->isFlowing;
                    announceIfFlowing(found->second);
                }
            });
    }
    const bool starts = std::exchange(member.needsStart, false);
    if (starts && (member.itemCounts.size() > 1 || member.moves > 0)) {
        const base::Millis interval{static_cast<std::int64_t>(member.group->settings.intervalMs)};
        member.valuesDue =
            connection_.executor().clock().instant() + interval + std::chrono::seconds(2);
    }
    if (!std::exchange(member.isFlowing, true) || starts) {
        member.group->tell(starts ? Flow::Started : Flow::Resumed);
    }
}

// A start promises every value, but a subscription that has only resumed sends just the changes.
void SubscriptionPool::renewSilentValues(Member& member) {
    std::map<Slot*, std::vector<ItemHandle>> parts;
    for (const auto& entry : member.group->clientHandles) {
        const Item& item = items_.at(entry.second);
        if (item.isMonitored && !item.hasReported && item.request.enabled) {
            parts[item.slot].push_back(entry.second);
        }
    }
    for (auto& [slot, handles] : parts) {
        slot->remote->items().renewValuesOf(std::move(handles));
    }
}

void SubscriptionPool::tick() {
    constexpr std::uint64_t ticksBetweenSpills = 15;
    const base::Instant now = connection_.executor().clock().instant();
    for (auto& entry : members_) {
        if (Member& member = entry.second; member.valuesDue && *member.valuesDue <= now) {
            member.valuesDue.reset();
            renewSilentValues(member);
        }
    }
    if (++ticks_ % ticksBetweenSpills == 0 && now >= serverFullUntil_) {
        for (const auto& slot : std::list(slots_)) {
            if (slot->remote->items().lacksRoom()) {
                spill(*slot);
            }
        }
    }
}

}  // namespace opcbridge::ua
