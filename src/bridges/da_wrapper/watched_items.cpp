#include "bridges/da_wrapper/watched_items.hpp"

#include <algorithm>

#include "mapping/data_value.hpp"

namespace opcbridge::da_wrapper {

void WatchedItems::watch(const std::vector<ua::Watch>& watches,
                         ua::Reply<std::vector<ua::WatchResult>> reply) {
    const base::Time now = executor_->clock().now();
    Request request{.reply = std::move(reply)};
    for (const ua::Watch& watch : watches) {
        Entry& entry = *items_.try_emplace(std::string(watch.node.text())).first;
        entry.second.watchers.push_back({watch.sink, rateFor(watch.interval), ++lastSerial_});
        request.parts.push_back({entry.first, lastSerial_, watch.interval});
        markDirty(entry);
        if (!link_.isUp()) {
            watch.sink->onValue({.status = UA_STATUSCODE_BADNOCOMMUNICATION, .serverTime = now});
        } else if (entry.second.last) {
            watch.sink->onValue(mapping::toDataValue(*entry.second.last, now));
        }
    }
    request.awaitedMarks = marks_;
    requests_.push_back(std::move(request));
    answerRequests();
}

void WatchedItems::unwatch(std::string_view id, ua::ValueSink& sink) {
    if (const auto found = items_.find(id); found != items_.end()) {
        std::erase_if(found->second.watchers,
                      [&sink](const Watcher& each) { return each.sink == &sink; });
        markDirty(*found);
    }
}

void WatchedItems::answerRequests() {
    while (!requests_.empty() && (!link_.isUp() || requests_.front().awaitedMarks <= settled_)) {
        const Request request = std::move(requests_.front());
        requests_.pop_front();
        std::vector<ua::WatchResult> results;
        results.reserve(request.parts.size());
        for (const auto& part : request.parts) {
            results.push_back(outcomeOf(part));
        }
        request.reply(std::move(results));
    }
}

ua::WatchResult WatchedItems::outcomeOf(const Request::Part& part) {
    const auto interval = std::max(part.interval, base::Millis{rateFor(part.interval)});
    const auto found = items_.find(part.id);
    if (found == items_.end()) {
        return {UA_STATUSCODE_GOOD, interval};
    }
    Item& item = found->second;
    if (ua::isBad(item.refusal)) {
        std::erase_if(item.watchers,
                      [&part](const Watcher& each) { return each.serial == part.serial; });
        markDirty(*found);
    }
    return {item.refusal, std::max(interval, base::Millis{item.revisedRate})};
}

void WatchedItems::onLinkUp() {
    inbox_ = std::make_shared<Inbox>();
    inbox_->wake = [executor = executor_, task = base::Task(lifetime_.guard([this] { drain(); }))] {
        executor->post(task);
    };
    for (Entry& entry : items_) {
        markDirty(entry);
    }
}

void WatchedItems::onLinkDown() {
    if (!std::exchange(inbox_, nullptr)) {
        return;
    }
    byHandle_.clear();
    groupSizes_.clear();
    lastHandle_ = 0;
    for (Entry& entry : items_) {
        Item& item = entry.second;
        item = {.watchers = std::move(item.watchers), .isDirty = item.isDirty};
        tellAll(item, UA_STATUSCODE_BADNOCOMMUNICATION);
        if (item.watchers.empty()) {
            markDirty(entry);
        }
    }
    answerRequests();
}

void WatchedItems::tellAll(Item& item, ua::Status status) {
    for (const Watcher& watcher : item.watchers) {
        watcher.sink->onValue({.status = status, .serverTime = executor_->clock().now()});
    }
}

void WatchedItems::drain() {
    if (!inbox_) {
        return;
    }
    auto batch = inbox_->changes.take();
    const base::Time now = executor_->clock().now();
    for (da::Change& change : batch.items) {
        const auto found = byHandle_.find(change.clientHandle);
        if (found == byHandle_.end() || change.clientHandle < found->second->newestHeard) {
            continue;
        }
        Item& item = *found->second;
        item.newestHeard = change.clientHandle;
        item.last = std::move(change.sample);
        for (const Watcher& watcher : item.watchers) {
            watcher.sink->onValue(mapping::toDataValue(*item.last, now));
        }
    }
    health_.countPassed(batch.items.size());
    health_.setQueue(batch.items.size(), inbox_->changes.capacity());
    if (batch.lost != 0) {
        health_.countLost(batch.lost, "values came faster than they could be passed on");
        for (Entry& entry : items_) {
            entry.second.last.reset();
            tellAll(entry.second, UA_STATUSCODE_BADDATALOST);
        }
        link_.call(Lane::Groups, renewValues, [this](ua::Status status) {
            if (ua::isBad(status) && link_.isUp()) {
                link_.reportLost({"the server would not send its values again", {}});
            }
        });
    }
}

void WatchedItems::tick() {
    const base::Instant now = executor_->clock().instant();
    if (retryAt_ && *retryAt_ <= now) {
        retryAt_.reset();
        for (Entry& entry : items_) {
            if (ua::isBad(entry.second.refusal)) {
                markDirty(entry);
            }
        }
    }
}

}  // namespace opcbridge::da_wrapper
