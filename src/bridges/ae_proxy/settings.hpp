#pragma once

#include <functional>

#include "classic/ae/types.hpp"
#include "ua/types/node_id.hpp"

namespace opcbridge::ae_proxy {

namespace ae = classic::ae;

constexpr base::Millis defaultAuditInterval{300'000};

struct ConditionSettings {
    /// Acknowledging a condition acknowledges its branches too, or they would be retained for ever.
    bool ackBranches = true;

    /// A condition shows as unacknowledged for as long as one of its branches is.
    bool waitForBranches = true;

    /// Table D.5 clears ACKED for a condition that cannot be acknowledged. Classic clients would
    /// show it as waiting for an acknowledgement for ever.
    bool unackableAsAcked = true;

    std::size_t capacity = 1'000'000;

    bool operator==(const ConditionSettings&) const = default;
};

struct Settings {
    std::string name;
    std::string stateOwner;  ///< What its ids are stored under.
    bool readOnly = false;
    ConditionSettings conditions;
    base::Millis auditInterval = defaultAuditInterval;  ///< Zero turns the audit off.

    /// Nodes whose events do not reach the Server object, as Client::parseNodeId reads them.
    std::vector<std::string> notifiers;

    /// Where a DA client finds a node.
    std::function<ae::ItemLocation(const ua::NodeId&)> locateItem;
};

}  // namespace opcbridge::ae_proxy
