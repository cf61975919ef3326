#include "bridges/ae_proxy/areas/proxy_scope.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "bridges/ae_proxy/areas/area_pattern.hpp"
#include "classic/wildcard.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostAreasInAFilter = 10'000;

// Each area in use costs the server an item, and a copy of each event and each refresh.
constexpr std::size_t mostNestedAreas = 100;

using AreaPaths = std::multimap<ua::NodeId, std::string>;

/// An area's item reports the events of its sub-areas too.
void eraseSubAreas(AreaPaths& matches) {
    std::unordered_set<std::string> paths;
    for (const auto& match : matches) {
        paths.insert(match.second);
    }
    std::erase_if(matches, [&](const auto& match) {
        std::string above;
        for (const auto& element : splitAreaPath(match.second)) {
            if (paths.contains(above)) {
                return true;
            }
            above += "/" + element;
        }
        return false;
    });
}

AreaPaths matchAll(const AreaMap& map, const std::vector<std::string>& entries) {
    AreaPaths matches;
    bool isLarge = false;
    for (const auto& entry : entries) {
        for (auto& match : map.match(entry)) {
            matches.emplace(std::move(match.node), std::move(match.path));
        }
        isLarge = isLarge || matches.size() > mostNestedAreas;
        if (matches.size() > 2 * mostAreasInAFilter || (isLarge && &entry == &entries.back())) {
            eraseSubAreas(matches);
            if (matches.size() > mostAreasInAFilter) {
                throw classic::Error(
                    classic::Result::Fail,
                    {base::format("an area filter matches more than {} areas", mostAreasInAFilter),
                     "Name an area above them instead."});
            }
        }
    }
    return matches;
}

bool hasEveryLiteral(const AreaCache::View& view, const std::vector<std::string>& entries) {
    return std::all_of(entries.begin(), entries.end(), [&](const std::string& entry) {
        const bool isPlausible = !view.isCurrent && entry.starts_with('/');
        return classic::hasWildcard(entry) || isPlausible || !view.map->match(entry).empty();
    });
}

}  // namespace

std::shared_ptr<ProxyScope> ProxyScope::make(const std::shared_ptr<Upstream>& upstream,
                                             const std::vector<std::string>& areas,
                                             const std::vector<std::string>& sources) {
    auto scope = std::make_shared<ProxyScope>(upstream, areas, sources);
    if (areas.empty()) {
        return scope;
    }
    auto view = upstream->areas().view();
    if (!hasEveryLiteral(view, areas) &&
        !hasEveryLiteral(view = upstream->areas().freshView(), areas)) {
        throw classic::Error(classic::Result::InvalidArgument);
    }
    for (const auto& outcome : scope->cover(view, !view.isCurrent)) {
        if (ua::isBad(outcome.status) && outcome.status != ua::noLink) {
            throw classic::Error(
                classic::Result::Fail,
                {"the UA server will not monitor an area: " + ua::statusName(outcome.status), ""});
        }
    }
    upstream->follow(scope);
    return scope;
}

ProxyScope::~ProxyScope() {
    if (!coverage_->held.empty()) {
        upstream_->releaseAreas(coverage_->handles());
    }
}

void ProxyScope::update() {
    if (const auto view = upstream_->areas().view(); view.isCurrent) {
        cover(view, true);
    }
}

std::vector<ua::ItemOutcome> ProxyScope::cover(const AreaCache::View& view, bool announce) {
    const AreaMap& map = *view.map;
    const auto matches = matchAll(map, entries_);
    const auto outcomes = std::make_shared<std::vector<ua::ItemOutcome>>();
    const auto answered = std::make_shared<base::Signal>();
    // The reply is dropped without a call if the client stops.
    std::shared_ptr<void> untilAnswered(nullptr, [answered](void*) { answered->raise(); });
    upstream_->withEvents([&](EventSubscription& events) {
        const auto before = coverage();
        Nodes nodes;
        for (const auto& match : matches) {
            nodes.push_back(match.first);
        }
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        auto next = std::make_shared<Coverage>();
        AreaHandles unwanted;
        for (const auto& [node, handle] : before->held) {
            // After a restart, its NodeId may be another area's.
            const bool isObsolete =
                map.nodes().contains(node) || before->held.size() > mostAreasInAFilter;
            if (!matches.contains(node) && isObsolete &&
                !events.synchronizer().isRefreshPending()) {
                unwanted.push_back(handle);
            } else {
                const auto paths = before->pathsOf(handle);
                next->held[node] = handle;
                next->paths.insert(paths.first, paths.second);
            }
        }
        std::erase_if(nodes, [&](const ua::NodeId& node) { return next->held.contains(node); });
        const auto added = events.acquireAreas(
            nodes, announce,
            [outcomes, held = std::move(untilAnswered)](auto all) { *outcomes = std::move(all); });
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            next->held[nodes[i]] = added[i];
        }
        for (const auto& match : matches) {
            next->paths.emplace(next->held.at(match.first), match.second);
        }
        next->isLookedUp = before->isLookedUp || view.isCurrent || !matches.empty();
        events.releaseAreas(unwanted);
        const std::lock_guard lock(mutex_);
        coverage_ = std::move(next);
    });
    while (!upstream_->client().waitFor(*answered, std::chrono::hours{1})) {
    }
    return *outcomes;
}

