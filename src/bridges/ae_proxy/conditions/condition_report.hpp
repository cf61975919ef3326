#pragma once

#include "bridges/ae_proxy/types/event_fields.hpp"
#include "mapping/ae_proxy_tables.hpp"

namespace opcbridge::ae_proxy {

/// What a UA event says of its condition. It never guesses the harmless state: when Retain and the
/// states disagree the alarm stays, and when a field is missing its last known value stays.
struct ConditionReport {
    bool enabled = true;
    bool active = true;
    bool acked = true;
    bool retain = true;
    bool hasActiveState = false;  ///< The server has given that field before, like the next.
    bool hasAckedState = false;
    ua::Status quality = UA_STATUSCODE_GOOD;
    ua::Status failure = UA_STATUSCODE_GOOD;  ///< What came in place of a state (Part 9, 5.14.2).
    std::string subCondition;                 ///< Empty if the event names none.
    std::string user;
    base::Time transitionTime;  ///< Of ActiveState.
    base::Time enteredTime;     ///< Of the present sub-state.

    /// `last` is null if nothing is known of the condition.
    static ConditionReport from(const EventFields& fields, const mapping::EventNature& nature,
                                const ConditionReport* last = nullptr);

    [[nodiscard]] bool needsAttention() const { return active || !acked; }
    [[nodiscard]] ua::Status status() const { return ua::isBad(failure) ? failure : quality; }
};

}  // namespace opcbridge::ae_proxy
