#pragma once

#include <atomic>
#include <unordered_set>

#include "bridges/ae_proxy/areas/area_router.hpp"
#include "bridges/ae_proxy/stream/stream_writer.hpp"
#include "bridges/ae_proxy/upstream/synchronizer.hpp"
#include "classic/ae/subscribers.hpp"

namespace opcbridge::ae_proxy {

/// The way from the UA subscription to the Classic clients and the site's stream. It lives on the
/// UA client's thread, and is subscribed whether or not anyone listens.
class EventSubscription {
public:
    /// The first two call back on the client's thread, whatever came of the browsing.
    struct Hooks {
        std::function<void(base::Task)> browseTypes;
        std::function<void(Synchronizer::ConditionsReply)> browseConditions;
        base::Task modelChanged;
    };

    EventSubscription(ua::Client& client, ae::Subscribers& subscribers,
                      std::shared_ptr<stream::SiteStream> stream, const Settings& settings,
                      Nodes roots, CatalogPtr catalog, Hooks hooks);

    void onLink(const ua::LinkStatus& status);

    /// After each browse of the types. The first makes it subscribe.
    void useCatalog(CatalogPtr catalog);

    /// With `announce`, the retained alarms of a new area are sent as events, since its users have
    /// been waiting for them.
    AreaHandles acquireAreas(const Nodes& areas, bool announce,
                             ua::ResultsReply<ua::ItemOutcome> reply);
    void releaseAreas(const AreaHandles& areas);

    /// The server refuses to report any events. Any thread may ask.
    [[nodiscard]] bool isRefused() const { return isRefused_; }

    [[nodiscard]] ae::Subscribers& subscribers() { return subscribers_; }
    [[nodiscard]] ConditionIndex& conditions() { return store_.index(); }
    [[nodiscard]] ConditionStore& store() { return store_; }
    [[nodiscard]] Notifiers& notifiers() { return notifiers_; }
    [[nodiscard]] Synchronizer& synchronizer() { return synchronizer_; }
    [[nodiscard]] StreamWriter& stream() { return stream_; }

    /// Publishes what the store has emitted.
    void flush();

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
    void takeEvent(const ua::ReceivedEvent& event, const ua::NodeId& type, bool branchFollows);
    void requestRefresh(const std::function<void(ua::Status)>& reply);
    void tellRefusal(ua::Status status);
    void tellLoss(std::uint64_t count, const std::string& why, AreaHandles areas = {});
    void tellUnmatchedReports();

    ae::Subscribers& subscribers_;
    base::Health& health_;
    Hooks hooks_;
    CatalogPtr catalog_;
    std::uint64_t epoch_ = 0;
    AreaRouter router_;
    ConditionStore store_;
    StreamWriter stream_;
    bool hasStarted_ = false;
    std::atomic<bool> isRefused_ = false;
    base::Timer reportReview_;

    /// Events wait here, in order, while a type that one of them has is looked up.
    std::deque<Batch> held_;
    std::size_t heldEvents_ = 0;
    std::unordered_set<ua::NodeId> unknownTypes_;
    base::Timer holding_;

    ua::ClientSubscription subscription_;
    Notifiers notifiers_;
    Synchronizer synchronizer_;
};

}  // namespace opcbridge::ae_proxy
