#pragma once

#include <atomic>
#include <deque>
#include <set>

#include "base/executor.hpp"
#include "sim/da_tags.hpp"
#include "sim/faults.hpp"

namespace opcbridge::sim {

struct DaPlantOptions {
    bool flat = false;
    std::size_t maxItems = SIZE_MAX;  ///< In all groups together.
};

struct FeedSnapshot {
    std::uint32_t updateRate = 0;
    std::size_t items = 0;
};

/// A small plant as the source of a DA server. It changes only when told to, from any thread. Make
/// it with make_shared.
///
/// For faults(), its methods are GetStatus, Browse, GetProperties, ValidateItems (which AddItems
/// and IOPCItemIO::Read call too), Read, Write, AddGroup, AddItems and Advise.
class DaPlant final : public classic::da::Source, public std::enable_shared_from_this<DaPlant> {
public:
    /// `scanner` gives newly activated items their first values.
    explicit DaPlant(std::shared_ptr<base::Executor> scanner, DaPlantOptions options = {});

    void add(Tag tag);

    /// Adds Bulk.Tag0, Bulk.Tag1 and so on until there are `count`, each a VT_R8 of 0.
    void addBulk(std::size_t count);

    /// What `vqt` leaves out stays, but for the time. Throws classic::Error for an unknown tag or a
    /// value that does not fit. With `unnoticed`, only a device read sees the change.
    void set(const std::string& id, const classic::da::Vqt& vqt, bool unnoticed = false);
    [[nodiscard]] classic::da::Sample sample(const std::string& id) const;

    /// Adds 1 to each of the next `count` bulk tags, going round and round. With `toggles`, one
    /// that is not 0 becomes 0.
    void flood(std::size_t count, bool toggles = false);

    void setState(classic::ServerState state) { state_ = state; }
    [[nodiscard]] std::vector<FeedSnapshot> feeds() const;
    [[nodiscard]] std::uint32_t lastMaxAge() const { return lastMaxAge_; }
    [[nodiscard]] Faults& faults() { return faults_; }

    void admit(std::string_view call) override;
    bool admitCallback() override;
    classic::ServerStatus status() override;
    [[nodiscard]] bool isFlat() const override { return options_.flat; }
    std::vector<classic::da::Element> browse(const std::string& branchId) override;
    std::string parentOf(const std::string& branchId) override;
    std::vector<classic::da::ItemInfo> describe(const std::vector<std::string>& ids) override;
    std::vector<classic::da::Properties> properties(const std::vector<std::string>& ids) override;
    std::vector<classic::da::Sample> read(const std::vector<std::string>& ids,
                                          std::uint32_t maxAge) override;
    std::vector<classic::Result> write(const std::vector<classic::da::ItemWrite>& writes) override;
    std::unique_ptr<classic::da::Feed> openFeed(std::uint32_t updateRate,
                                                classic::da::FeedObserver observer) override;

private:
    class TagFeed;

    struct Watcher {
        TagFeed* feed;
        classic::da::Handle handle;
        bool operator==(const Watcher&) const = default;
    };

    struct Entry {
        Tag tag;
        std::vector<Watcher> watchers;
    };

    struct Branch {
        std::string parent;
        std::vector<classic::da::Element> children;
    };

    [[nodiscard]] bool has(Habit habit) const { return faults_.habits().has(habit); }
    [[nodiscard]] bool isLoading() const;

    /// Admits a call that takes `times` the habit's amount, in ms on the plant's clock.
    void admitSlowly(std::string_view method, Habit habit, std::size_t times);

    // With the lock held.
    [[nodiscard]] classic::da::ItemInfo infoOf(const Tag& tag) const;
    [[nodiscard]] bool isReported(const Tag& tag) const;
    [[nodiscard]] Entry* find(const std::string& id) const;
    Entry& insert(Tag tag);
    void list(const std::string& branch, classic::da::Element element, bool isListed);
    classic::Result assign(Entry& entry, classic::da::Vqt vqt);
    void notify(const Entry& entry);

    /// Runs `change` with the lock held, then tells the feeds' observers without it.
    void changeAndTell(const std::function<void()>& change);

    const std::shared_ptr<base::Executor> scanner_;
    const DaPlantOptions options_;
    const base::Time startTime_;
    Faults faults_;
    std::atomic<classic::ServerState> state_{classic::ServerState::Running};
    std::atomic<std::uint32_t> lastMaxAge_{0};

    std::mutex tellingMutex_;  ///< Keeps changes in order. Taken before the other.
    mutable std::mutex mutex_;
    std::deque<Entry> entries_;
    base::TextMap<Entry*> byId_;
    base::TextMap<Branch> branches_{{"", {}}};
    std::vector<Entry*> bulk_;
    std::size_t nextBulk_ = 0;
    std::set<TagFeed*> feeds_;
    std::size_t itemCount_ = 0;
};

}  // namespace opcbridge::sim
