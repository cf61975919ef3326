#include "bridges/ae_wrapper/areas/area_filters.hpp"

#include "base/format.hpp"

namespace opcbridge::ae_wrapper {

/// Filled by one subscription's callbacks.
struct AreaFilters::Sightings {
    struct Taken {
        std::set<std::string> sources;
        bool endsRefresh = false;
    };

    /// Returns whether it was empty.
    bool add(const ae::Notification& notification) {
        constexpr std::size_t mostSources = 1'000'000;
        const std::lock_guard lock(mutex);
        const bool wasEmpty = waiting.sources.empty() && !waiting.endsRefresh;
        for (const auto& event : notification.events) {
            if (waiting.sources.size() < mostSources) {
                waiting.sources.insert(event.source);
            }
        }
        waiting.endsRefresh |= notification.lastRefresh;
        return wasEmpty;
    }

    Taken take() {
        const std::lock_guard lock(mutex);
        return std::exchange(waiting, {});
    }

    std::mutex mutex;
    Taken waiting;
};

void AreaFilters::setMonitored(const ua::NodeId& notifier, bool isMonitored) {
    if (!isMonitored) {
        monitored_.erase(notifier);
        close(notifier);
    } else if (monitored_.insert(notifier).second && context_.connection.isUp() &&
               filtered_.size() < mostSubscriptions()) {
        open(notifier);
    }
}

// A simple event can be placed only by a filter that was there before it. So a few are made in
// advance where they may be needed, and all once they are.
std::size_t AreaFilters::mostSubscriptions() const {
    constexpr std::size_t inAdvance = 16;
    const Model& model = context_.model;
    if (!model.areas.isKnown()) {
        return 0;
    }
    if (model.sources.need() == SourceTable::Need::Placement) {
        return monitored_.size();
    }
    return model.sources.need() == SourceTable::Need::Confirmation ||
                   !model.types.doMostNameAreas(model.catalog)
               ? inAdvance
               : 0;
}

void AreaFilters::review(bool hasTreeChanged) {
    const std::size_t most = mostSubscriptions();
    std::vector<ua::NodeId> outdated;
    std::size_t refused = 0;
    for (const auto& [notifier, filtered] : filtered_) {
        refused += filtered.refusedAt ? 1 : 0;
        if (most == 0 ||
            (filtered.refusedAt &&
             context_.now() - *filtered.refusedAt > std::chrono::seconds{10}) ||
            (hasTreeChanged && filtered.filters != context_.model.areas.filtersFor(notifier))) {
            outdated.push_back(notifier);
        }
    }
    for (const auto& notifier : outdated) {
        close(notifier);
    }
    for (auto next = monitored_.begin(); next != monitored_.end() && filtered_.size() < most;
         ++next) {
        if (!filtered_.contains(*next)) {
            open(*next);
        }
    }
    const bool isIncomplete =
        refused > 0 && context_.model.sources.need() == SourceTable::Need::Placement;
    context_.health.warn(
        "filters", isIncomplete ? base::format("the server refuses a subscription for {} monitored "
                                               "areas or sources, so they may lack events",
                                               refused)
                                : "");
}

void AreaFilters::open(const ua::NodeId& notifier) {
    Filtered& filtered = filtered_[notifier];
    filtered.filters = context_.model.areas.filtersFor(notifier);
    filtered.sightings = std::make_shared<Sightings>();
    if (filtered.filters.empty()) {
        return;
    }
    const ae::Subscription::Sink sink = [sightings = filtered.sightings,
                                         executor = context_.host.executor(),
                                         wake = filtered.lifetime.guard([this] { collectSoon(); })](
                                            const ae::Notification& notification) {
        if (sightings->add(notification)) {
            executor->post(wake);
        }
    };
    context_.connection.ask(
        Lane::AreaFilters,
        [id = filtered.id, filters = filtered.filters, sink](Session& session) {
            const auto subscription = session.subscribe(id, {.active = false});
            for (const auto& filter : filters) {
                auto result = classic::Result::Fail;
                tolerateRefusal([&] { result = subscription->setFilter(filter); });
                if (result == classic::Result::Ok) {
                    subscription->setSink(sink);
                    subscription->setState({});
                    return true;
                }
            }
            session.release(id);
            return false;
        },
        filtered.lifetime.guard([this, &filtered](const classic::Outcome<bool>& opened) {
            filtered.isOpen = opened.value.value_or(false);
            if (filtered.isOpen) {
                refresh(filtered);
            } else {
                filtered.refusedAt = context_.now();
            }
            changed_(false);
        }));
}

void AreaFilters::close(const ua::NodeId& notifier) {
    if (const auto closed = filtered_.extract(notifier)) {
        context_.connection.run(Lane::AreaFilters, [id = closed.mapped().id](Session& session) {
            session.release(id);
        });
    }
}

void AreaFilters::refresh() {
    review();
    for (auto& entry : filtered_) {
        if (entry.second.isOpen) {
            refresh(entry.second);
        }
    }
}

void AreaFilters::refresh(Filtered& filtered) {
    const SourceTable& sources = context_.model.sources;
    if (sources.need() == SourceTable::Need::Nothing ||
        std::exchange(filtered.refreshedAt, sources.unsureCount()) == sources.unsureCount()) {
        return;
    }
    filtered.isRefreshing = true;
    context_.connection.run(
        Lane::AreaFilters,
        [id = filtered.id](Session& session) { session.subscription(id)->refresh(); },
        filtered.lifetime.guard([this, &filtered](const classic::Failure& failure) {
            if (failure) {
                filtered.isRefreshing = false;
                filtered.refreshedAt.reset();
                changed_(false);
            }
        }));
}

void AreaFilters::onLinkDown() {
    collect();
    filtered_.clear();
}

bool AreaFilters::isPending(const ua::NodeId& notifier) const {
    const auto found = filtered_.find(notifier);
    if (found == filtered_.end()) {
        return false;
    }
    const Filtered& filtered = found->second;
    return filtered.isRefreshing ||
           (!filtered.isOpen && !filtered.refusedAt && !filtered.filters.empty());
}

// Placing looks at every source, so it is done for many callbacks at once.
void AreaFilters::collectSoon() {
    if (!soon_.isRunning()) {
        soon_.start(base::Millis{20}, [this] { collect(); });
    }
}

void AreaFilters::collect() {
    bool hasPlaced = false;
    for (auto& [notifier, filtered] : filtered_) {
        const Sightings::Taken taken = filtered.sightings->take();
        for (const auto& source : taken.sources) {
            hasPlaced |= context_.model.sources.noteFiltered(source, notifier);
        }
        filtered.isRefreshing &= !taken.endsRefresh;
    }
    if (hasPlaced) {
        context_.model.sources.placeAll();
    }
    changed_(hasPlaced);
}

}  // namespace opcbridge::ae_wrapper
