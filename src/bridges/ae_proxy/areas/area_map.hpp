#pragma once

#include <unordered_map>
#include <unordered_set>

#include "base/text.hpp"
#include "bridges/ae_proxy/settings.hpp"
#include "bridges/ae_proxy/upstream/browsing.hpp"
#include "classic/ae/backend.hpp"

namespace opcbridge::ae_proxy {

struct BrowsedCondition {
    ua::NodeId id;
    ua::NodeId type;
    std::string name;
    std::string sourceName;  ///< Empty if the server does not tell.
};

struct MappedNode {
    ua::QualifiedName name;  ///< As ua::readableText() gives it.
    Nodes areas;
    Nodes sources;
    std::vector<BrowsedCondition> conditions;
};

struct AreaMatch {
    std::string path;
    ua::NodeId node;
};

/// The areas and sources below the Server object at one moment (D.3.7), by their qualified names
/// (D.3.8). Sibling areas with the same BrowseName have one path, and so are one area.
class AreaMap {
public:
    using NodeMap = std::unordered_map<ua::NodeId, MappedNode>;

    /// It blocks, and throws if the link fails. `extraRoots` become areas of the root.
    static AreaMap browse(ua::Client& client, const Nodes& extraRoots, bool withConditions);

    explicit AreaMap(NodeMap nodes);

    /// Empty if there is no such area. The root's path is empty.
    [[nodiscard]] Nodes find(const std::string& path) const;
    [[nodiscard]] std::vector<ae::Element> children(const std::string& path,
                                                    ae::ElementKind kind) const;

    /// An entry of an area filter: a path, or a pattern for whole paths.
    [[nodiscard]] std::vector<AreaMatch> match(const std::string& entry) const;

    /// The areas themselves, and all areas and sources in them.
    [[nodiscard]] Nodes below(const Nodes& areas) const;

    /// By NodeId, or by the name in a BrowseName that no other node has.
    [[nodiscard]] Nodes sourcesNamed(const std::string& name) const;

    /// By SourceName or, for those without one, as sourcesNamed() finds their node.
    [[nodiscard]] std::vector<BrowsedCondition> conditionsFrom(const std::string& source) const;

    [[nodiscard]] const NodeMap& nodes() const { return nodes_; }
    [[nodiscard]] bool hasConditionNamed(const std::string& name) const {
        return conditionNames_.contains(name);
    }

private:
    using NodeSet = std::unordered_set<ua::NodeId>;

    /// `trail` gets each area on the way. One that leads back to itself is not its own child.
    Nodes walk(const std::string& path, NodeSet& trail) const;

    NodeMap nodes_;
    base::TextMap<Nodes> byName_;
    base::TextMap<std::vector<BrowsedCondition>> bySourceName_;
    std::unordered_set<std::string> conditionNames_;
};

}  // namespace opcbridge::ae_proxy
