#pragma once

#include "bridges/ae_proxy/areas/area_map.hpp"
#include "stream/site_stream.hpp"

namespace opcbridge::ae_proxy {

/// The areas that hold each source that can be browsed, by names such as "Plant/Boilers". A UA
/// event does not name its areas, and the site's stream wants them.
class SourceAreas {
public:
    SourceAreas() = default;
    explicit SourceAreas(std::shared_ptr<const AreaMap> map);

    /// By its SourceNode or, failing that, by a BrowseName that is unique. Null for a source at the
    /// root, and for one that cannot be browsed.
    [[nodiscard]] stream::AreasPtr of(const ua::NodeId& node, const std::string& name) const;
    [[nodiscard]] bool has(const ua::NodeId& node) const { return byNode_.contains(node); }

private:
    std::shared_ptr<const AreaMap> map_;
    std::unordered_map<ua::NodeId, stream::AreasPtr> byNode_;
};

}  // namespace opcbridge::ae_proxy
