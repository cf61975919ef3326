#pragma once

#include <gmock/gmock.h>

#include "alarms/condition.hpp"
#include "alarms/lists/csv.hpp"
#include "base/format.hpp"

namespace opcbridge::alarms {

using namespace std::chrono_literals;

// From the standard's StatusCode.csv.
constexpr ua::Status good = 0;
constexpr ua::Status uncertainSensorNotAccurate = 0x40930000;
constexpr ua::Status badSensorFailure = 0x808C0000;
constexpr ua::Status badNoCommunication = 0x80310000;
constexpr ua::Status badWaitingForInitialData = 0x80320000;
constexpr ua::Status badOutOfRange = 0x803C0000;
constexpr ua::Status badTypeMismatch = 0x80740000;
constexpr ua::Status badMethodInvalid = 0x80750000;
constexpr ua::Status badConditionAlreadyDisabled = 0x80980000;
constexpr ua::Status badConditionDisabled = 0x80990000;
constexpr ua::Status badEventIdUnknown = 0x809A0000;
constexpr ua::Status badConditionAlreadyEnabled = 0x80CC0000;
constexpr ua::Status badDialogNotActive = 0x80CD0000;
constexpr ua::Status badDialogResponseInvalid = 0x80CE0000;
constexpr ua::Status badAlreadyAcked = 0x80CF0000;
constexpr ua::Status badAlreadyConfirmed = 0x80D00000;
constexpr ua::Status badConditionAlreadyShelved = 0x80D10000;
constexpr ua::Status badConditionNotShelved = 0x80D20000;
constexpr ua::Status badShelvingTimeOutOfRange = 0x80D30000;

/// From "type=Trip confirm=true".
inline Definition define(std::string_view settings) {
    std::string header = "name,source,input";
    std::string row = "Level,Tank1,in";
    for (const auto setting : base::split(settings, ' ')) {
        header.append(",").append(setting.substr(0, setting.find('=')));
        row.append(",").append(setting.substr(setting.find('=') + 1));
    }
    AlarmList alarmList({{"plc"}});
    const auto faults = readCsv(header + "\n" + row, "rig", alarmList);
    if (!faults.empty()) {
        throw std::logic_error(faults.front());
    }
    return *std::move(alarmList).take().front();
}

/// One condition with its tags and clock, and every event that it has sent.
class Rig {
public:
    explicit Rig(std::string_view settings) : definition_(define(settings)) { start(); }

    template <typename Value>
    void set(ua::DataValue& tag, Value value, base::Time sourceTime = {}) {
        tag = {ua::Variant(value), good, sourceTime};
        update(sourceTime);
    }

    void set(double value) { set(input, value); }

    void setStatus(ua::DataValue& tag, ua::Status status) {
        tag.status = status;
        update({});
    }

    void wait(base::Ticks duration) {
        const base::Instant end = clock.instant() + duration;
        for (auto due = condition->nextDue(); due && *due <= end; due = condition->nextDue()) {
            clock.advance(std::chrono::ceil<base::Ticks>(*due - clock.instant()));
            update({});
        }
        clock.advance(std::chrono::ceil<base::Ticks>(end - clock.instant()));
    }

    template <typename Method, typename... Arguments>
    auto call(Method method, const Arguments&... arguments) {
        Recorder recorder(*this);
        return ((*condition).*method)(arguments..., recorder.step);
    }

    /// Events count from 1, as in Part 9, Annex B.
    [[nodiscard]] const State& event(std::size_t number) const { return events.at(number - 1); }

    [[nodiscard]] std::string idOf(std::size_t number) const {
        const EventId id = condition->eventId(event(number));
        return {id.data(), id.size()};
    }

    ua::Status acknowledge(std::size_t number, const ua::LocalizedText& comment = {},
                           const std::string& user = "operator") {
        return call(&Condition::acknowledge, Remark{idOf(number), comment, user});
    }

    ua::Status confirm(std::size_t number) {
        return call(&Condition::confirm, Remark{idOf(number), {}, "operator"});
    }

    /// From what was last saved, with the tags unknown again.
    bool restart(std::string_view newSettings = {}) {
        if (!newSettings.empty()) {
            definition_ = define(newSettings);
        }
        start();
        return call(&Condition::restore, std::string(saved));
    }

    /// "BranchId Active Acked Confirmed Retain" of each event.
    [[nodiscard]] std::vector<std::string> table() const {
        std::vector<std::string> rows;
        rows.reserve(events.size());
        for (const State& each : events) {
            rows.push_back(base::format("{} {} {} {} {}", each.branch, each.active.value,
                                        each.acked.value, each.confirmed.value, each.retain));
        }
        return rows;
    }

    [[nodiscard]] const State& now() const { return condition->current(); }
    [[nodiscard]] const Definition& definition() const { return definition_; }

    base::ManualClock clock;
    ua::DataValue input;
    ua::DataValue setpoint;
    ua::DataValue suppress;
    std::optional<Condition> condition;
    std::vector<State> events;
    std::string saved;
    std::size_t overwritten = 0;

private:
    struct Recorder {
        explicit Recorder(Rig& rig) : rig(rig), step(rig.clock) {}

        ~Recorder() {
            rig.events.insert(rig.events.end(), step.events.begin(), step.events.end());
            rig.overwritten += step.overwritten;
            if (step.mustSave) {
                rig.saved = rig.condition->save();
            }
        }

        Rig& rig;
        Step step;
    };

    void start() {
        input = setpoint = suppress = {.status = badWaitingForInitialData};
        condition.emplace(definition_,
                          Inputs{&input, definition_.setpoint.empty() ? nullptr : &setpoint,
                                 definition_.suppressInput.empty() ? nullptr : &suppress});
    }

    void update(base::Time sourceTime) { call(&Condition::update, sourceTime); }

    Definition definition_;
};

}  // namespace opcbridge::alarms
