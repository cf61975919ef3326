#pragma once

#include <unordered_map>

#include "base/health.hpp"
#include "base/text.hpp"
#include "bridges/da_wrapper/groups.hpp"
#include "ua/host/node_provider.hpp"

namespace opcbridge::da_wrapper {

/// Keeps one Classic item for each tag that MonitoredItems watch, in the group of the fastest of
/// them, and hands them what its callbacks bring. It belongs to the host's executor.
class WatchedItems {
public:
    WatchedItems(std::shared_ptr<base::Executor> executor, DaLink& link, base::Health& health)
        : executor_(std::move(executor)), link_(link), health_(health) {}

    /// Each node's identifier is an ItemID.
    void watch(const std::vector<ua::Watch>& watches,
               ua::Reply<std::vector<ua::WatchResult>> reply);
    void unwatch(std::string_view id, ua::ValueSink& sink);

    void onLinkUp();
    void onLinkDown();
    void tick();

private:
    struct Watcher {
        ua::ValueSink* sink;
        std::uint32_t rate;
        std::uint64_t serial;
    };

    struct Item {
        std::vector<Watcher> watchers;
        Placement placement;
        std::uint32_t revisedRate = 0;
        da::Handle newestHeard = 0;  ///< While it moves, two groups report it.
        ua::Status refusal = UA_STATUSCODE_GOOD;
        std::optional<da::Sample> last;
        bool isDirty = false;
    };
    using Entry = std::pair<const std::string, Item>;

    struct Request {
        struct Part {
            std::string id;
            std::uint64_t serial;
            base::Millis interval;
        };
        std::vector<Part> parts;
        ua::Reply<std::vector<ua::WatchResult>> reply;
        std::uint64_t awaitedMarks = 0;
    };

    void markDirty(Entry& entry);
    void schedulePass();
    void startPass();
    void finishPass(const Rearrangement& plan);
    void place(Entry& entry, const Move& move);
    void answerRequests();
    ua::WatchResult outcomeOf(const Request::Part& part);
    void drain();
    void tellAll(Item& item, ua::Status status);

    const std::shared_ptr<base::Executor> executor_;
    DaLink& link_;
    base::Health& health_;

    base::TextMap<Item> items_;
    std::unordered_map<da::Handle, Item*> byHandle_;
    std::map<std::uint32_t, std::size_t> groupSizes_;  ///< By rate.
    std::shared_ptr<Inbox> inbox_;
    da::Handle lastHandle_ = 0;
    std::uint64_t lastSerial_ = 0;

    std::deque<Entry*> dirty_;
    std::uint64_t marks_ = 0;    ///< How many have ever joined `dirty_`,
    std::uint64_t settled_ = 0;  ///< and how many of them have been seen to.
    std::deque<Request> requests_;
    bool isPassing_ = false;

    std::optional<base::Instant> retryAt_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::da_wrapper