bool ProxyScope::covers(const ae::Record& published) {
    const auto& record = static_cast<const ProxyRecord&>(published);
    if (record.onlyFor != nullptr) {
        return record.onlyFor == this;
    }
    if (record.event.category == serverErrorCategory) {
        return record.areas.empty() || coverage()->hasAnyOf(record.areas);
    }
    if (entries_.empty()) {
        return !record.isRepeat && sources_.passes(record);
    }
    const auto areas = coverage();
    return areas->hasAnyOf(record.areas) && !areas->hasAnyOf(record.earlierAreas) &&
           sources_.passes(record);
}

std::vector<ae::RecordPtr> ProxyScope::retained() {
    if (!entries_.empty() && !coverage()->isLookedUp) {
        update();
    }
    upstream_->awaitSettled();
    const auto map = upstream_->areas().lastMap();
    return upstream_->withEvents([&](EventSubscription& events) {
        const auto areas = coverage();
        const Synchronizer& synchronizer = events.synchronizer();
        // An alarm that turns out to be in these areas later is one that the client lacks.
        events.notifiers().announce(areas->handles());
        placeByBrowsing(events.conditions(), *map, synchronizer.cannotRefresh());
        auto records = retainedIn(events.conditions());
        const bool hasAreas =
            entries_.empty() ||
            (areas->isLookedUp &&
             (synchronizer.cannotRefresh() || events.notifiers().areRefreshed(areas->handles())));
        const bool hadFailed =
            std::exchange(hasRefreshFailed_, !synchronizer.hasList() || !hasAreas);
        if (!hasRefreshFailed_) {
            return records;
        }
        // A client drops each alarm that a refresh leaves out, and may never ask again.
        if (!hadFailed) {
            sendAsEvents(std::move(records), events.subscribers());
        }
        throw classic::Error(classic::Result::Fail, {"the UA server has not listed its alarms yet",
                                                     "They will follow as events."});
    });
}

std::vector<ae::RecordPtr> ProxyScope::retainedIn(const ConditionIndex& conditions) {
    std::vector<ae::RecordPtr> records;
    for (const auto& [key, condition] : conditions.all()) {
        if (!condition->retained) {
            continue;
        }
        auto record = condition->latest;
        if (!entries_.empty() && record->areas != condition->areas) {
            auto located = std::make_shared<ProxyRecord>(*record);
            located->areas = condition->areas;
            record = std::move(located);
        }
        if (covers(*record)) {
            records.push_back(std::move(record));
        }
    }
    return records;
}

void ProxyScope::sendAsEvents(std::vector<ae::RecordPtr> records,
                              ae::Subscribers& subscribers) const {
    for (auto& record : records) {
        auto copy = std::make_shared<ProxyRecord>(static_cast<const ProxyRecord&>(*record));
        copy->onlyFor = this;
        copy->isBulk = true;
        record = std::move(copy);
    }
    subscribers.publish(records);
}

// An area's item tells an earlier alarm only in a refresh, and only if the server retains it.
void ProxyScope::placeByBrowsing(ConditionIndex& conditions, const AreaMap& map, bool all) const {
    const auto needsPlace = [all](const Condition& each) { return all || each.unlistedSince; };
    if (entries_.empty() ||
        std::none_of(conditions.all().begin(), conditions.all().end(),
                     [&](const auto& entry) { return needsPlace(*entry.second); })) {
        return;
    }
    const auto areas = coverage();
    for (const auto& [area, handle] : areas->held) {
        for (const auto& node : map.nodes().contains(area) ? map.below({area}) : Nodes()) {
            for (Condition* const condition : conditions.ofSource(node)) {
                if (needsPlace(*condition) &&
                    std::count(condition->areas.begin(), condition->areas.end(), handle) == 0) {
                    condition->areas.push_back(handle);
                }
            }
        }
    }
}

classic::Value ProxyScope::attribute(const ae::Record& record, ae::AttributeId id) const {
    // The shared rules make notices of their own, which are plain records.
    const auto* const ours =
        id == areasAttribute ? dynamic_cast<const ProxyRecord*>(&record) : nullptr;
    if (ours == nullptr || entries_.empty()) {
        return record.attribute(id);
    }
    std::set<std::string> paths;
    const auto areas = coverage();
    for (const auto area : ours->areas) {
        const auto [first, last] = areas->pathsOf(area);
        std::for_each(first, last, [&](const auto& entry) { paths.insert(entry.second); });
    }
    return paths.empty() ? record.attribute(id)
                         : classic::Array(classic::VarType::String, {paths.begin(), paths.end()});
}

std::shared_ptr<const ProxyScope::Coverage> ProxyScope::coverage() const {
    const std::lock_guard lock(mutex_);
    return coverage_;
}

AreaHandles ProxyScope::Coverage::handles() const {
    AreaHandles all;
    for (const auto& entry : held) {
        all.push_back(entry.second);
    }
    return all;
}

bool ProxyScope::Coverage::hasAnyOf(const AreaHandles& areas) const {
    return std::any_of(areas.begin(), areas.end(), [this](auto area) {
        const auto first = paths.lower_bound({area, ""});
        return first != paths.end() && first->first == area;
    });
}

}  // namespace opcbridge::ae_proxy
