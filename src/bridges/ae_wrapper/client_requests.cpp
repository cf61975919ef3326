#include "bridges/ae_wrapper/client_requests.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// Removes and returns the entries for which `isDue` holds.
template <typename Entry, typename IsDue>
std::vector<Entry> takeIf(std::vector<Entry>& entries, IsDue isDue) {
    const auto rest = std::stable_partition(entries.begin(), entries.end(), isDue);
    std::vector<Entry> taken(std::make_move_iterator(entries.begin()),
                             std::make_move_iterator(rest));
    entries.erase(entries.begin(), rest);
    return taken;
}

}  // namespace

// Both wait for the end of the request, which may hold a thousand more.
void ClientRequests::addItem(const ua::NodeId& notifier, base::Task ready) {
    items_.push_back({notifier, std::move(ready), context_.now()});
    again_.start({}, [this] { review(); });
}

void ClientRequests::addRefresh(const ua::NodeId& notifier,
                                ua::Reply<std::vector<ua::EventPtr>> reply) {
    refreshes_.push_back({notifier, std::move(reply)});
    again_.start({}, [this] { review(); });
}

void ClientRequests::setFlow(Flow flow) {
    if (std::exchange(flow_, flow) == flow) {
        return;
    }
    again_.start({}, [this] { review(); });
}

void ClientRequests::onRefreshed() {
    if (std::exchange(owesRefreshRequired_, false)) {
        context_.host.events().requireRefresh(context_.model.areas.root().ns());
    }
    answerFromTable();
}

void ClientRequests::answerFromTable() {
    for (Refresh& refresh : refreshes_) {
        refresh.refreshed = refresh.refreshed.value_or(context_.now());
    }
    review();
}

void ClientRequests::review() {
    answerItems();
    answerRefreshes();
    if (!items_.empty() || !refreshes_.empty()) {
        again_.start(base::Millis{50}, [this] { review(); });
    }
}

void ClientRequests::answerItems() {
    constexpr base::Millis longestWait{500};
    const auto due = takeIf(items_, [&](const Item& item) {
        return flow_ == Flow::None || context_.now() - item.since >= longestWait ||
               (flow_ == Flow::Flowing && !filters_.isPending(item.notifier));
    });
    owesRefreshRequired_ |= !due.empty() && flow_ != Flow::Flowing;
    // Posted, since answering a client may delete its item.
    for (const Item& item : due) {
        context_.host.executor()->post(item.ready);
    }
}

bool ClientRequests::isBeingPlaced(const ua::NodeId& notifier) const {
    const Model& model = context_.model;
    if (notifier == model.areas.root()) {
        return false;
    }
    if (model.areas.isKnown()) {
        return filters_.isPending(notifier);
    }
    return !model.areas.isGuessing() || model.sources.need() == SourceTable::Need::Placement;
}

void ClientRequests::answerRefreshes() {
    const auto due = takeIf(refreshes_, [&](const Refresh& refresh) {
        return flow_ == Flow::None || (refresh.refreshed && (!isBeingPlaced(refresh.notifier) ||
                                                             context_.now() - *refresh.refreshed >=
                                                                 context_.options().timeout));
    });
    if (due.empty()) {
        return;
    }
    std::vector<ua::NodeId> notifiers;
    notifiers.reserve(due.size());
    for (const Refresh& refresh : due) {
        notifiers.push_back(refresh.notifier);
    }
    const auto lists = router_.listsFor(notifiers);
    for (const Refresh& refresh : due) {
        refresh.reply(lists.at(refresh.notifier));
    }
}

}  // namespace opcbridge::ae_wrapper
