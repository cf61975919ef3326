#pragma once

#include <set>

#include "bridges/ae_wrapper/context.hpp"

namespace opcbridge::ae_wrapper {

/// The filtered subscriptions of Part 9, D.2.5, for sources that only the server can place. Their
/// events are not passed on. They only show which sources lie below a monitored node.
class AreaFilters {
public:
    /// `changed` is called when sources have been placed, or a filter has become ready.
    AreaFilters(Context& context, std::function<void(bool hasPlaced)> changed)
        : context_(context), changed_(std::move(changed)), soon_(*context.host.executor()) {}

    /// For an area or a source.
    void setMonitored(const ua::NodeId& notifier, bool isMonitored);

    /// Makes, renews and releases subscriptions as the model now needs. Only while the link is up.
    void review(bool hasTreeChanged = false);

    /// Asks each filter for its retained conditions, if sources have come that it cannot know of.
    void refresh();

    void onLinkDown();

    /// Whether the sources below it are still being found.
    [[nodiscard]] bool isPending(const ua::NodeId& notifier) const;

private:
    struct Sightings;

    struct Filtered {
        SubscriptionId id = newSubscriptionId();
        std::vector<ae::Filter> filters;
        std::shared_ptr<Sightings> sightings;
        std::optional<std::uint64_t> refreshedAt;  ///< The count of unsure sources then.
        std::optional<base::Instant> refusedAt;
        bool isOpen = false;
        bool isRefreshing = false;
        base::Lifetime lifetime;
    };

    [[nodiscard]] std::size_t mostSubscriptions() const;
    void open(const ua::NodeId& notifier);
    void close(const ua::NodeId& notifier);
    void refresh(Filtered& filtered);
    void collectSoon();
    void collect();

    Context& context_;
    std::function<void(bool)> changed_;
    std::set<ua::NodeId> monitored_;
    std::map<ua::NodeId, Filtered> filtered_;
    base::Timer soon_;
};

}  // namespace opcbridge::ae_wrapper
