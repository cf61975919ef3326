#include "app/commands/client/ua_event_watch.hpp"

#include <algorithm>
#include <atomic>

#include "base/log.hpp"
#include "base/signal.hpp"

namespace opcbridge::app {
namespace {

enum Column {
    Type,
    Id,
    Source,
    Time,
    Message,
    Severity,
    ConditionId,
    Name,
    Branch,
    Active,
    Acked,
    Count
};

ua::SelectList watchedFields() {
    using Field = ua::SelectedField;
    std::vector<Field> fields;
    for (const auto* const path :
         {"EventType", "EventId", "SourceName", "Time", "Message", "Severity"}) {
        fields.push_back(Field::standard(UA_NS0ID_BASEEVENTTYPE, path));
    }
    for (const auto* const path : {"", "ConditionName", "BranchId"}) {
        fields.push_back(Field::standard(UA_NS0ID_CONDITIONTYPE, path));
    }
    fields.push_back(Field::standard(UA_NS0ID_ALARMCONDITIONTYPE, "ActiveState/Id"));
    fields.push_back(Field::standard(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE, "AckedState/Id"));
    return std::make_shared<std::vector<Field>>(std::move(fields));
}

template <typename Value>
Value plain(const ua::Variant& field) {
    return field.as<Value>().value_or(Value{});
}

WatchedEvent watchedEventOf(const std::vector<ua::Variant>& fields) {
    return {{plain<std::string>(fields[Source]), plain<std::string>(fields[Name]),
             plain<std::uint16_t>(fields[Severity]), plain<ua::LocalizedText>(fields[Message]).text,
             plain<base::Time>(fields[Time]), fields[Active].as<bool>(), fields[Acked].as<bool>()},
            plain<ua::NodeId>(fields[ConditionId]),
            fields[Id],
            !plain<ua::NodeId>(fields[Branch]).isNull()};
}

std::vector<WatchedEvent> refreshedStates(ua::Client& client, const ua::NodeId& notifier,
                                          const std::string& source, const std::string& condition) {
    struct Outcome {
        base::Signal done;
        std::atomic<ua::Status> status = UA_STATUSCODE_BADTIMEOUT;
    };
    const auto outcome = std::make_shared<Outcome>();
    std::vector<WatchedEvent> found;
    const auto keepMatches = [&](std::vector<WatchedEvent> events) {
        for (auto& event : events) {
            if (event.row.source == source && event.row.condition == condition) {
                std::erase_if(found, [&](const WatchedEvent& older) {
                    return older.eventId == event.eventId ||
                           (!older.isBranch && !event.isBranch &&
                            older.conditionId == event.conditionId);
                });
                found.push_back(std::move(event));
            }
        }
    };
    {
        const UaEventWatch watch(client, notifier, {keepMatches, [outcome](ua::Status status) {
                                                        outcome->status = status;
                                                        outcome->done.raise();
                                                    }});
        outcome->done.waitFor(std::chrono::seconds(60));
    }
    if (ua::isBad(outcome->status)) {
        throw std::runtime_error("the server did not list its retained alarms: " +
                                 ua::statusName(outcome->status));
    }
    return found;
}

}  // namespace

UaEventWatch::UaEventWatch(ua::Client& client, const ua::NodeId& notifier, Callbacks callbacks)
    : callbacks_(std::move(callbacks)),
      subscription_(client, {.intervalMs = 50},
                    {.events = [this](const auto& events) { onEvents(events); },
                     .outcomes =
                         [this](const auto& outcomes) {
                             if (!ua::isBad(outcomes.front().status)) {
                                 refresh();
                             }
                         }}) {
    const ua::Status status =
        subscription_
            .monitorAndWait(
                {{.handle = 1, .node = notifier, .events = watchedFields(), .queueSize = 100'000}})
            .front()
            .status;
    if (ua::isBad(status)) {
        throw std::runtime_error(base::format("the server gives no events of {}: {}",
                                              notifier.toString(), ua::statusName(status)));
    }
}

void UaEventWatch::onEvents(const std::vector<ua::ReceivedEvent>& events) {
    std::vector<WatchedEvent> watched;
    bool refreshEnded = false;
    for (const auto& event : events) {
        const bool whole = event.fields.size() == Count;
        switch (whole ? plain<ua::NodeId>(event.fields[Type]).standard()
                      : UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE) {
            case UA_NS0ID_REFRESHSTARTEVENTTYPE: break;
            case UA_NS0ID_REFRESHENDEVENTTYPE: refreshEnded = true; break;
            case UA_NS0ID_EVENTQUEUEOVERFLOWEVENTTYPE:
                log::warning("the server has dropped events");
                [[fallthrough]];
            case UA_NS0ID_REFRESHREQUIREDEVENTTYPE: refresh(); break;
            default: watched.push_back(watchedEventOf(event.fields));
        }
    }
    callbacks_.events(std::move(watched));
    if (refreshEnded && callbacks_.refreshed) {
        callbacks_.refreshed(UA_STATUSCODE_GOOD);
    }
}

void UaEventWatch::refresh() {
    if (callbacks_.refreshed) {
        subscription_.refreshConditions([refreshed = callbacks_.refreshed](ua::Status status) {
            if (ua::isBad(status) && status != UA_STATUSCODE_BADREFRESHINPROGRESS) {
                refreshed(status);
            }
        });
    }
}

void acknowledgeOverUa(ua::Client& client, const ua::NodeId& notifier, const std::string& source,
                       const std::string& condition, const std::string& comment) {
    const auto states = refreshedStates(client, notifier, source, condition);
    if (states.empty()) {
        throw std::runtime_error(
            base::format("no alarm '{}' of '{}' is active or unacknowledged. See watch --refresh",
                         condition, source));
    }
    std::vector<ua::NodeCall> calls;
    for (const auto& state : states) {
        if (state.row.acked != false) {
            continue;
        }
        if (!calls.empty() && calls.front().object != state.conditionId) {
            throw std::runtime_error(
                base::format("several alarms are called '{}' on '{}'; none was acknowledged",
                             condition, source));
        }
        calls.push_back({state.conditionId,
                         ua::NodeId(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE_ACKNOWLEDGE),
                         {state.eventId, ua::Variant(ua::LocalizedText{"", comment})}});
    }
    if (calls.empty()) {
        log::info("'{}' on '{}' needs no acknowledgement", condition, source);
    }
    for (const auto& outcome : client.callAndWait(std::move(calls))) {
        if (ua::isBad(outcome.status) &&
            outcome.status != UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED) {
            throw std::runtime_error("the server refused the acknowledgement: " +
                                     ua::statusName(outcome.status));
        }
    }
}

}  // namespace opcbridge::app
