#pragma once

#include "bridges/ae_wrapper/areas/area_filters.hpp"
#include "bridges/ae_wrapper/areas/area_router.hpp"

namespace opcbridge::ae_wrapper {

/// The UA clients that wait for the server: with a new MonitoredItem, or with a ConditionRefresh.
class ClientRequests {
public:
    ClientRequests(Context& context, AreaFilters& filters, AreaRouter& router)
        : context_(context), filters_(filters), router_(router), again_(*context.host.executor()) {}

    /// An item is answered when its events flow, so that the client misses none. If that takes
    /// long, it is answered anyway and gets RefreshRequired later.
    void addItem(const ua::NodeId& notifier, base::Task ready);

    /// It is answered from the condition table, after onRefreshed().
    void addRefresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply);

    enum class Flow { None, Starting, Flowing };

    /// Answers all that can be answered. Without a flow nobody waits.
    void setFlow(Flow flow);
    void onRefreshed();
    void answerFromTable();
    void review();

    /// RefreshRequired follows the next refresh, and so the changes that this finds.
    void requireRefreshLater() { owesRefreshRequired_ = true; }

private:
    struct Item {
        ua::NodeId notifier;
        base::Task ready;
        base::Instant since;
    };

    struct Refresh {
        ua::NodeId notifier;
        ua::Reply<std::vector<ua::EventPtr>> reply;
        std::optional<base::Instant> refreshed;
    };

    void answerItems();
    void answerRefreshes();
    [[nodiscard]] bool isBeingPlaced(const ua::NodeId& notifier) const;

    Context& context_;
    AreaFilters& filters_;
    AreaRouter& router_;
    Flow flow_ = Flow::None;
    bool owesRefreshRequired_ = false;
    std::vector<Item> items_;
    std::vector<Refresh> refreshes_;
    base::Timer again_;
};

}  // namespace opcbridge::ae_wrapper
