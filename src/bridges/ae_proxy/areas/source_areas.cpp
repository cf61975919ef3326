#include "bridges/ae_proxy/areas/source_areas.hpp"

#include <map>

namespace opcbridge::ae_proxy {

// An area with several parents is named by the shortest way to it.
SourceAreas::SourceAreas(std::shared_ptr<const AreaMap> map) : map_(std::move(map)) {
    const ua::NodeId server(UA_NS0ID_SERVER);
    std::vector<std::pair<ua::NodeId, std::string>> areas{{server, ""}};
    std::unordered_set<ua::NodeId> seen{server};
    std::unordered_map<ua::NodeId, std::vector<std::string>> names;
    for (std::size_t i = 0; i < areas.size(); ++i) {
        const auto path = areas[i].second;
        const MappedNode& area = map_->nodes().at(areas[i].first);
        for (const auto& child : area.areas) {
            if (seen.insert(child).second) {
                areas.emplace_back(
                    child, (path.empty() ? "" : path + "/") + map_->nodes().at(child).name.name);
            }
        }
        for (const auto& source : area.sources) {
            if (auto& list = names[source]; i != 0) {
                list.push_back(path);
            }
        }
    }
    // An area may be a source too.
    for (const auto& [node, path] : areas) {
        names.try_emplace(node, path.empty() ? std::vector<std::string>() : std::vector{path});
    }
    std::map<std::vector<std::string>, stream::AreasPtr> shared{{{}, nullptr}};
    for (const auto& [node, list] : names) {
        const auto [entry, isNew] = shared.try_emplace(list);
        if (isNew) {
            entry->second = std::make_shared<stream::Areas>(stream::Areas{list});
        }
        byNode_[node] = entry->second;
    }
}

stream::AreasPtr SourceAreas::of(const ua::NodeId& node, const std::string& name) const {
    auto found = byNode_.find(node);
    if (map_ && (found == byNode_.end() || node.standard() == UA_NS0ID_SERVER)) {
        const Nodes named = map_->sourcesNamed(name);
        found = named.empty() ? byNode_.end() : byNode_.find(named.front());
    }
    return found == byNode_.end() ? nullptr : found->second;
}

}  // namespace opcbridge::ae_proxy
