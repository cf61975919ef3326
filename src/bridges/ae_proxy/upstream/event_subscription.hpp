#pragma once

#include <atomic>
#include <unordered_set>

#include "bridges/ae_proxy/areas/area_router.hpp"
#include "bridges/ae_proxy/conditions/condition_store.hpp"
#include "bridges/ae_proxy/upstream/notifiers.hpp"
#include "bridges/ae_proxy/upstream/refresher.hpp"
#include "classic/ae/audience.hpp"

namespace opcbridge::ae_proxy {

/// The way from the UA subscription to the Classic audience. It lives on the UA client's thread.
class EventSubscription {
public:
    struct Hooks {
        /// Browses the event types, and then calls back on the client's thread, whatever came of
        /// it.
        std::function<void(base::Task)> browseTypes;
        base::Task modelChanged;
    };

    EventSubscription(ua::Client& client, ae::Audience& audience, const Settings& settings,
                      Nodes roots, CatalogPtr catalog, Hooks hooks);

    void onLink(const ua::LinkStatus& status);

    /// After each browse. The first makes it subscribe.
    void useCatalog(CatalogPtr catalog);

    /// With `announce`, the alarms that stand in a new area are sent as events, since its users
    /// have been waiting for them.
    AreaHandles acquireAreas(const Nodes& areas, bool announce,
                             ua::ResultsReply<ua::ItemOutcome> reply);
    void announceAreas(const AreaHandles& areas) { notifiers_.announce(areas); }
    void releaseAreas(const AreaHandles& areas);

    /// The server refuses to report any events. Any thread may ask.
    [[nodiscard]] bool isRefused() const { return isRefused_; }

    [[nodiscard]] bool isRefreshPending() const {
        return refresher_.isPending() || refreshSkipped_;
    }
    void whenSettled(base::Task task) { refresher_.whenSettled(std::move(task)); }
    [[nodiscard]] ConditionIndex& conditions() { return store_.index(); }

private:
    using Batch = std::vector<ua::ReceivedEvent>;

    void onEvents(Batch events);
    void onOutcomes(const std::vector<ua::ItemOutcome>& outcomes);
    void onFlow(ua::Flow flow);
    bool noteUnknownTypes(const Batch& events);
    void drain();
    void releaseHeld();
    void process(const Batch& events);
    bool isMarker(const ua::ReceivedEvent& event, const ua::NodeId& type);
    void takeAreaReport(const ua::ReceivedEvent& event);
    void takeEvent(const ua::ReceivedEvent& event, const ua::NodeId& type);
    void requestRefresh(const std::function<void(ua::Status)>& reply);
    void tellRefusal(ua::Status status);
    void finishRefresh();
    void reviewRefresh();
    void tellLoss(std::uint64_t count, const std::string& why, AreaHandles areas = {});
    void tellUnmatchedReports();
    void flush();

    ae::Audience& audience_;
    base::Health& health_;
    const base::Clock& clock_;
    Hooks hooks_;
    CatalogPtr catalog_;
    ua::SelectList selected_;
    ua::LinkStatus link_;
    AreaRouter router_;
    ConditionStore store_;
    Refresher refresher_;
    bool hasStarted_ = false;
    std::atomic<bool> isRefused_ = false;
    bool refreshSkipped_ = false;  ///< The server was not running, so the latest cleared nothing.
    base::Timer reportReview_;

    /// Events wait here, in order, while a type that one of them has is looked up.
    std::deque<Batch> held_;
    std::size_t heldEvents_ = 0;
    std::unordered_set<ua::NodeId> unknownTypes_;
    base::Timer holding_;

    ua::ClientSubscription subscription_;
    Notifiers notifiers_;
};

}  // namespace opcbridge::ae_proxy
