#include "bridges/ae_wrapper/areas/area_router.hpp"

#include <set>

namespace opcbridge::ae_wrapper {
namespace {

const WrappedEvent& wrappedOf(const stream::SiteEvent& event) {
    return static_cast<const WrappedEvent&>(*event.event);
}

}  // namespace

void AreaRouter::setMonitored(const ua::NodeId& notifier, bool isMonitored) {
    if (isMonitored) {
        monitored_.try_emplace(notifier, Monitored{nextNumber_});
    } else if (monitored_.erase(notifier) > 0 && monitored_.empty()) {
        forget(base::Instant::max());
    }
}

void AreaRouter::publish(stream::Origin origin, std::span<const stream::SiteEvent> events) {
    std::size_t published = 0;
    const bool mayKeep = !monitored_.empty() && origin != stream::Origin::Refreshed;
    const base::Instant now = context_.now();
    for (std::size_t i = 0; mayKeep && i < events.size(); ++i) {
        const std::string& name = wrappedOf(events[i]).original().source;
        const auto* const source = context_.model.sources.find(name);
        const bool isSettled = isTreeCurrent_ && source != nullptr && source->isSettled;
        // Whatever follows a kept event is kept too, or an area could end with an older state.
        if (isSettled && !kept_.contains(name)) {
            continue;
        }
        KeptOfSource& kept = kept_[name];
        if (std::exchange(kept.latestAreas, events[i].areas) != events[i].areas &&
            !kept.events.empty()) {
            publisher_.publish(origin, events.subspan(published, i - published));
            published = i;
            Owed owed;
            collectOwed(kept, owed);
            deliver(owed);
        }
        kept.events.push_back({events[i], nextNumber_++, now});
        kept.lastUnsettled = isSettled ? kept.lastUnsettled : now;
        ++keptCount_;
    }
    publisher_.publish(origin, events.subspan(published));
    makeRoom();
}

void AreaRouter::collectOwed(KeptOfSource& kept, Owed& owed) {
    for (Kept& each : kept.events) {
        const WrappedEvent& event = wrappedOf(each.event);
        const auto areas =
            context_.model.sources.areasOf(event.original().source, event.areasAttribute());
        if (areas == each.event.areas) {
            continue;
        }
        for (const ua::NodeId& notifier : areas->notifiers) {
            const auto found = monitored_.find(notifier);
            if (found != monitored_.end() && found->second.since <= each.number &&
                !reaches(*each.event.areas, notifier)) {
                owed[notifier].push_back(each);
            }
        }
        each.event.areas = unite(each.event.areas, areas);
    }
}

void AreaRouter::deliver(Owed& owed) {
    for (auto& [notifier, kept] : owed) {
        std::sort(kept.begin(), kept.end(),
                  [](const Kept& left, const Kept& right) { return left.number < right.number; });
        std::vector<ua::EventPtr> events;
        events.reserve(kept.size());
        for (Kept& each : kept) {
            events.push_back(std::move(each.event.event));
        }
        context_.host.events().deliverLate(notifier, events);
    }
}

void AreaRouter::onPlaced() {
    Owed owed;
    for (auto& entry : kept_) {
        collectOwed(entry.second, owed);
    }
    std::set<std::pair<const Monitored*, const ua::Event*>> delivered;
    for (const auto& [notifier, kept] : owed) {
        for (const Kept& each : kept) {
            delivered.emplace(&monitored_.at(notifier), each.event.event.get());
        }
    }
    deliver(owed);

    std::unordered_set<ua::NodeId> misled;
    const auto noteOnlyIn = [&](const stream::Areas& one, const stream::Areas& other,
                                const ua::Event* unlessDelivered) {
        for (const ua::NodeId& notifier : one.notifiers) {
            const auto found = monitored_.find(notifier);
            if (found != monitored_.end() && !reaches(other, notifier) &&
                (found->second.hasList || unlessDelivered == nullptr) &&
                !delivered.contains({&found->second, unlessDelivered})) {
                misled.insert(notifier);
            }
        }
    };
    table_.placeAll([&](const stream::SiteEvent& now, const stream::Areas& before) {
        noteOnlyIn(*now.areas, before, now.event.get());
        noteOnlyIn(before, *now.areas, nullptr);
    });
    for (const ua::NodeId& notifier : misled) {
        context_.host.events().requireRefresh(notifier);
    }
}

void AreaRouter::setTreeCurrent(bool isCurrent) {
    isTreeCurrent_ = isCurrent;
    // A source that no browse has settled can still be placed by a filter, with its next event.
    if (isCurrent) {
        forget(context_.now() - std::chrono::minutes{2});
    }
}

void AreaRouter::forget(base::Instant before) {
    for (auto entry = kept_.begin(); entry != kept_.end();) {
        auto& events = entry->second.events;
        const bool isOver = entry->second.lastUnsettled < before;
        keptCount_ -=
            std::erase_if(events, [&](const Kept& each) { return isOver || each.time < before; });
        entry = events.empty() ? kept_.erase(entry) : std::next(entry);
    }
}

void AreaRouter::makeRoom() {
    if (keptCount_ <= context_.options().queueSize) {
        return;
    }
    if (isTreeCurrent_) {
        forget(context_.now() - std::chrono::seconds{1});
        if (keptCount_ > context_.options().queueSize / 2) {
            forget(base::Instant::max());
        }
        return;
    }
    // What AREAS has placed has been delivered already.
    std::size_t unplaced = 0;
    for (const auto& entry : kept_) {
        const auto* const source = context_.model.sources.find(entry.first);
        const bool isPlaced = source != nullptr && (source->listedIn || source->namedIn) &&
                              (context_.model.areas.isKnown() || context_.model.areas.isGuessing());
        unplaced += isPlaced ? 0 : entry.second.events.size();
    }
    forget(base::Instant::max());
    if (unplaced == 0) {
        return;
    }
    context_.health.countLost(
        unplaced, "monitored areas may lack events that came before the areas were known");
    const ua::EventPtr overflow =
        context_.host.events().marker(UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE);
    for (const auto& entry : monitored_) {
        context_.host.events().deliverLate(entry.first, {&overflow, 1});
        context_.host.events().requireRefresh(entry.first);
    }
}

std::unordered_map<ua::NodeId, std::vector<ua::EventPtr>> AreaRouter::listsFor(
    const std::vector<ua::NodeId>& notifiers) {
    std::unordered_map<ua::NodeId, std::vector<ua::EventPtr>> lists;
    for (const ua::NodeId& notifier : notifiers) {
        lists[notifier];
        if (const auto found = monitored_.find(notifier); found != monitored_.end()) {
            found->second.hasList = true;
        }
    }
    for (const stream::SiteEvent& each : table_.retained()) {
        const auto addTo = [&](const ua::NodeId& notifier) {
            if (const auto list = lists.find(notifier); list != lists.end()) {
                list->second.push_back(each.event);
            }
        };
        std::for_each(each.areas->notifiers.begin(), each.areas->notifiers.end(), addTo);
        addTo(wrappedOf(each).identity().sourceNode);
    }
    return lists;
}

}  // namespace opcbridge::ae_wrapper
