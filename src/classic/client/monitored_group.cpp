#include "classic/client/monitored_group.hpp"

#include <algorithm>
#include <utility>

#include "classic/convert.hpp"

namespace opcbridge::classic::da {
namespace {

/// How long a first callback may take before we read the values ourselves.
constexpr base::Millis firstCallbackTime{2'000};

bool isSame(const Sample& left, const Sample& right) {
    return left.quality == right.quality && left.result == right.result &&
           (left.value == right.value || (isNan(left.value) && isNan(right.value)));
}

template <typename Action>
void forEachPart(const std::vector<Handle>& handles, const Action& action) {
    for (auto next = handles.begin(); next != handles.end();) {
        const auto count = std::min<std::size_t>(handles.end() - next, CallSize::largest);
        action(std::vector<Handle>(next, next + count));
        next += count;
    }
}

}  // namespace

MonitoredGroup::MonitoredGroup(std::shared_ptr<Group> group, Sink sink, base::Millis timeout,
                               std::shared_ptr<CallSize> addSize)
    : group_(std::move(group)),
      state_(group_->state()),
      timeout_(timeout),
      addSize_(std::move(addSize)) {
    shared_->sink = std::move(sink);
    try {
        connectSink();
    } catch (const Error& error) {
        // Even a disconnection may only mean that the server could not reach us.
        refusal_ = error.fault();
        return;
    }
    keepAlive_ = group_->setKeepAlive(CallbackWatch::keepAliveFor(timeout_));
}

void MonitoredGroup::connectSink() {
    group_->setSink([shared = shared_](Callback callback) {
        const std::lock_guard lock(shared->mutex);
        ++shared->callbacks;
        for (std::size_t i = 0; i < callback.changes.size() && !shared->unheard.empty(); ++i) {
            shared->unheard.erase(callback.changes[i].clientHandle);
        }
        if (!callback.changes.empty()) {
            shared->sink(std::move(callback.changes));
        }
    });
}

std::vector<AddedItem> MonitoredGroup::addItems(const std::vector<ItemDefinition>& items) {
    return addSize_->inParts(items, [this](const auto& part) { return addPart(part); });
}

std::vector<AddedItem> MonitoredGroup::addPart(const std::vector<ItemDefinition>& items) {
    std::unique_lock lock(shared_->mutex);
    for (const ItemDefinition& item : items) {
        shared_->unheard[item.clientHandle] = {};
    }
    lock.unlock();
    std::vector<AddedItem> added;
    try {
        added = group_->addItems(items);
    } catch (const Error& error) {
        if (endsJob(error.result())) {
            throw;
        }
        added.assign(items.size(), {error.result()});
    }
    lock.lock();
    std::vector<Change> unreadable;
    for (std::size_t i = 0; i < items.size(); ++i) {
        const Handle handle = items[i].clientHandle;
        const auto unheard = shared_->unheard.find(handle);
        if (failed(added.at(i).result)) {
            shared_->unheard.erase(handle);
        } else if (unheard != shared_->unheard.end() && added[i].rights == rights::writable) {
            shared_->unheard.erase(unheard);
            unreadable.push_back({handle, {.result = Result::BadRights}});
        } else {
            shared_->clientHandles[added[i].serverHandle] = handle;
            if (unheard != shared_->unheard.end()) {
                unheard->second.serverHandle = added[i].serverHandle;
            }
        }
    }
    if (!unreadable.empty()) {
        shared_->sink(std::move(unreadable));
    }
    return added;
}

void MonitoredGroup::removeItems(const std::vector<Handle>& serverHandles) {
    std::unique_lock lock(shared_->mutex);
    for (const Handle handle : serverHandles) {
        if (const auto removed = shared_->clientHandles.extract(handle)) {
            shared_->unheard.erase(removed.mapped());
        }
    }
    lock.unlock();
    group_->removeItems(serverHandles);
}

// A new sink gets all values, by the specification. What it does not get is polled.
void MonitoredGroup::renewValues() {
    std::unique_lock lock(shared_->mutex);
    for (const auto& [serverHandle, clientHandle] : shared_->clientHandles) {
        shared_->unheard[clientHandle] = {serverHandle};
    }
    lock.unlock();
    if (!refusal_) {
        group_->setSink({});
        connectSink();
    }
}

MonitoredGroup::Report MonitoredGroup::review(base::Instant now, bool wasHeldUp) {
    const base::Millis rate{state_.updateRate};
    if (!polledAt_ || now - *polledAt_ >= rate - std::min(rate / 4, base::Millis{500})) {
        pollUnheard(now);
    }
    std::unique_lock lock(shared_->mutex);
    const std::uint64_t callbacks = shared_->callbacks;
    const bool expectsCallbacks = !shared_->clientHandles.empty() && !wasHeldUp;
    lock.unlock();
    if (callbacks == 0) {
        return {.pollRate = rate, .whyPolled = whyNoCallbacks(expectsCallbacks, now)};
    }
    const bool hasCalledBack = std::exchange(reviewedCallbacks_, callbacks) != callbacks;
    return {hasStoppedCallingBack(hasCalledBack || !expectsCallbacks, now)};
}

void MonitoredGroup::pollUnheard(base::Instant now) {
    std::vector<Handle> due;
    std::unique_lock lock(shared_->mutex);
    for (auto& [handle, item] : shared_->unheard) {
        if (item.serverHandle) {
            item.since = item.since.value_or(now);
            if (refusal_ || lacksCallbacks_ || now - *item.since >= firstCallbackTime) {
                due.push_back(*item.serverHandle);
            }
        }
    }
    // Until its first value has come, an item is not kept waiting for a slow group's rate.
    const bool allHaveValues = std::all_of(shared_->unheard.begin(), shared_->unheard.end(),
                                           [](const auto& entry) { return entry.second.polled; });
    polledAt_ = allHaveValues && !due.empty() ? std::optional(now) : std::nullopt;
    lock.unlock();

    forEachPart(due, [&](const std::vector<Handle>& handles) {
        auto samples = read(handles);
        std::vector<Change> changes;
        const std::lock_guard held(shared_->mutex);
        for (std::size_t i = 0; i < handles.size(); ++i) {
            // Meanwhile it may have been heard of, or removed and its handle given to another.
            const auto client = shared_->clientHandles.find(handles[i]);
            const auto found = client == shared_->clientHandles.end()
                                   ? shared_->unheard.end()
                                   : shared_->unheard.find(client->second);
            if (found == shared_->unheard.end() || !found->second.since) {
                continue;
            }
            Unheard& item = found->second;
            // The cache is bad until a slow device has answered, which a callback would wait for.
            const bool isPremature = !refusal_ && !item.polled && now - *item.since < timeout_ &&
                                     majorOf(samples[i].quality) == Quality::Bad;
            if (!isPremature && !(item.polled && isSame(*item.polled, samples[i]))) {
                item.polled = samples[i];
                changes.push_back({found->first, std::move(samples[i])});
            }
        }
        if (!changes.empty()) {
            shared_->sink(std::move(changes));
        }
    });
}

std::vector<Sample> MonitoredGroup::read(const std::vector<Handle>& serverHandles) {
    Job::step();
    try {
        return group_->readCache(serverHandles);
    } catch (const Error& error) {
        if (endsJob(error.result())) {
            throw;
        }
        return std::vector<Sample>(serverHandles.size(), {.result = error.result()});
    }
}

// Some servers send no first values, but do call back when asked or when a value changes.
std::optional<base::Fault> MonitoredGroup::whyNoCallbacks(bool expectsOne, base::Instant now) {
    if (refusal_) {
        return refusal_;
    }
    awaitedSince_ = expectsOne && awaitedSince_ ? awaitedSince_ : now;
    if (now - *awaitedSince_ >= firstCallbackTime && !std::exchange(hasAskedForCallback_, true)) {
        group_->resendValues();
    }
    lacksCallbacks_ =
        lacksCallbacks_ ||
        now - *awaitedSince_ >= 2 * firstCallbackTime + base::Millis{state_.updateRate};
    return lacksCallbacks_
               ? std::optional(base::Fault{"no callback has arrived", CallbackWatch::fault().cure})
               : std::nullopt;
}

bool MonitoredGroup::hasStoppedCallingBack(bool isFine, base::Instant now) {
    using Verdict = CallbackWatch::Verdict;
    lacksCallbacks_ = false;
    if (!watch_) {
        watch_.emplace(state_.updateRate, keepAlive_, timeout_, now);
    }
    Verdict verdict = watch_->review(isFine, now);
    if (verdict == Verdict::Probe) {
        const Result answer = group_->resendValues();
        verdict = watch_->probed(answer, now);
        if (verdict == Verdict::Alive && failed(answer)) {
            verifyValues();
        }
    }
    return verdict == Verdict::Dead;
}

// Without keep-alives and refreshes, only reading keeps dead callbacks from leaving stale values.
void MonitoredGroup::verifyValues() {
    std::vector<Handle> all;
    std::unique_lock lock(shared_->mutex);
    const auto clientHandles = shared_->clientHandles;
    lock.unlock();
    all.reserve(clientHandles.size());
    for (const auto& entry : clientHandles) {
        all.push_back(entry.first);
    }
    forEachPart(all, [&](const std::vector<Handle>& handles) {
        auto samples = read(handles);
        std::vector<Change> changes;
        const std::lock_guard held(shared_->mutex);
        // A callback that has come meanwhile may be newer.
        for (std::size_t i = 0; i < handles.size() && shared_->callbacks == reviewedCallbacks_;
             ++i) {
            const auto client = shared_->clientHandles.find(handles[i]);
            if (!failed(samples[i].result) && client != shared_->clientHandles.end() &&
                client->second == clientHandles.at(handles[i])) {
                changes.push_back({client->second, std::move(samples[i])});
            }
        }
        if (!changes.empty()) {
            shared_->sink(std::move(changes));
        }
    });
}

}  // namespace opcbridge::classic::da
