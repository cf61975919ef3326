#pragma once

#include <map>
#include <unordered_map>

#include "classic/da/client_context.hpp"
#include "classic/da/group_item.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::classic::da {

constexpr std::uint32_t fastestRate = 10;
constexpr std::size_t maxItemsInGroup = 1'000'000;
constexpr std::size_t maxTransactionsInGroup = 100;

/// What is absent stays as it is.
struct GroupChange {
    std::optional<std::uint32_t> updateRate;
    std::optional<bool> active;
    std::optional<std::int32_t> timeBias;
    std::optional<float> deadband;
    std::optional<LocaleId> locale;
    std::optional<Handle> clientHandle;
};

struct ItemAttributes {
    ItemDefinition definition;
    Handle serverHandle = 0;
    ItemInfo info;
};

/// An item's own setting, or why there is none.
template <typename Setting>
struct ItemSetting {
    Result result = Result::Ok;
    Setting value{};
};

/// An asynchronous call. Entries that failed here are not in its callback; if all did, there is
/// none.
struct Accepted {
    std::uint32_t cancelId = 0;
    std::vector<Result> results;
};

using Handles = std::span<const Handle>;

/// A group of one of our servers, with all that DA 2.05a and 3.0 ask of one. Where a method takes a
/// list beside its handles, that has one entry a handle. After close() they throw Result::Fail.
class ServedGroup final : public Group, public std::enable_shared_from_this<ServedGroup> {
public:
    /// Use open(), and close() before releasing it.
    ServedGroup(std::shared_ptr<ClientContext> context, GroupState state);

    static std::shared_ptr<ServedGroup> open(std::shared_ptr<ClientContext> context,
                                             GroupState state);
    void close();

    // State
    GroupState state() override;
    GroupState setState(const GroupChange& change);
    void rename(const std::string& name);
    void copyItemsTo(ServedGroup& clone);

    // Items
    std::vector<AddedItem> addItems(const std::vector<ItemDefinition>& items) override;
    std::vector<AddedItem> validateItems(const std::vector<ItemDefinition>& items);
    std::vector<Result> removeItems(const std::vector<Handle>& serverHandles) override;
    std::vector<Result> setActive(Handles handles, bool active);
    std::vector<Result> setClientHandles(Handles handles, Handles clientHandles);
    std::vector<Result> setTypes(Handles handles, std::span<const VarType> types);
    std::vector<ItemAttributes> attributes();

    // Each item's own settings
    std::vector<Result> setDeadbands(Handles handles, std::span<const float> percents);
    std::vector<ItemSetting<float>> deadbands(Handles handles);
    std::vector<Result> clearDeadbands(Handles handles);
    std::vector<ItemSetting<std::uint32_t>> setSamplingRates(Handles handles,
                                                             std::span<const std::uint32_t> rates);
    std::vector<ItemSetting<std::uint32_t>> samplingRates(Handles handles);
    std::vector<Result> clearSamplingRates(Handles handles);
    std::vector<Result> setBuffering(Handles handles, const std::vector<bool>& enabled);
    std::vector<ItemSetting<bool>> buffering(Handles handles);

    // Reading and writing
    std::vector<Change> read(Handles handles, std::span<const std::uint32_t> maxAges);
    std::vector<Sample> readCache(const std::vector<Handle>& serverHandles) override;
    std::vector<Result> write(Handles handles, std::vector<Vqt> values);
    Accepted readAsync(Handles handles, std::span<const std::uint32_t> maxAges,
                       std::uint32_t transaction);
    Accepted writeAsync(Handles handles, std::vector<Vqt> values, std::uint32_t transaction);

    /// Returns the cancel id.
    std::uint32_t refresh(std::uint32_t maxAge, std::uint32_t transaction);

    Result resendValues() override;

    /// Throws Result::Fail if it is too late.
    void cancel(std::uint32_t cancelId);

    // Callbacks
    void setSink(Sink sink) override;
    void setEnabled(bool enabled);
    bool isEnabled();
    std::uint32_t setKeepAlive(std::uint32_t time) override;
    std::uint32_t keepAlive();

private:
    using Lock = std::unique_lock<std::mutex>;
    using Work = std::function<void(std::vector<Change>&)>;

    struct Transaction {
        Callback::Kind kind = Callback::Kind::DataChange;
        std::uint32_t id = 0;
        bool isCancellable = true;
        bool isOrphan = false;  ///< Its sink has gone.
    };

    [[nodiscard]] Lock lockOpen();
    [[nodiscard]] GroupItem* find(Handle handle);
    [[nodiscard]] bool isLive(const GroupItem& item) const;
    [[nodiscard]] FeedItem feedItemOf(Handle handle, const GroupItem& item) const;
    void updateFeedForAll();

    /// Calls `action` with each item and its position. The feed hears of what that changes.
    std::vector<Result> forItems(Handles handles,
                                 const std::function<Result(GroupItem&, std::size_t)>& action);
    std::vector<ItemInfo> check(std::span<const ItemDefinition> items);
    void addSlice(std::span<const ItemDefinition> items, std::vector<AddedItem>& results);
    void queueDescribe();
    void describeLater();
    void describeAgain();
    void describePart(Handles handles);

    FeedObserver observer();
    void markInterrupted();
    void takeSamples(std::span<FeedSample> samples);
    void storeFromFeed(GroupItem& item, FeedSample fed, base::Instant now);
    void storeFromDevice(Handle handle, GroupItem& item, const Sample& sample, base::Instant now);
    void confirmLater(GroupItem& item, base::Instant now);
    [[nodiscard]] base::Millis longestFeedLag() const;
    bool store(Handle handle, GroupItem& item, Sample sample, base::Instant now, double deadband);
    void markPending(Handle handle, GroupItem& item);
    void restartUnconfirmed();

    [[nodiscard]] bool isReporting() const;
    void requireSink(const Lock& held) const;
    void wakeSender();
    void sendWhatIsDue();
    std::vector<Change> takeChanges();
    void deliver(Lock& lock, Callback callback);

    /// Runs `work` on the device thread and then calls back. Returns the cancel id.
    std::uint32_t begin(Callback::Kind kind, std::uint32_t transaction,
                        std::vector<Change> ifItFails, Work work);
    void carryOut(std::uint32_t cancelId, const Work& work, std::vector<Change>& changes);
    void complete(std::uint32_t cancelId, std::vector<Change> changes);
    std::vector<Change> takeRefresh();

    const std::shared_ptr<ClientContext> context_;
    std::mutex mutex_;
    GroupState state_;
    std::unique_ptr<Feed> feed_;  ///< Null once it is closed.
    std::unordered_map<Handle, GroupItem> items_;
    Handle lastHandle_ = 0;
    std::uint64_t infoVersion_ = 0;
    bool isAllInfoStale_ = false;
    bool isDescribeQueued_ = false;
    std::optional<base::Instant> describeAt_;

    std::shared_ptr<const Sink> sink_;
    bool enabled_ = true;
    std::uint32_t keepAlive_ = 0;
    std::vector<Handle> pending_;
    std::size_t overflows_ = 0;
    std::optional<base::Instant> lastChange_;
    std::optional<base::Instant> confirmAt_;
    base::Instant lastCallback_;
    bool isSenderWoken_ = false;
    base::Timer timer_;  ///< Belongs to the sender.

    std::map<std::uint32_t, Transaction> transactions_;  ///< By cancel id.
    std::uint32_t lastCancelId_ = 0;
};

/// Throws Result::InvalidArgument for a batch without entries.
void requireEntries(std::size_t count);

}  // namespace opcbridge::classic::da
