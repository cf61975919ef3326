#include "classic/caller.hpp"
#include "classic/da/presentation.hpp"
#include "classic/da/served_group.hpp"

namespace opcbridge::classic::da {
namespace {

/// A write that has waited behind other calls for this long fails, rather than surprise the plant.
constexpr base::Millis longestWriteDelay{5'000};

bool isYoungEnough(const ItemCache& cache, std::uint32_t maxAge, base::Instant now) {
    return cache.value() && maxAge != fromDevice &&
           (maxAge == fromCache || now - cache.received() <= base::Millis{maxAge});
}

/// One failure for each client handle.
std::vector<Change> failures(const std::vector<Handle>& clientHandles) {
    std::vector<Change> changes;
    changes.reserve(clientHandles.size());
    for (const Handle handle : clientHandles) {
        changes.push_back({handle, {.result = Result::Fail}});
    }
    return changes;
}

}  // namespace

std::vector<Change> ServedGroup::read(Handles handles, std::span<const std::uint32_t> maxAges) {
    std::vector<Change> changes(handles.size(), {0, {.result = Result::InvalidHandle}});
    std::vector<std::size_t> positions;
    std::vector<std::string> ids;
    std::vector<std::uint32_t> feedSamples;
    std::uint32_t deviceAge = fromCache;
    const auto entered = context_->clock().instant();
    forItems(handles, [&](GroupItem& item, std::size_t i) {
        changes[i].clientHandle = item.definition.clientHandle;
        if (maxAges[i] == fromCache && !isLive(item)) {
            changes[i].sample = {{}, Quality::OutOfService, context_->clock().now()};
        } else if (isYoungEnough(item.cache, maxAges[i], entered)) {
            changes[i].sample = *item.cache.value();
        } else {
            positions.push_back(i);
            ids.push_back(item.definition.id);
            feedSamples.push_back(item.feedSamples);
            deviceAge = std::min(deviceAge, maxAges[i]);
        }
        present(changes[i].sample, item.info.type, item.definition.requestedType);
        return Result::Ok;
    });
    if (ids.empty()) {
        return changes;
    }

    auto samples = context_->source->read(ids, deviceAge);
    const auto lock = lockOpen();
    const auto now = context_->clock().instant();
    for (std::size_t n = 0; n < positions.size(); ++n) {
        const Handle handle = handles[positions[n]];
        if (GroupItem* const item = find(handle)) {
            // What the feed or another read has brought meanwhile may be newer than this answer.
            const auto& cached = item->cache.value();
            const bool isFeedQuiet = item->feedSamples == feedSamples[n];
            const bool mayBeLate =
                !isFeedQuiet || deviceAge != fromDevice || item->cache.received() > entered;
            if (cached && mayBeLate && samples[n].time != cached->time &&
                isOlder(samples[n], *cached)) {
                samples[n] = *cached;
            } else if (isFeedQuiet || (cached && cached->time < samples[n].time)) {
                storeFromDevice(handle, *item, samples[n], now);
            }
            present(samples[n], item->info.type, item->definition.requestedType);
            changes[positions[n]].sample = std::move(samples[n]);
        }
    }
    wakeSender();
    return changes;
}

std::vector<Sample> ServedGroup::readCache(const std::vector<Handle>& serverHandles) {
    std::vector<Sample> samples;
    for (Change& change : read(serverHandles, std::vector(serverHandles.size(), fromCache))) {
        samples.push_back(std::move(change.sample));
    }
    return samples;
}

std::vector<Result> ServedGroup::write(Handles handles, std::vector<Vqt> values) {
    std::vector<std::size_t> positions;
    std::vector<ItemWrite> writes;
    auto results = forItems(handles, [&](GroupItem& item, std::size_t i) {
        positions.push_back(i);
        writes.push_back({item.definition.id, std::move(values[i])});
        return Result::Ok;
    });
    if (!writes.empty()) {
        context_->writes.sendAll();
        const auto written = context_->source->write(writes);
        for (std::size_t n = 0; n < positions.size(); ++n) {
            results[positions[n]] = written[n];
        }
    }
    return results;
}

Accepted ServedGroup::readAsync(Handles handles, std::span<const std::uint32_t> maxAges,
                                std::uint32_t transaction) {
    requireSink(lockOpen());
    std::vector<Handle> valid;
    std::vector<Handle> clientHandles;
    std::vector<std::uint32_t> ages;
    Accepted accepted;
    accepted.results = forItems(handles, [&](GroupItem& item, std::size_t i) {
        valid.push_back(handles[i]);
        clientHandles.push_back(item.definition.clientHandle);
        ages.push_back(maxAges[i]);
        return Result::Ok;
    });
    if (!valid.empty()) {
        accepted.cancelId =
            begin(Callback::Kind::ReadComplete, transaction, failures(clientHandles),
                  [this, valid, ages](std::vector<Change>& changes) {
                      auto found = read(valid, ages);
                      for (std::size_t i = 0; i < found.size(); ++i) {
                          changes[i].sample = std::move(found[i].sample);
                      }
                  });
    }
    return accepted;
}

Accepted ServedGroup::writeAsync(Handles handles, std::vector<Vqt> values,
                                 std::uint32_t transaction) {
    requireSink(lockOpen());
    std::vector<Handle> clientHandles;
    std::vector<ItemWrite> writes;
    Accepted accepted;
    accepted.results = forItems(handles, [&](GroupItem& item, std::size_t i) {
        clientHandles.push_back(item.definition.clientHandle);
        writes.push_back({item.definition.id, std::move(values[i])});
        return Result::Ok;
    });
    if (writes.empty()) {
        return accepted;
    }
    const auto deadline = context_->clock().instant() + longestWriteDelay;
    accepted.cancelId = begin(Callback::Kind::WriteComplete, transaction, failures(clientHandles),
                              [this, deadline, writes = std::move(writes),
                               name = Caller::name()](std::vector<Change>& changes) {
                                  const Caller caller(name);
                                  if (context_->clock().instant() <= deadline) {
                                      const auto results = context_->source->write(writes);
                                      for (std::size_t i = 0; i < results.size(); ++i) {
                                          changes[i].sample.result = results[i];
                                      }
                                  }
                              });
    return accepted;
}

std::uint32_t ServedGroup::refresh(std::uint32_t maxAge, std::uint32_t transaction) {
    std::vector<Handle> live;
    auto lock = lockOpen();
    requireSink(lock);
    for (const auto& [handle, item] : items_) {
        if (isLive(item)) {
            live.push_back(handle);
        }
    }
    lock.unlock();
    if (live.empty()) {
        throw Error(Result::Fail, {"the group has no active item", {}});
    }
    return begin(Callback::Kind::DataChange, transaction, {},
                 [this, live, maxAge](std::vector<Change>& /*changes*/) {
                     read(live, std::vector(live.size(), maxAge));
                 });
}

Result ServedGroup::resendValues() {
    try {
        refresh(fromCache, 1);
        return Result::Ok;
    } catch (const Error& error) {
        return error.result();
    }
}

// Taken as it is sent, so that it never brings an older value than a change that went before it.
std::vector<Change> ServedGroup::takeRefresh() {
    std::vector<Change> changes;
    const Sample none{{}, Quality::WaitingForInitialData, context_->clock().now()};
    for (auto& entry : items_) {
        GroupItem& item = entry.second;
        if (isLive(item)) {
            auto next = changes.size();
            item.cache.takeAll(item.definition.clientHandle, none, changes);
            for (; next < changes.size(); ++next) {
                present(changes[next].sample, item.info.type, item.definition.requestedType);
            }
        }
    }
    return changes;
}

}  // namespace opcbridge::classic::da
