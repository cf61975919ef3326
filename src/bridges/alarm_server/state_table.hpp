#pragma once

#include "alarms/lists/alarm_list.hpp"
#include "store/database.hpp"

/// The table alarm_states of the state file. Each function waits for the disk.
namespace opcbridge::alarm_server {

/// So that a wrong alarm list erases no shelving, and yet an alarm that is defined again next year
/// does not come back disabled.
constexpr std::chrono::days stateKeptAfterRemoval{30};

struct StateRow {
    std::string path;
    std::string state;  ///< As alarms::Condition saves it.
};

using StateRows = std::vector<StateRow>;

/// The saved states of these alarms. It notes which other alarms are gone as of `now`, and deletes
/// the states of those that have been gone too long. Throws base::FaultError.
StateRows loadStates(store::Database& database, const alarms::Definitions& definitions,
                     base::Time now);

/// All or none. Returns what went wrong.
std::optional<base::Fault> writeStates(store::Database& database, const StateRows& rows);

}  // namespace opcbridge::alarm_server
