#include "sim/ae_alarm.hpp"

#include <utility>

namespace opcbridge::sim {

namespace ae = classic::ae;

classic::Value PlantRecord::attribute(ae::AttributeId id) const {
    for (const auto& entry : values) {
        if (entry.first == id || entry.first + largeAttributeIds == id) {
            return entry.second;
        }
    }
    return classic::Null{};
}

Alarm::Alarm(const std::string& source, const std::string& condition, ConditionInfo info,
             const Habits& habits)
    : habits_(habits),
      info_(std::move(info)),
      event_{.type = ae::EventType::Condition,
             .category = info_.category,
             .source = source,
             .condition = condition,
             .subCondition = info_.subConditions.front().name,
             .newState = ae::state::enabled | ae::state::acked,
             .quality = classic::Quality::Good} {}

ae::SubCondition Alarm::subCondition(const std::string& name) const {
    for (const auto& known : info_.subConditions) {
        if (known.name == name) {
            return known;
        }
    }
    return {name, {}, 500, name};
}

bool Alarm::raise(const Change& change, base::Time time, std::uint32_t cookie) {
    const auto entered =
        subCondition(change.subCondition.value_or(info_.subConditions.front().name));
    if (!event_.isEnabled() || (event_.isActive() && entered.name == event_.subCondition)) {
        return update(change, time);
    }
    if (!event_.isActive()) {
        history_.conditionLastActive = time;
    }
    auto next = event_;
    next.newState = ae::state::enabled | ae::state::active;
    next.newState |= info_.needsAck ? 0 : ae::state::acked;
    next.subCondition = entered.name;
    next.severity = entered.severity;
    next.message = entered.description;
    if (!event_.isActive() || !habits_.has(Habit::SteadyActiveTime)) {
        next.activeTime = time;
    }
    if (event_.cookie == 0 || !habits_.has(Habit::OneCookie)) {
        next.cookie = cookie;
    }
    next.actorId.clear();
    return finish(std::move(next), change, time);
}

bool Alarm::clear(const Change& change, base::Time time) {
    if (!event_.isActive()) {
        return false;
    }
    history_.conditionLastInactive = time;
    auto next = event_;
    next.newState &= ~ae::state::active;
    next.message = "Back to normal";
    return finish(std::move(next), change, time);
}

bool Alarm::update(const Change& change, base::Time time) {
    return event_.isEnabled() && finish(event_, change, time);
}

bool Alarm::setEnabled(bool enabled, base::Time time) {
    if (enabled == event_.isEnabled()) {
        return false;
    }
    auto next = event_;
    next.newState = enabled ? ae::state::enabled | ae::state::acked : ae::state::acked;
    if (!enabled && habits_.has(Habit::ActiveWhenDisabled)) {
        next.newState |= event_.newState & ae::state::active;
    }
    next.message = enabled ? "Enabled" : "Disabled";
    next.actorId.clear();
    return finish(std::move(next), {}, time);
}

classic::Result Alarm::acknowledge(const ae::AckKey& key, const std::string& user,
                                   const std::string& comment, base::Time time) {
    if (!event_.isEnabled()) {
        return classic::Result::InvalidArgument;
    }
    const bool checksKey = !habits_.has(Habit::UncheckedAcks);
    if (checksKey && key.activeTime != event_.activeTime) {
        return classic::Result::InvalidTime;
    }
    if (checksKey && key.cookie != event_.cookie) {
        return classic::Result::InvalidArgument;
    }
    if (event_.isAcked()) {
        return classic::Result::AlreadyAcked;
    }
    history_.lastAckTime = time;
    history_.acknowledgerId = user;
    history_.comment = comment;
    auto next = event_;
    next.newState |= ae::state::acked;
    next.actorId = user;
    finish(std::move(next), {.attributes = {{attribute::ackComment, comment}}}, time);
    return classic::Result::Ok;
}

bool Alarm::finish(ae::Event next, const Change& change, base::Time time) {
    next.severity = change.severity.value_or(next.severity);
    next.message = change.message.value_or(next.message);
    next.quality = change.quality.value_or(next.quality);
    next.ackRequired = !next.isAcked();
    next.time = time;

    bool attributeChanged = false;
    for (const auto& [id, value] : change.attributes) {
        attributeChanged |= std::exchange(attributes_[id], value) != value;
    }
    next.changeMask = 0;
    for (const auto& [changed, bit] : {
             std::pair{next.isActive() != event_.isActive(), ae::change::activeState},
             std::pair{next.isAcked() != event_.isAcked(), ae::change::ackState},
             std::pair{next.isEnabled() != event_.isEnabled(), ae::change::enableState},
             std::pair{next.quality != event_.quality, ae::change::quality},
             std::pair{next.severity != event_.severity, ae::change::severity},
             std::pair{next.subCondition != event_.subCondition, ae::change::subCondition},
             std::pair{next.message != event_.message, ae::change::message},
             std::pair{attributeChanged, ae::change::attribute},
         }) {
        next.changeMask |= changed ? bit : std::uint16_t{0};
    }
    if (next.changeMask == 0) {
        return false;
    }
    event_ = std::move(next);
    return true;
}

ae::ConditionState Alarm::state() const {
    auto state = history_;
    state.state = event_.newState;
    state.quality = event_.quality;
    state.subConditionLastActive = event_.activeTime;
    state.subConditions = info_.subConditions;
    if (event_.isActive()) {
        state.activeSubCondition = subCondition(event_.subCondition);
        state.activeSubCondition->severity = event_.severity;
    }
    return state;
}

}  // namespace opcbridge::sim
