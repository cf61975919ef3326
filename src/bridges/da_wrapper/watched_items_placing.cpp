#include <algorithm>

#include "base/log.hpp"
#include "bridges/da_wrapper/watched_items.hpp"
#include "mapping/data_value.hpp"

namespace opcbridge::da_wrapper {
namespace {

/// A server that is still loading its configuration knows an item later.
constexpr base::Millis pauseAfterRefusal{5'000};

}  // namespace

void WatchedItems::markDirty(Entry& entry) {
    if (!std::exchange(entry.second.isDirty, true)) {
        dirty_.push_back(&entry);
        ++marks_;
    }
    schedulePass();
}

void WatchedItems::schedulePass() {
    if (!std::exchange(isPassing_, true)) {
        executor_->post(lifetime_.guard([this] { startPass(); }));
    }
}

void WatchedItems::startPass() {
    const auto plan = std::make_shared<Rearrangement>();
    std::erase_if(groupSizes_, [&plan](const auto& group) {
        if (group.second == 0) {
            plan->emptyGroups.push_back(group.first);
        }
        return group.second == 0;
    });
    for (; !dirty_.empty() && plan->moves.size() < DaLink::entriesInJob; dirty_.pop_front()) {
        auto& [id, item] = *dirty_.front();
        item.isDirty = false;
        std::uint32_t rate = 0;
        for (const Watcher& watcher : item.watchers) {
            rate = rate == 0 ? watcher.rate : std::min(rate, watcher.rate);
        }
        if (link_.isUp() && rate != item.placement.rate) {
            plan->moves.push_back({id, item.placement, {rate, rate == 0 ? 0 : ++lastHandle_}});
            if (rate != 0) {
                byHandle_[lastHandle_] = &item;
            }
        } else if (rate == 0) {
            items_.erase(items_.find(id));
        }
    }
    const auto done = [this, plan, settled = marks_ - dirty_.size()](ua::Status status) {
        if (!ua::isBad(status)) {
            finishPass(*plan);
        } else if (link_.isUp()) {
            link_.reportLost({"changing the server's groups gave " + ua::statusName(status), {}});
        }
        settled_ = settled;
        isPassing_ = false;
        answerRequests();
        if (!dirty_.empty() || !plan->moves.empty()) {
            schedulePass();
        }
    };
    if (plan->moves.empty() && plan->emptyGroups.empty()) {
        return done(UA_STATUSCODE_GOOD);
    }
    link_.call(
        Lane::Groups,
        [plan, inbox = inbox_](da::Session& session) { rearrange(session, inbox, *plan); }, done);
}

void WatchedItems::finishPass(const Rearrangement& plan) {
    link_.reviewGroups();
    const Move* firstRefused = nullptr;
    std::size_t refused = 0;
    for (const Move& move : plan.moves) {
        Entry& entry = *items_.find(move.id);
        Item& item = entry.second;
        if (move.to.rate != 0) {
            groupSizes_.try_emplace(move.to.rate);  // So that it is removed if it stays empty.
        }
        if (!failed(move.result)) {
            place(entry, move);
            continue;
        }
        byHandle_.erase(move.to.clientHandle);
        if (move.from.rate != 0) {
            continue;  // It goes on at the rate that it has.
        }
        retryAt_ = retryAt_.value_or(executor_->clock().instant() + pauseAfterRefusal);
        const ua::Status status = mapping::toReadStatus(move.result);
        if (std::exchange(item.refusal, status) != status) {
            tellAll(item, status);
            firstRefused = refused++ == 0 ? &move : firstRefused;
        }
    }
    if (firstRefused != nullptr) {
        log::warning(
            "{}: the server refused {} of {} items; for {} it gave {}", health_.name(), refused,
            plan.moves.size(), firstRefused->id,
            plan.fault.cause.empty() ? classic::describe(firstRefused->result) : plan.fault.text());
    }
}

void WatchedItems::place(Entry& entry, const Move& move) {
    Item& item = entry.second;
    if (move.from.rate != 0) {
        byHandle_.erase(move.from.clientHandle);
        --groupSizes_[move.from.rate];
    }
    item.placement = move.to;
    item.revisedRate = move.revisedRate;
    item.refusal = UA_STATUSCODE_GOOD;
    if (move.to.rate != 0) {
        ++groupSizes_[move.to.rate];
    } else {
        item.last.reset();
        markDirty(entry);
    }
}

}  // namespace opcbridge::da_wrapper
