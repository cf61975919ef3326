#pragma once

#include "bridges/ae_proxy/areas/area_map.hpp"
#include "bridges/ae_proxy/upstream/audit.hpp"
#include "bridges/ae_proxy/upstream/condition_reader.hpp"
#include "bridges/ae_proxy/upstream/notifiers.hpp"
#include "bridges/ae_proxy/upstream/refresher.hpp"

namespace opcbridge::ae_proxy {

/// Keeps the store equal to the server's conditions (Part 9, 4.5), and knows when it is.
///
/// One round is a refresh, and then a read of each retained condition that the refresh left out.
/// With a server that cannot refresh, it is a read of all conditions that are known or can be
/// browsed. A round follows each possible loss of events and each new area, and is the audit.
class Synchronizer {
public:
    using ConditionsReply = std::function<void(const std::vector<BrowsedCondition>&)>;

    struct Hooks {
        std::function<void(std::function<void(ua::Status)>)> refresh;
        std::function<void(ConditionsReply)> browseConditions;
        std::function<CatalogPtr()> catalog;
        base::Task flush;  ///< Publishes what the store has emitted.
        std::function<void(bool)> listKnown;
    };

    Synchronizer(ua::Client& client, ConditionStore& store, Notifiers& notifiers,
                 base::Health& health, base::Millis auditInterval, Hooks hooks);

    void onLink(const ua::LinkStatus& status);
    void onFlow(ua::Flow flow);

    /// Events may have been missed.
    void onGap();

    /// An item is new or has changed, so its conditions are needed.
    void onItemChanged() { refresher_.demand(); }
    void onItemRemoved(ua::ItemHandle item) { refresher_.forget(item); }

    /// The server reports events after it had refused to.
    void onRefusalEnded() { refresher_.resume(); }

    void onRefreshStart(ua::ItemHandle item, base::Time time);
    void onRefreshEnd(ua::ItemHandle item) { refresher_.onEnd(item); }

    /// Gives an event of a root to the store. `arrival` is completed here.
    Applied apply(const std::vector<ua::Variant>& fields, const CategoryPtr& category,
                  Arrival arrival);
    void onBatchEnded();

    /// Whether the store may pass for all retained alarms in a Classic client's Refresh. While the
    /// server is away, the last known ones do.
    [[nodiscard]] bool hasList() const;
    [[nodiscard]] bool isRefreshPending() const { return hasGap_ || needsRefresh(); }
    [[nodiscard]] bool isAuditing() const { return audit_.isRunning(); }
    [[nodiscard]] bool cannotRefresh() const { return cannotRefresh_; }

    /// Calls back once no round is pending, or none is to be had for now.
    void whenSettled(base::Task task);

private:
    enum class Step { Idle, Refreshing, Finishing };

    void tick();
    void requestRefresh(const std::function<void(ua::Status)>& reply);
    void onRefreshed();
    void onRefreshFailed(const RefreshFailure& failure);
    void readUnlisted();
    void readAll();
    void readUnretained();
    void read(std::vector<ConditionReader::Target> targets);
    void finishRound();
    void abandonRound();
    void report();

    [[nodiscard]] bool needsRefresh() const { return !cannotRefresh_ && refresher_.isPending(); }
    [[nodiscard]] bool isServerRunning() const;
    [[nodiscard]] bool isListKnown() const { return isFlowing_ && !hasGap_ && isServerRunning(); }
    [[nodiscard]] bool isSettled() const;
    [[nodiscard]] bool isNewerThanRefresh(const EventFields& fields,
                                          const CategoryInfo& category) const;
    [[nodiscard]] stream::Origin originOfCorrections() const;

    const base::Clock& clock_;
    ConditionStore& store_;
    Notifiers& notifiers_;
    base::Health& health_;
    Hooks hooks_;
    Refresher refresher_;
    ConditionReader reader_;
    Audit audit_;

    std::uint64_t passed_ = 0;
    ua::LinkStatus link_;
    std::optional<base::Instant> linkChanged_;
    bool isFlowing_ = false;
    bool hasGap_ = true;
    bool wasComplete_ = false;
    bool waitsForServer_ = false;  ///< It was not running, so its refresh cleared nothing.

    Step step_ = Step::Idle;
    std::unique_ptr<base::Lifetime> round_ = std::make_unique<base::Lifetime>();
    base::Time refreshStart_;  ///< By the server's clock.
    base::Timer grace_;

    int failures_ = 0;
    base::Instant failingSince_;
    bool hasRefreshed_ = false;
    bool cannotRefresh_ = false;

    base::Instant nextRead_;
    std::vector<base::Task> waiting_;
    base::Timer ticker_;
};

}  // namespace opcbridge::ae_proxy
