#pragma once

#include "ua/client/monitoring.hpp"

namespace opcbridge::ua {

/// Moves the values and events out of `message`.
void deliverNotifications(UA_NotificationMessage& message, const SubscriptionObserver& observer);

/// Good if the message has no StatusChangeNotification.
Status statusChangeIn(const UA_NotificationMessage& message);

std::size_t countNotifications(const UA_NotificationMessage& message);

}  // namespace opcbridge::ua
