#pragma once

#include "alarms/state.hpp"
#include "ua/events/field_table.hpp"

/// The standard's names and NodeIds for what the model holds.
namespace opcbridge::alarm_server {

ua::MachineState shelvingStateOf(const alarms::Shelf& shelf);
ua::MachineState limitStateOf(alarms::Levels levels, alarms::Levels previous);

/// Those that Part 9, Table A.7 lists are translated; the others stay as they are.
std::vector<ua::LocalizedText> translated(std::span<const std::string> responses,
                                          ua::Language language);

}  // namespace opcbridge::alarm_server
