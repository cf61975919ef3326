#include "bridges/alarm_server/plant.hpp"

#include <algorithm>

namespace opcbridge::alarm_server {

Plant::Plant(ua::NamespaceIndex ns, std::deque<alarms::Definition> definitions,
             const InputsOf& inputsOf, base::Executor& executor)
    : ns_(ns) {
    Area& root = areas_["/"] = {ua::NodeId(ns, "/"), "Alarms"};
    root.ofEvents = std::make_shared<stream::Areas>(stream::Areas{{}, {root.id}});
    std::vector<std::shared_ptr<AlarmIdentity>> sorted;
    sorted.reserve(definitions.size());
    for (; !definitions.empty(); definitions.pop_front()) {
        ua::NodeId id(ns, alarms::pathOf(definitions.front()));
        sorted.push_back(std::make_shared<AlarmIdentity>(
            AlarmIdentity{std::move(definitions.front()), std::move(id)}));
    }
    std::sort(sorted.begin(), sorted.end(), [](const auto& left, const auto& right) {
        return left->id.text() < right->id.text();
    });
    for (const auto& identity : sorted) {
        const auto sourcePath = identity->id.text().substr(0, identity->id.text().rfind(':'));
        if (sources_.empty() || sources_.back().id->text() != sourcePath) {
            Area& area =
                addArea(sourcePath.substr(0, sourcePath.find(':')), identity->definition.area);
            sources_.push_back({std::make_shared<ua::NodeId>(ns, sourcePath), &area,
                                static_cast<std::uint32_t>(alarms_.size())});
            area.sources.push_back(&sources_.back());
        }
        ++sources_.back().alarmCount;
        identity->sourceId = sources_.back().id;
        alarms_.emplace_back(identity, inputsOf(identity->definition), sources_.back(), executor);
    }
}

Area& Plant::addArea(std::string_view path, std::string_view names) {
    if (Area* const known = area(path)) {
        return *known;
    }
    const auto slash = names.rfind('/');
    Area& parent = slash == std::string_view::npos
                       ? *area("/")
                       : addArea(path.substr(0, path.rfind('/')), names.substr(0, slash));
    Area& added = areas_[std::string(path)];
    added = {ua::NodeId(ns_, path), std::string(names.substr(slash + 1)), &parent};
    stream::Areas ofEvents{{std::string(names)}, parent.ofEvents->notifiers};
    ofEvents.notifiers.push_back(added.id);
    added.ofEvents = std::make_shared<stream::Areas>(std::move(ofEvents));
    parent.areas.push_back(&added);
    return added;
}

Area* Plant::area(std::string_view path) {
    const auto found = areas_.find(path);
    return found == areas_.end() ? nullptr : &found->second;
}

const Source* Plant::source(std::string_view path) {
    const auto first = firstFrom(std::string(path) + ':');
    return first != alarms_.end() && first->source.id->text() == path ? &first->source : nullptr;
}

Alarm* Plant::alarm(std::string_view path) {
    const auto first = firstFrom(path);
    return first != alarms_.end() && first->id.text() == path ? &*first : nullptr;
}

std::deque<Alarm>::iterator Plant::firstFrom(std::string_view path) {
    return std::partition_point(alarms_.begin(), alarms_.end(),
                                [path](const Alarm& alarm) { return alarm.id.text() < path; });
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
