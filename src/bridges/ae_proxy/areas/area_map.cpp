#include "bridges/ae_proxy/areas/area_map.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/format.hpp"
#include "bridges/ae_proxy/areas/area_pattern.hpp"
#include "classic/wildcard.hpp"
#include "mapping/relative_path.hpp"
#include "ua/types/text.hpp"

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

/// Letter for letter if any is, else in any case. A name without a namespace index fits any, unless
/// namespace zero has it.
Nodes childrenNamed(const AreaMap::NodeMap& nodes, const Nodes& parents,
                    const ua::QualifiedName& name, const std::unordered_set<ua::NodeId>& trail) {
    std::map<int, std::set<ua::NodeId>> byDistance;
    for (const auto& parent : parents) {
        for (const auto& child : nodes.at(parent).areas) {
            const auto& actual = nodes.at(child).name;
            if (!trail.contains(child) && (actual.ns == name.ns || name.ns == 0) &&
                base::equalsIgnoringCase(actual.name, name.name)) {
                byDistance[(actual.ns == name.ns ? 0 : 2) + (actual.name == name.name ? 0 : 1)]
                    .insert(child);
            }
        }
    }
    return byDistance.empty()
               ? Nodes()
               : Nodes(byDistance.begin()->second.begin(), byDistance.begin()->second.end());
}

/// Finds the areas that a filter entry matches, below those that its first elements name.
class PatternWalk {
public:
    PatternWalk(const AreaMap::NodeMap& nodes, const std::string& entry)
        : nodes_(nodes), elements_(splitAreaPath(entry)) {}

    /// An element that names an area is taken literally, whatever characters it has.
    void descend(const ua::NodeId& area, const std::string& path, std::size_t depth) {
        if (depth == elements_.size()) {
            return matches.push_back({path, area});
        }
        if (!enter(area)) {
            return;
        }
        const auto name = mapping::parseRelativePath("/" + elements_[depth]);
        const Nodes named = name ? childrenNamed(nodes_, {area}, name->front(), trail_) : Nodes();
        for (const auto& child : named) {
            descend(child, path + mapping::toPathElement(nodes_.at(child).name), depth + 1);
        }
        if (named.empty()) {
            matchBelow(area, path, AreaPattern(std::span(elements_).subspan(depth)));
        }
        trail_.erase(area);
    }

    std::vector<AreaMatch> matches;

private:
    bool enter(const ua::NodeId& area) {
        return trail_.size() < deepestArea && ++visited_ <= mostPaths && trail_.insert(area).second;
    }

    void matchBelow(const ua::NodeId& area, const std::string& path, const AreaPattern& pattern) {
        for (const auto& child : nodes_.at(area).areas) {
            if (!enter(child)) {
                continue;
            }
            const auto childPath =
                path + mapping::toPathElement(names_.emplace_back(nodes_.at(child).name));
            if (pattern.matches(names_)) {
                matches.push_back({childPath, child});
            }
            matchBelow(child, childPath, pattern);
            names_.pop_back();
            trail_.erase(child);
        }
    }

    const AreaMap::NodeMap& nodes_;
    std::vector<std::string> elements_;
    std::vector<ua::QualifiedName> names_;  ///< Of the areas below the literal part.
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
        level = childrenNamed(nodes_, level, name, trail);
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
            auto qualified = wantsAreas ? path + mapping::toPathElement(name) : ua::printableId(id);
            if (!(wantsAreas && trail.contains(id)) && listed.insert(qualified).second) {
                children.push_back({name, std::move(qualified)});
            }
        }
    }
    return withUniqueNames(children);
}

std::vector<AreaMatch> AreaMap::match(const std::string& entry) const {
    if (!entry.starts_with('/') && !classic::hasWildcard(entry)) {
        return {};
    }
    PatternWalk walk(nodes_, entry);
    walk.descend(ua::NodeId(UA_NS0ID_SERVER), "", 0);
    // That star may also match nothing.
    if (entry.starts_with("*/")) {
        walk.descend(ua::NodeId(UA_NS0ID_SERVER), "", 1);
    }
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
