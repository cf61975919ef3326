#pragma once

#include "base/first_attempt.hpp"
#include "bridges/ae_wrapper/acknowledger.hpp"
#include "bridges/ae_wrapper/areas/browse_schedule.hpp"
#include "bridges/ae_wrapper/client_requests.hpp"
#include "bridges/ae_wrapper/link_alarms.hpp"
#include "bridges/ae_wrapper/nodes/nodes.hpp"
#include "bridges/ae_wrapper/reconciler.hpp"
#include "bridges/ae_wrapper/server/keep_alive_watch.hpp"

namespace opcbridge::ae_wrapper {

/// One Classic A&E server in our UA server (Part 9, D.2).
///
///     LiveSubscription -> ConditionTable -> AreaRouter -> the site's stream
///     RefreshCall -> Reconciler -^
class Wrapper final : private ua::ConditionSource {
public:
    /// Starts connecting as soon as the host's executor runs.
    Wrapper(ua::Host& host, Options options,
            const std::vector<classic::Endpoint<ae::Server>>& endpoints,
            std::shared_ptr<base::Health> health);

    /// Waits until the first attempt has failed, or has brought the areas. From any other thread.
    void waitForFirstAttempt() { firstAttempt_.await(); }

private:
    void demandChanged(const ua::NodeId& notifier, ua::Demand demand, base::Task ready) override;
    void refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) override;
    void call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
              ua::Reply<std::vector<ua::ConditionResult>> reply) override;
    [[nodiscard]] std::optional<ua::NodeId> conditionOf(std::string_view eventId) const override;

    classic::SupervisorHandlers connectionHandlers();
    void onStreamDemand(bool isWanted);
    void followDemand();
    void onCatalog();
    void onPlaced();
    void onFlowing();
    void onEvents(std::span<ae::Event> events);
    void onEventsLost(std::size_t count);
    void onReconciled();
    void onLinkDown(const base::Fault& fault);
    void reportConnected();
    void tick();

    const Options options_;
    const std::shared_ptr<base::Health> health_;
    Model model_;
    base::FirstAttempt firstAttempt_;
    base::Lifetime lifetime_;

    std::unordered_map<ua::NodeId, ua::Demand> demands_;
    std::size_t activeDemands_ = 0;
    bool isWantedByStream_ = false;
    bool hasCatalog_ = false;  ///< Of this connection.
    bool isConnected_ = false;
    bool isLoading_ = false;
    std::optional<base::Instant> busySince_;

    Connection connection_;
    Context context_;
    stream::Publisher publisher_;
    LinkAlarms alarms_;
    ConditionTable table_;
    AreaRouter router_;
    AreaFilters filters_;
    BrowseSchedule browses_;
    LiveSubscription live_;
    Reconciler reconciler_;
    KeepAliveWatch keepAlives_;
    ClientRequests requests_;
    Acknowledger acknowledger_;
    Nodes nodes_;
    ua::Registration servedNodes_;
    ua::Registration servedConditions_;
};

}  // namespace opcbridge::ae_wrapper
