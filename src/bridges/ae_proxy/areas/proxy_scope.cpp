#include "bridges/ae_proxy/areas/proxy_scope.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "classic/wildcard.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostAreasInAFilter = 10'000;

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
    for (const auto& outcome : scope->cover(*view.map, !view.isCurrent)) {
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
        cover(*view.map, true);
    }
}

std::vector<ua::ItemOutcome> ProxyScope::cover(const AreaMap& map, bool announce) {
    std::multimap<ua::NodeId, std::string> matches;
    for (const auto& entry : entries_) {
        for (auto& match : map.match(entry)) {
            matches.emplace(std::move(match.node), std::move(match.path));
        }
        if (matches.size() > mostAreasInAFilter) {
            throw classic::Error(
                classic::Result::Fail,
                {base::format("an area filter matches more than {} areas", mostAreasInAFilter),
                 "Name an area above them instead."});
        }
    }
    auto answer = std::make_shared<std::promise<std::vector<ua::ItemOutcome>>>();
    auto outcomes = answer->get_future();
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
            if (!matches.contains(node) && isObsolete && !events.isRefreshPending()) {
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
            [answer = std::move(answer)](auto all) { answer->set_value(std::move(all)); });
        for (std::size_t i = 0; i < nodes.size(); ++i) {
            next->held[nodes[i]] = added[i];
        }
        for (const auto& match : matches) {
            next->paths.emplace(next->held.at(match.first), match.second);
        }
        events.releaseAreas(unwanted);
        const std::lock_guard lock(mutex_);
        coverage_ = std::move(next);
    });
    return outcomes.get();
}

bool ProxyScope::covers(const ae::Record& published) {
    const auto& record = static_cast<const ProxyRecord&>(published);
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

std::vector<ae::RecordPtr> ProxyScope::standing() {
    upstream_->awaitSettled();
    return upstream_->withEvents([this](EventSubscription& events) {
        // An alarm that turns out to be in these areas later is one that this list lacks.
        events.announceAreas(coverage()->handles());
        std::vector<ae::RecordPtr> records;
        for (const auto& entry : events.conditions().all()) {
            const Condition& condition = *entry.second;
            if (!condition.retained) {
                continue;
            }
            auto record = condition.latest;
            if (!entries_.empty() && record->areas != condition.areas) {
                auto located = std::make_shared<ProxyRecord>(*record);
                located->areas = condition.areas;
                record = std::move(located);
            }
            if (covers(*record)) {
                records.push_back(std::move(record));
            }
        }
        return records;
    });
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
