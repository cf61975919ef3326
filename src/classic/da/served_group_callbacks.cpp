#include <algorithm>

#include "base/log.hpp"
#include "classic/da/presentation.hpp"
#include "classic/da/served_group.hpp"

namespace opcbridge::classic::da {

void ServedGroup::setSink(Sink sink) {
    if (sink) {
        context_->source->admit("Advise");
    }
    // Releasing a sink is a call to the client, so the old one outlives the lock.
    auto other = sink ? std::make_shared<const Sink>(std::move(sink)) : nullptr;
    const Lock lock(mutex_);
    if (!feed_) {
        if (other) {
            throw Error(Result::Fail, {"the group has been removed", {}});
        }
        return;
    }
    sink_.swap(other);
    for (auto& entry : transactions_) {
        entry.second.isOrphan = true;
    }
    lastCallback_ = context_->clock().instant();
    for (auto& [handle, item] : items_) {
        item.cache.forgetSent();
        markPending(handle, item);
    }
    wakeSender();
}

void ServedGroup::setEnabled(bool enabled) {
    const auto lock = lockOpen();
    requireSink(lock);
    enabled_ = enabled;
    wakeSender();
}

bool ServedGroup::isEnabled() {
    const auto lock = lockOpen();
    requireSink(lock);
    return enabled_;
}

std::uint32_t ServedGroup::setKeepAlive(std::uint32_t time) {
    const auto lock = lockOpen();
    keepAlive_ = time == 0 ? 0 : std::max(time, fastestRate);
    lastCallback_ = context_->clock().instant();
    wakeSender();
    return keepAlive_;
}

std::uint32_t ServedGroup::keepAlive() {
    const auto lock = lockOpen();
    return keepAlive_;
}

void ServedGroup::requireSink(const Lock& /*held*/) const {
    if (!sink_) {
        throw Error(Result::NoConnection);
    }
}

bool ServedGroup::isReporting() const {
    return sink_ && enabled_ && state_.active;
}

void ServedGroup::wakeSender() {
    if (!std::exchange(isSenderWoken_, true)) {
        context_->threads.sender->post([self = shared_from_this()] { self->sendWhatIsDue(); });
    }
}

void ServedGroup::sendWhatIsDue() {
    Lock lock(mutex_);
    isSenderWoken_ = false;
    timer_.stop();
    if (!feed_) {
        return;
    }
    const auto now = context_->clock().instant();
    if (confirmAt_ && *confirmAt_ <= now) {
        restartUnconfirmed();
    }
    if (describeAt_ && *describeAt_ <= now) {
        describeAt_.reset();
        queueDescribe();
    }
    constexpr auto never = base::Instant::max();
    auto changeDue = never;
    if (isReporting() && !pending_.empty()) {
        changeDue = lastChange_ ? *lastChange_ + base::Millis{state_.updateRate} : now;
    }
    const auto keepAliveDue =
        isReporting() && keepAlive_ != 0 ? lastCallback_ + base::Millis{keepAlive_} : never;

    if (std::min(changeDue, keepAliveDue) <= now) {
        wakeSender();
        auto changes = changeDue <= now ? takeChanges() : std::vector<Change>{};
        if (!changes.empty()) {
            lastChange_ = now;
        }
        if (!changes.empty() || keepAliveDue <= now) {
            deliver(lock, {.changes = std::move(changes)});
        }
    } else if (const auto due = std::min({changeDue, keepAliveDue, confirmAt_.value_or(never),
                                          describeAt_.value_or(never)});
               due != never) {
        timer_.startAt(due, [weak = weak_from_this()] {
            if (const auto self = weak.lock()) {
                self->sendWhatIsDue();
            }
        });
    }
}

std::vector<Change> ServedGroup::takeChanges() {
    std::vector<Change> changes;
    changes.reserve(pending_.size());
    for (const Handle handle : pending_) {
        if (GroupItem* const item = find(handle)) {
            item->isPending = false;
            auto next = changes.size();
            item->cache.takeChanges(item->definition.clientHandle, changes);
            for (; next < changes.size(); ++next) {
                present(changes[next].sample, item->info.type, item->definition.requestedType);
            }
        }
    }
    pending_.clear();
    return changes;
}

void ServedGroup::deliver(Lock& lock, Callback callback) {
    const auto sink = sink_;
    callback.group = state_.clientHandle;
    lastCallback_ = context_->clock().instant();
    if (!callback.changes.empty() && callback.kind != Callback::Kind::WriteComplete) {
        context_->lastUpdate = context_->clock().now();
    }
    lock.unlock();
    try {
        if (context_->source->admitCallback()) {
            (*sink)(std::move(callback));
        }
    } catch (const std::exception& failure) {
        const Lock again(mutex_);
        if (sink_ == sink) {
            log::warning("the group \"{}\" makes no more callbacks: {}", state_.name,
                         failure.what());
            sink_.reset();
        }
    }
}

}  // namespace opcbridge::classic::da
