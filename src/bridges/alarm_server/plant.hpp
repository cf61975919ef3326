#pragma once

#include <deque>
#include <map>

#include "alarms/condition.hpp"
#include "base/executor.hpp"
#include "stream/site_stream.hpp"

/// The areas, sources and alarms of Part 9, clause 6. Each NodeId's identifier is its path, as
/// alarms::pathOf describes it.
namespace opcbridge::alarm_server {

struct Alarm;
struct Source;

struct Area {
    ua::NodeId id;
    std::string name;
    Area* parent = nullptr;
    std::vector<const Area*> areas;
    std::vector<const Source*> sources;
    stream::AreasPtr ofEvents;

    [[nodiscard]] bool isWithin(const Area& outer) const {
        return this == &outer || (parent != nullptr && parent->isWithin(outer));
    }
};

struct Source {
    std::shared_ptr<const ua::NodeId> id;
    Area* area = nullptr;
    std::uint32_t firstAlarm = 0;  ///< Its alarms are neighbours in Plant::alarms().
    std::uint32_t alarmCount = 0;
};

/// What never changes of an alarm. Its events share it, and may outlive the alarm.
struct AlarmIdentity {
    alarms::Definition definition;
    ua::NodeId id;
    std::shared_ptr<const ua::NodeId> sourceId;
};

struct Alarm {
    Alarm(std::shared_ptr<const AlarmIdentity> shared, alarms::Inputs inputs, const Source& source,
          base::Executor& executor)
        : identity(std::move(shared)),
          condition(identity->definition, inputs),
          id(identity->id),
          source(source),
          timer(executor) {}

    [[nodiscard]] const alarms::Definition& definition() const { return condition.definition(); }

    const std::shared_ptr<const AlarmIdentity> identity;
    alarms::Condition condition;
    const ua::NodeId& id;
    const Source& source;
    base::Timer timer;
    bool isUnsaved = false;
    bool isResponding = false;
};

class Plant {
public:
    using InputsOf = std::function<alarms::Inputs(const alarms::Definition&)>;

    Plant(ua::NamespaceIndex ns, std::deque<alarms::Definition> definitions,
          const InputsOf& inputsOf, base::Executor& executor);

    [[nodiscard]] const Area& root() const { return areas_.begin()->second; }

    /// In the order of their paths.
    [[nodiscard]] std::deque<Alarm>& alarms() { return alarms_; }

    /// Each is null if there is none at that path.
    Area* area(std::string_view path);
    const Source* source(std::string_view path);
    Alarm* alarm(std::string_view path);

private:
    Area& addArea(std::string_view path, std::string_view names);
    std::deque<Alarm>::iterator firstFrom(std::string_view path);

    ua::NamespaceIndex ns_;
    std::map<std::string, Area, std::less<>> areas_;
    std::deque<Source> sources_;
    std::deque<Alarm> alarms_;
};

/// An identifier of a node, cut into the path of an alarm and that of a member below it.
struct NodePath {
    explicit NodePath(std::string_view identifier);

    std::string_view owner;  ///< Of an area, a source or an alarm.
    std::optional<std::string_view> member;
};

ua::NodeId memberId(const ua::NodeId& alarm, std::string_view member);

}  // namespace opcbridge::alarm_server
