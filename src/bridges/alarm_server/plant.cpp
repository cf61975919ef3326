#include "bridges/alarm_server/plant.hpp"

#include <algorithm>

namespace opcbridge::alarm_server {
namespace {

template <typename Map>
auto* valueAt(Map& map, std::string_view path) {
    const auto found = map.find(path);
    return found == map.end() ? nullptr : &found->second;
}

}  // namespace

Plant::Plant(ua::NamespaceIndex ns) : ns_(ns) {
    Area& root = areas_["/"] = {ua::NodeId(ns, "/"), "Alarms"};
    root.ofEvents = std::make_shared<stream::Areas>(stream::Areas{{}, {root.id}});
}

Alarm& Plant::add(alarms::Shared<alarms::Definition> definition, alarms::Inputs inputs) {
    const std::string path = alarms::pathOf(*definition);
    const Source& source = addSource(std::string_view(path).substr(0, path.rfind(':')), definition);
    const auto identity = std::make_shared<const AlarmIdentity>(
        AlarmIdentity{std::move(definition), ua::NodeId(ns_, path), source.id});
    return alarms_.try_emplace(identity->id.text(), identity, inputs, source).first->second;
}

const Source& Plant::addSource(std::string_view path,
                               const alarms::Shared<alarms::Definition>& definition) {
    if (const Source* const known = source(path)) {
        return *known;
    }
    Area& area = addArea(path.substr(0, path.find(':')), definition->area);
    const auto id = std::make_shared<const ua::NodeId>(ns_, path);
    return area.sources.try_emplace(id->text(), Source{id, definition, &area}).first->second;
}

Area& Plant::addArea(std::string_view path, std::string_view names) {
    if (Area* const known = valueAt(areas_, path)) {
        return *known;
    }
    const auto slash = names.rfind('/');
    Area& parent = slash == std::string_view::npos
                       ? areas_.begin()->second
                       : addArea(path.substr(0, path.rfind('/')), names.substr(0, slash));
    Area& added = areas_[std::string(path)];
    added = {ua::NodeId(ns_, path), std::string(names.substr(slash + 1)), &parent};
    stream::Areas ofEvents{{std::string(names)}, parent.ofEvents->notifiers};
    ofEvents.notifiers.push_back(added.id);
    added.ofEvents = std::make_shared<stream::Areas>(std::move(ofEvents));
    parent.areas.emplace(added.id.text(), &added);
    return added;
}

const Area* Plant::area(std::string_view path) const {
    return valueAt(areas_, path);
}

const Source* Plant::source(std::string_view path) const {
    const Area* const holder = area(path.substr(0, path.find(':')));
    return holder != nullptr ? valueAt(holder->sources, path) : nullptr;
}

Alarm* Plant::alarm(std::string_view path) {
    return valueAt(alarms_, path);
}

std::vector<const Alarm*> Plant::alarmsOf(const Source& source) const {
    const std::string prefix = std::string(source.id->text()) + ':';
    std::vector<const Alarm*> found;
    for (auto each = alarms_.lower_bound(prefix);
         each != alarms_.end() && each->first.starts_with(prefix); ++each) {
        found.push_back(&each->second);
    }
    return found;
}

NodePath::NodePath(std::string_view identifier) : owner(identifier) {
    if (std::count(identifier.begin(), identifier.end(), ':') == 3) {
        owner = identifier.substr(0, identifier.rfind(':'));
        member = identifier.substr(owner.size() + 1);
    }
}

ua::NodeId memberId(const ua::NodeId& alarm, std::string_view member) {
    return {alarm.ns(), std::string(alarm.text()).append(":").append(member)};
}

}  // namespace opcbridge::alarm_server
