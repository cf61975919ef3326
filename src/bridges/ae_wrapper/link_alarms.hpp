#pragma once

#include "bridges/ae_wrapper/context.hpp"

namespace opcbridge::ae_wrapper {

/// Tells UA clients, the log and the status page how the link is (Part 9, 5.14.2).
class LinkAlarms {
public:
    explicit LinkAlarms(Context& context);

    void connected();
    void faulted(const base::Fault& fault);
    void waiting(const base::Fault& fault);

    /// The link stays, but what the server last sent may be out of date. Call it without
    /// a fault when that is over.
    void setBusy(const std::optional<base::Fault>& fault);

    /// Why the list of alarms may be incomplete, or empty. Returns whether it was before.
    bool setListProblem(const std::string& problem);

private:
    void raiseCommunication(const base::Fault& fault);

    Context& context_;
    ua::SystemAlarm communication_;
    ua::SystemAlarm refresh_;
};

}  // namespace opcbridge::ae_wrapper
