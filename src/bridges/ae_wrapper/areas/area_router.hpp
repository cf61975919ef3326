#pragma once

#include <unordered_set>

#include "bridges/ae_wrapper/context.hpp"
#include "bridges/ae_wrapper/events/condition_table.hpp"

namespace opcbridge::ae_wrapper {

/// Publishes the wrapper's events. While areas are monitored, it keeps those whose source may yet
/// be found in another area, and gives them to that area when it is.
class AreaRouter {
public:
    AreaRouter(Context& context, ConditionTable& table, stream::Publisher& publisher)
        : context_(context), table_(table), publisher_(publisher) {}

    /// For an area or a source.
    void setMonitored(const ua::NodeId& notifier, bool isMonitored);

    void publish(stream::Origin origin, std::span<const stream::SiteEvent> events);

    /// After sources have been placed anew.
    void onPlaced();

    /// While the areas have not been browsed on this connection, no event is forgotten.
    void setTreeCurrent(bool isCurrent);

    /// For each notifier, the retained conditions in and below it, oldest first. Its clients get
    /// RefreshRequired if that turns out to have been wrong.
    std::unordered_map<ua::NodeId, std::vector<ua::EventPtr>> listsFor(
        const std::vector<ua::NodeId>& notifiers);

private:
    struct Monitored {
        std::uint64_t since = 0;  ///< The number of the first event that it is owed.
        bool hasList = false;
    };

    struct Kept {
        stream::SiteEvent event;  ///< With the areas that have had it.
        std::uint64_t number = 0;
        base::Instant time;
    };

    struct KeptOfSource {
        std::vector<Kept> events;
        stream::AreasPtr latestAreas;
        base::Instant lastUnsettled;
    };

    using Owed = std::unordered_map<ua::NodeId, std::vector<Kept>>;

    void collectOwed(KeptOfSource& kept, Owed& owed);
    void deliver(Owed& owed);
    void forget(base::Instant before);
    void makeRoom();

    Context& context_;
    ConditionTable& table_;
    stream::Publisher& publisher_;
    std::unordered_map<ua::NodeId, Monitored> monitored_;
    base::TextMap<KeptOfSource> kept_;
    std::size_t keptCount_ = 0;
    std::uint64_t nextNumber_ = 0;
    bool isTreeCurrent_ = false;
};

}  // namespace opcbridge::ae_wrapper
