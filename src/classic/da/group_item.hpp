#pragma once

#include "classic/da/source.hpp"

namespace opcbridge::classic::da {

/// The last value of one item in a group, and what its client has yet to hear of.
class ItemCache {
public:
    /// Takes a value unless it is within `deadband`, in the item's units, of the cached one.
    /// Returns whether it differs in more than its time.
    bool offer(Sample sample, base::Instant now, double deadband);

    /// Queues the cached value behind those that wait. Returns whether the oldest had to go.
    bool buffer();

    /// Appends what differs from what was sent last, which it then is.
    void takeChanges(Handle clientHandle, std::vector<Change>& changes);

    /// Like takeChanges(), but appends the cached value, or else `ifNone`, even if it was sent.
    void takeAll(Handle clientHandle, const Sample& ifNone, std::vector<Change>& changes);

    /// Makes the next takeChanges() report the cached value alone.
    void forgetSent();

    [[nodiscard]] const std::optional<Sample>& value() const { return value_; }
    [[nodiscard]] base::Instant received() const { return received_; }

private:
    std::optional<Sample> value_;
    std::optional<Sample> sent_;
    base::Instant received_;
    std::vector<Sample> buffered_;
};

/// Whether both are usable values, and `sample` is the older.
bool isOlder(const Sample& sample, const Sample& other);

struct GroupItem {
    ItemDefinition definition;
    ItemInfo info;
    std::optional<float> deadband;
    std::optional<std::uint32_t> samplingRate;
    bool buffered = false;

    ItemCache cache;

    /// Until then, the feed may still bring samples from before the last device read.
    base::Instant feedLagsUntil;

    bool isPending = false;         ///< Listed for the next callback.
    bool isUnconfirmed = false;     ///< A device read has changed the cache, and the feed has not.
    std::uint32_t feedSamples = 0;  ///< How many the feed has reported; it may wrap.
};

}  // namespace opcbridge::classic::da
