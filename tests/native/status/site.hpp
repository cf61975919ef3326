#pragma once

#include "status/alarm_list.hpp"
#include "ua/events/plain_event.hpp"

namespace opcbridge::status {

/// An event of a condition. By default the alarm is active and unacknowledged.
struct Report {
    std::string source;
    std::uint16_t severity = 500;
    std::optional<bool> active = true;
    std::optional<bool> acked = false;
    bool retain = true;
    bool hidden = false;
    std::uint32_t branch = 0;
    std::string level;
    std::string message;
    std::string condition = "Level";
    base::Time since{1};
    base::Time time{2};
    bool hasId = true;

    [[nodiscard]] stream::SiteEvent event() const {
        using ua::Field;
        auto made = std::make_shared<ua::PlainEvent>(
            ua::standardEventType(UA_NS0ID_ALARMCONDITIONTYPE), time, message, severity);
        made->set(Field::SourceName, std::string_view(source))
            .set(Field::ConditionName, std::string_view(condition))
            .set(Field::Retain, retain)
            .set(Field::SuppressedOrShelved, hidden)
            .set(Field::ActiveStateTransitionTime, since)
            .set(Field::ActiveStateEffectiveDisplayName, ua::LocalizedText{"", level});
        if (hasId) {
            made->set(Field::ConditionId, ua::NodeId(2, source + "/" + condition));
        }
        if (branch != 0) {
            made->set(Field::BranchId, ua::NodeId(2, branch));
        }
        for (const auto& [field, state] :
             {std::pair(Field::ActiveStateId, active), std::pair(Field::AckedStateId, acked)}) {
            if (state) {
                made->set(field, *state);
            } else {
                made->set(field, ua::StatusValue{UA_STATUSCODE_BADCOMMUNICATIONERROR});
            }
        }
        return {made};
    }
};

inline Report normal(const std::string& source) {
    return {.source = source, .active = false, .acked = true, .retain = false};
}

/// A bridge, as the stream sees it.
class TestBridge : public stream::Publisher {
public:
    TestBridge(std::shared_ptr<stream::SiteStream> stream, std::string name,
               std::string kind = "ae_wrapper")
        : Publisher(std::move(stream), {std::move(kind), std::move(name)}, [](bool) {}) {}

    void send(std::initializer_list<Report> reports, stream::Origin origin = stream::Origin::Live) {
        for (const Report& report : reports) {
            publish(origin, report.event());
        }
    }
};

/// One bridge, whose list is known and empty.
struct TestSite {
    TestSite() { line.setListKnown(true); }

    base::ManualClock clock;
    std::shared_ptr<stream::SiteStream> stream = std::make_shared<stream::SiteStream>();
    AlarmList list{stream, clock, [](const stream::Bridge& each) { return each.name == "Own"; }};
    TestBridge line{stream, "Line1"};
};

}  // namespace opcbridge::status
