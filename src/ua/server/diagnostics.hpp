#pragma once

#include "ua/server/session_service.hpp"
#include "ua/server/standard_nodes.hpp"
#include "ua/server/subscription_service.hpp"

namespace opcbridge::ua {

/// Gives the variables of Server/ServerDiagnostics their values (Part 5, 6.3.3). `counted` has what
/// the services count as they go.
void provideDiagnostics(StandardNodes& nodes, const UA_ServerDiagnosticsSummaryDataType& counted,
                        const SessionService& sessions, const SubscriptionService& subscriptions);

}  // namespace opcbridge::ua
