#include "ua/events/field_table.hpp"

#include "ua/events/state_names.hpp"

namespace opcbridge::ua {
namespace {

namespace machine_state {
constexpr std::uint32_t unshelved = UA_NS0ID_SHELVEDSTATEMACHINETYPE_UNSHELVED;
constexpr std::uint32_t timed = UA_NS0ID_SHELVEDSTATEMACHINETYPE_TIMEDSHELVED;
constexpr std::uint32_t oneShot = UA_NS0ID_SHELVEDSTATEMACHINETYPE_ONESHOTSHELVED;
constexpr std::uint32_t highHigh = UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGHHIGH;
constexpr std::uint32_t high = UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGH;
constexpr std::uint32_t low = UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOW;
constexpr std::uint32_t lowLow = UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOWLOW;

struct Transition {
    std::uint32_t from;
    MachineState to;
};

constexpr auto transitions = std::to_array<Transition>({
    {unshelved,
     {timed, UA_NS0ID_SHELVEDSTATEMACHINETYPE_UNSHELVEDTOTIMEDSHELVED, "UnshelvedToTimedShelved"}},
    {unshelved,
     {oneShot, UA_NS0ID_SHELVEDSTATEMACHINETYPE_UNSHELVEDTOONESHOTSHELVED,
      "UnshelvedToOneShotShelved"}},
    {timed,
     {unshelved, UA_NS0ID_SHELVEDSTATEMACHINETYPE_TIMEDSHELVEDTOUNSHELVED,
      "TimedShelvedToUnshelved"}},
    {timed,
     {oneShot, UA_NS0ID_SHELVEDSTATEMACHINETYPE_TIMEDSHELVEDTOONESHOTSHELVED,
      "TimedShelvedToOneShotShelved"}},
    {oneShot,
     {unshelved, UA_NS0ID_SHELVEDSTATEMACHINETYPE_ONESHOTSHELVEDTOUNSHELVED,
      "OneShotShelvedToUnshelved"}},
    {oneShot,
     {timed, UA_NS0ID_SHELVEDSTATEMACHINETYPE_ONESHOTSHELVEDTOTIMEDSHELVED,
      "OneShotShelvedToTimedShelved"}},
    {highHigh, {high, UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGHHIGHTOHIGH, "HighHighToHigh"}},
    {high, {highHigh, UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGHTOHIGHHIGH, "HighToHighHigh"}},
    {lowLow, {low, UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOWLOWTOLOW, "LowLowToLow"}},
    {low, {lowLow, UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOWTOLOWLOW, "LowToLowLow"}},
});
}  // namespace machine_state

}  // namespace

FieldValue twoStateField(const FieldInfo& field, bool state, base::Time since, Language language) {
    switch (field.aspect) {
        case Aspect::StateName: return stateName(field.owner, state, language);
        case Aspect::StateId: return state;
        case Aspect::TransitionTime: return since;
        default: return {};
    }
}

MachineState machineState(std::uint32_t state, std::uint32_t previous) {
    for (const auto& [from, to] : machine_state::transitions) {
        if (from == previous && to.state == state) {
            return to;
        }
    }
    return {state};
}

FieldValue machineField(const FieldInfo& field, const MachineState& machine, base::Time since,
                        Language language) {
    switch (machine.state == 0 ? Aspect::Other : field.aspect) {
        case Aspect::CurrentState: return machineStateName(machine.state, language);
        case Aspect::CurrentStateId: return StandardId{machine.state};
        case Aspect::LastTransition: return TextView{"", machine.transitionName};
        case Aspect::LastTransitionId: return StandardId{machine.transition};
        case Aspect::LastTransitionTime: return machine.transition != 0 ? since : base::Time{};
        default: return {};
    }
}

std::optional<std::size_t> limitOf(const FieldInfo& field) {
    for (std::size_t i = 0; i < limitFields.size(); ++i) {
        const LimitFields& each = limitFields[i];
        if (field.owner == each.nonExclusiveState || field.owner == each.limit ||
            field.owner == each.deadband) {
            return i;
        }
    }
    return std::nullopt;
}

}  // namespace opcbridge::ua
