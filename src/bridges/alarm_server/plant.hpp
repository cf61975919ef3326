#pragma once

#include <map>

#include "alarms/condition.hpp"
#include "base/executor.hpp"
#include "stream/site_stream.hpp"

/// The areas, sources and alarms of Part 9, clause 6. Each NodeId's identifier is its path, as
/// alarms::pathOf describes it.
namespace opcbridge::alarm_server {

/// Each key is a view of the path that its value owns.
template <typename Value>
using ByPath = std::map<std::string_view, Value>;

struct Area;

struct Source {
    std::shared_ptr<const ua::NodeId> id;
    alarms::Shared<alarms::Definition> definition;  ///< Of one of its alarms, for its name.
    const Area* area = nullptr;
};

struct Area {
    ua::NodeId id;
    std::string name;
    const Area* parent = nullptr;
    ByPath<const Area*> areas;
    ByPath<Source> sources;
    stream::AreasPtr ofEvents;

    [[nodiscard]] bool isWithin(const Area& outer) const {
        return this == &outer || (parent != nullptr && parent->isWithin(outer));
    }
};

/// What never changes of an alarm. Its events share it, and may outlive the alarm.
struct AlarmIdentity {
    alarms::Shared<alarms::Definition> definition;
    ua::NodeId id;
    std::shared_ptr<const ua::NodeId> sourceId;
};

struct Alarm {
    Alarm(std::shared_ptr<const AlarmIdentity> shared, alarms::Inputs inputs, const Source& source)
        : identity(std::move(shared)),
          condition(*identity->definition, inputs),
          id(identity->id),
          source(source) {}

    [[nodiscard]] const alarms::Definition& definition() const { return condition.definition(); }

    const std::shared_ptr<const AlarmIdentity> identity;
    alarms::Condition condition;
    const ua::NodeId& id;
    const Source& source;
    std::unique_ptr<base::Timer> timer;  ///< Made when first needed, as most alarms never wait.
    bool isUnsaved = false;
    bool isResponding = false;
};

class Plant {
public:
    explicit Plant(ua::NamespaceIndex ns);

    /// Also adds its source and areas, if they are new. Its path must be new.
    Alarm& add(alarms::Shared<alarms::Definition> definition, alarms::Inputs inputs);

    [[nodiscard]] const Area& root() const { return areas_.begin()->second; }
    [[nodiscard]] const ByPath<Alarm>& alarms() const { return alarms_; }
    [[nodiscard]] std::vector<const Alarm*> alarmsOf(const Source& source) const;

    /// Each is null if there is none at that path.
    [[nodiscard]] const Area* area(std::string_view path) const;
    [[nodiscard]] const Source* source(std::string_view path) const;
    Alarm* alarm(std::string_view path);

private:
    const Source& addSource(std::string_view path,
                            const alarms::Shared<alarms::Definition>& definition);
    Area& addArea(std::string_view path, std::string_view names);

    ua::NamespaceIndex ns_;
    std::map<std::string, Area, std::less<>> areas_;
    ByPath<Alarm> alarms_;
};

/// An identifier of a node, cut into the path of an alarm and that of a member below it.
struct NodePath {
    explicit NodePath(std::string_view identifier);

    std::string_view owner;  ///< Of an area, a source or an alarm.
    std::optional<std::string_view> member;
};

ua::NodeId memberId(const ua::NodeId& alarm, std::string_view member);

}  // namespace opcbridge::alarm_server
