#include "bridges/ae_proxy/upstream/notifiers.hpp"

#include <algorithm>

#include "base/log.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::uint32_t serverQueueSize = 1'000'000;

/// The next length to try, or 0. open62541 takes at most 64 select clauses.
std::size_t shorterThan(std::size_t length) {
    for (const std::size_t step :
         {std::size_t{64}, positionOf(Column::Count), positionOf(Column::EffectiveName),
          positionOf(Column::ConditionId)}) {
        if (step < length) {
            return step;
        }
    }
    return 0;
}

std::string namesOf(std::span<const ua::SelectedField> fields) {
    constexpr std::size_t mostNamed = 12;
    std::string names;
    for (const auto& field : fields.first(std::min(fields.size(), mostNamed))) {
        names += names.empty() ? "" : ", ";
        names += field.path.empty() ? "ConditionId" : field.path.front().name;
        for (std::size_t i = 1; i < field.path.size(); ++i) {
            names += "/" + field.path[i].name;
        }
    }
    return fields.size() > mostNamed
               ? base::format("{} and {} more", names, fields.size() - mostNamed)
               : names;
}

}  // namespace

Notifiers::Notifiers(ua::ClientSubscription& subscription, std::string name, Nodes roots)
    : subscription_(subscription),
      name_(std::move(name)),
      nextHandle_(static_cast<ua::ItemHandle>(roots.size())) {
    for (auto& node : roots) {
        roots_.push_back({std::move(node)});
    }
}

void Notifiers::select(const ua::SelectList& columns) {
    const bool areNew = std::exchange(columns_, columns) != columns;
    for (ua::ItemHandle root = 0; isRoot(root); ++root) {
        if (areNew || !roots_[root].hasAskedThisServer) {
            ask(root, columns_->size(), true);
        }
    }
}

void Notifiers::onNewServer() {
    for (Root& root : roots_) {
        root.hasAskedThisServer = false;
    }
}

void Notifiers::ask(ua::ItemHandle root, std::size_t length, bool mayShorten) {
    const auto columns = length == columns_->size()
                             ? columns_
                             : std::make_shared<std::vector<ua::SelectedField>>(
                                   columns_->begin(), columns_->begin() + length);
    ++roots_[root].asking;
    roots_[root].hasAskedThisServer = true;
    roots_[root].asked = length;
    subscription_.monitor(
        {{.handle = root,
          .node = roots_[root].node,
          .events = columns,
          .queueSize = serverQueueSize}},
        lifetime_.guard(
            [this, root, length, mayShorten](const std::vector<ua::ItemOutcome>& outcomes) {
                --roots_[root].asking;
                const ua::Status status = outcomes.front().status;
                const auto next = shorterThan(length);
                const auto have = ua::isBad(status) ? roots_[root].accepted : length;
                const bool isBest =
                    !ua::isBad(status) || (outcomes.front().isMonitored && next <= have);
                if (isBest && have < columns_->size()) {
                    log::warning("{}: the server refuses the full event filter, so events lack {}",
                                 name_, namesOf(std::span(*columns_).subspan(have)));
                } else if (!isBest && status != ua::noLink && mayShorten) {
                    // If no length will do, the filter is not the cause, and the retries use all of
                    // it.
                    ask(root, next == 0 ? columns_->size() : next, next != 0);
                }
            }));
}

void Notifiers::onOutcome(const ua::ItemOutcome& outcome) {
    if (!isRoot(outcome.handle)) {
        if (const auto area = areas_.find(outcome.handle); area != areas_.end()) {
            monitoredAreas_ -=
                ua::isBad(std::exchange(area->second.status, outcome.status)) ? 0 : 1;
            monitoredAreas_ += ua::isBad(outcome.status) ? 0 : 1;
        }
        return;
    }
    Root& root = roots_[outcome.handle];
    root.isMonitored = outcome.isMonitored;
    root.status = outcome.status;
    root.accepted = ua::isBad(outcome.status) ? root.accepted : root.asked;
    if (!root.isMonitored && root.asking == 0) {
        ask(outcome.handle, shorterThan(columns_->size()), true);
    }
}

std::vector<ua::ItemHandle> Notifiers::acquire(const Nodes& areas, std::uint64_t since,
                                               ua::ResultsReply<ua::ItemOutcome> reply) {
    std::vector<ua::ItemHandle> handles;
    std::vector<ua::ItemRequest> items;
    for (const auto& node : areas) {
        const auto [entry, isNew] = areaHandles_.try_emplace(node, nextHandle_);
        if (isNew) {
            areas_[nextHandle_] = {node, since};
            items.push_back({.handle = nextHandle_++,
                             .node = node,
                             .events = areaColumns_,
                             .queueSize = serverQueueSize});
        }
        Area& area = areas_[handles.emplace_back(entry->second)];
        ++area.users;
        area.since = std::min(area.since, since);
    }
    subscription_.monitor(std::move(items), std::move(reply));
    return handles;
}

void Notifiers::announce(const std::vector<ua::ItemHandle>& areas) {
    for (const auto handle : areas) {
        areas_.at(handle).since = 0;
    }
}

std::vector<ua::ItemHandle> Notifiers::release(const std::vector<ua::ItemHandle>& areas) {
    std::vector<ua::ItemHandle> unused;
    for (const auto handle : areas) {
        if (--areas_.at(handle).users == 0) {
            monitoredAreas_ -= ua::isBad(areas_.at(handle).status) ? 0 : 1;
            areaHandles_.erase(areas_.extract(handle).mapped().node);
            unused.push_back(handle);
        }
    }
    subscription_.remove(unused);
    return unused;
}

void Notifiers::beginRefresh() {
    for (auto& [handle, area] : areas_) {
        area.isInRefresh = !ua::isBad(area.status);
    }
}

void Notifiers::endRefresh() {
    for (auto& [handle, area] : areas_) {
        area.isRefreshed = area.isRefreshed || area.isInRefresh;
    }
}

bool Notifiers::areRefreshed(const std::vector<ua::ItemHandle>& areas) const {
    return std::all_of(areas.begin(), areas.end(), [this](ua::ItemHandle handle) {
        const Area& area = areas_.at(handle);
        return area.isRefreshed || (ua::isBad(area.status) && area.status != ua::noLink);
    });
}

std::size_t Notifiers::monitoredRoots() const {
    return std::count_if(roots_.begin(), roots_.end(),
                         [](const Root& root) { return root.isMonitored; });
}

bool Notifiers::isSelecting() const {
    return !columns_ || std::any_of(roots_.begin(), roots_.end(),
                                    [](const Root& root) { return root.asking > 0; });
}

std::optional<std::uint64_t> Notifiers::sinceOf(ua::ItemHandle area) const {
    const auto found = areas_.find(area);
    return found == areas_.end() ? std::nullopt : std::optional(found->second.since);
}

}  // namespace opcbridge::ae_proxy
