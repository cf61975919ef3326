#include "bridges/ae_proxy/areas/area_map.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"
#include "classic/wildcard.hpp"
#include "mapping/relative_path.hpp"

namespace opcbridge::ae_proxy {
namespace {

// Areas may have several parents, so there can be far more paths than nodes.
constexpr std::size_t mostPaths = 200'000;
constexpr std::size_t deepestArea = 64;

struct Child {
    ua::QualifiedName name;
    std::string qualifiedName;
};

/// A name bears its namespace index, and then its NodeId, only where a sibling's would be the same.
std::vector<ae::Element> withUniqueNames(const std::vector<Child>& children) {
    base::TextMap<int> plain;
    std::map<ua::QualifiedName, int> full;
    for (const auto& child : children) {
        ++plain[child.name.name];
        ++full[child.name];
    }
    std::vector<ae::Element> elements;
    elements.reserve(children.size());
    for (const auto& [name, qualifiedName] : children) {
        elements.push_back({full[name] > 1 ? base::format("{} ({})", name.name, qualifiedName)
                            : plain[name.name] > 1 ? base::format("{}:{}", name.ns, name.name)
                                                   : name.name,
                            qualifiedName});
    }
    return elements;
}

class PatternWalk {
public:
    PatternWalk(const AreaMap::NodeMap& nodes, const std::string& pattern)
        : nodes_(nodes), pattern_(classic::wildcard(pattern)) {}

    void visit(const ua::NodeId& area, const std::string& path) {
        if (trail_.size() >= deepestArea || ++visited_ > mostPaths || !trail_.insert(area).second) {
            return;
        }
        if (!path.empty() && pattern_.matches(path)) {
            matches.push_back({path, area});
        }
        for (const auto& child : nodes_.at(area).areas) {
            visit(child, path + mapping::toPathElement(nodes_.at(child).name));
        }
        trail_.erase(area);
    }

    std::vector<AreaMatch> matches;

private:
    const AreaMap::NodeMap& nodes_;
    base::Pattern pattern_;
    std::unordered_set<ua::NodeId> trail_;
    std::size_t visited_ = 0;
};

}  // namespace

AreaMap::AreaMap(NodeMap nodes) : nodes_(std::move(nodes)) {
    nodes_.try_emplace(ua::NodeId(UA_NS0ID_SERVER));
    for (const auto& [id, node] : nodes_) {
        byName_[node.name.name].push_back(id);
        for (const auto& condition : node.conditions) {
            conditionNames_.insert(condition.name);
            if (!condition.sourceName.empty()) {
                bySourceName_[condition.sourceName].push_back(condition);
            }
        }
    }
}

Nodes AreaMap::walk(const std::string& path, NodeSet& trail) const {
    const auto names = mapping::parseRelativePath(path);
    if (!names) {
        return {};
    }
    Nodes level{ua::NodeId(UA_NS0ID_SERVER)};
    for (const auto& name : *names) {
        trail.insert(level.begin(), level.end());
        std::set<ua::NodeId> exact;
        std::set<ua::NodeId> alike;
        for (const auto& parent : level) {
            for (const auto& child : nodes_.at(parent).areas) {
                const auto& actual = nodes_.at(child).name;
                if (!trail.contains(child) && actual.ns == name.ns &&
                    base::equalsIgnoringCase(actual.name, name.name)) {
                    (actual.name == name.name ? exact : alike).insert(child);
                }
            }
        }
        const auto& found = exact.empty() ? alike : exact;
        level.assign(found.begin(), found.end());
    }
    trail.insert(level.begin(), level.end());
    return level;
}

Nodes AreaMap::find(const std::string& path) const {
    NodeSet trail;
    return walk(path, trail);
}

std::vector<ae::Element> AreaMap::children(const std::string& path, ae::ElementKind kind) const {
    const bool wantsAreas = kind == ae::ElementKind::Area;
    NodeSet trail;
    std::vector<Child> children;
    std::unordered_set<std::string> listed;
    for (const auto& parent : walk(path, trail)) {
        for (const auto& id : wantsAreas ? nodes_.at(parent).areas : nodes_.at(parent).sources) {
            const auto& name = nodes_.at(id).name;
            auto qualified = wantsAreas ? path + mapping::toPathElement(name) : id.toString();
            if (!(wantsAreas && trail.contains(id)) && listed.insert(qualified).second) {
                children.push_back({name, std::move(qualified)});
            }
        }
    }
    return withUniqueNames(children);
}

std::vector<AreaMatch> AreaMap::match(const std::string& entry) const {
    std::vector<AreaMatch> matches;
    for (auto& node : entry.empty() ? Nodes{} : find(entry)) {
        matches.push_back({entry, std::move(node)});
    }
    if (!matches.empty() || !classic::hasWildcard(entry)) {
        return matches;
    }
    PatternWalk walk(nodes_, entry);
    walk.visit(ua::NodeId(UA_NS0ID_SERVER), "");
    return std::move(walk.matches);
}

Nodes AreaMap::below(const Nodes& areas) const {
    Nodes found = areas;
    NodeSet seen(areas.begin(), areas.end());
    for (std::size_t i = 0; i < found.size(); ++i) {
        const MappedNode& node = nodes_.at(found[i]);
        for (const Nodes* const children : {&node.areas, &node.sources}) {
            for (const auto& child : *children) {
                if (seen.insert(child).second) {
                    found.push_back(child);
                }
            }
        }
    }
    return found;
}

Nodes AreaMap::sourcesNamed(const std::string& name) const {
    if (const auto id = ua::NodeId::parse(name); id && nodes_.contains(*id)) {
        return {*id};
    }
    const auto found = byName_.find(name);
    return name.empty() || found == byName_.end() || found->second.size() > 1 ? Nodes{}
                                                                              : found->second;
}

std::vector<BrowsedCondition> AreaMap::conditionsFrom(const std::string& source) const {
    const auto named = bySourceName_.find(source);
    auto found = named == bySourceName_.end() ? std::vector<BrowsedCondition>() : named->second;
    for (const auto& node : sourcesNamed(source)) {
        const auto& conditions = nodes_.at(node).conditions;
        std::copy_if(conditions.begin(), conditions.end(), std::back_inserter(found),
                     [](const BrowsedCondition& each) { return each.sourceName.empty(); });
    }
    return found;
}

}  // namespace opcbridge::ae_proxy
