#pragma once

#include <array>
#include <span>

#include "ua/events/event.hpp"

/// What Part 9 says of each standard field, for all who make condition events or nodes.
namespace opcbridge::ua {

/// What a field tells of the state that it belongs to.
enum class Aspect : std::uint8_t {
    Other,

    // Of a two-state variable (Part 9, 5.2).
    StateName,
    StateId,
    TransitionTime,

    // Of a state machine (Part 5, Annex B).
    CurrentState,
    CurrentStateId,
    LastTransition,
    LastTransitionId,
    LastTransitionTime,
};

struct FieldInfo {
    Field field{};
    std::string_view path;  ///< "ActiveState/Id"
    std::uint32_t dataType = 0;
    std::uint32_t variableType = 0;
    Aspect aspect = Aspect::Other;

    /// The first field whose path starts with the same name: ActiveState for ActiveState/Id, and
    /// LimitState/CurrentState for all of LimitState.
    Field owner{};
};

/// An owner comes before its other fields.
std::span<const FieldInfo> allFields();
const FieldInfo& infoOf(Field field);

/// The value of a StateName, StateId or TransitionTime.
FieldValue twoStateField(const FieldInfo& field, bool state, base::Time since, Language language);

/// Each id is a UA_NS0ID_..., or 0 for none.
struct MachineState {
    std::uint32_t state = 0;
    std::uint32_t transition = 0;
    std::string_view transitionName;
};

/// With the transition from `previous`, if Part 9, Table 35 or 45 has one.
MachineState machineState(std::uint32_t state, std::uint32_t previous);

/// The value of any aspect of a state machine. All are null while it has no state.
FieldValue machineField(const FieldInfo& field, const MachineState& machine, base::Time since,
                        Language language);

struct LimitFields {
    std::uint32_t exclusiveState;
    Field nonExclusiveState;
    Field limit;
    Field deadband;
};

/// From the highest limit to the lowest.
constexpr std::array<LimitFields, 4> limitFields{{
    {UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGHHIGH, Field::HighHighState, Field::HighHighLimit,
     Field::HighHighDeadband},
    {UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_HIGH, Field::HighState, Field::HighLimit,
     Field::HighDeadband},
    {UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOW, Field::LowState, Field::LowLimit,
     Field::LowDeadband},
    {UA_NS0ID_EXCLUSIVELIMITSTATEMACHINETYPE_LOWLOW, Field::LowLowState, Field::LowLowLimit,
     Field::LowLowDeadband},
}};

/// The position in limitFields of the limit that the field is about, if it is about one.
std::optional<std::size_t> limitOf(const FieldInfo& field);

}  // namespace opcbridge::ua
