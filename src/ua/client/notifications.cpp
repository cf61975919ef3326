#include "ua/client/notifications.hpp"

namespace opcbridge::ua {
namespace {

std::vector<ValueChange> takeValues(UA_DataChangeNotification& list) {
    std::vector<ValueChange> values;
    values.reserve(list.monitoredItemsSize);
    for (auto& item : spanOf(list.monitoredItems, list.monitoredItemsSize)) {
        values.push_back({item.clientHandle, DataValue::take(item.value)});
    }
    return values;
}

std::vector<ReceivedEvent> takeEvents(UA_EventNotificationList& list) {
    std::vector<ReceivedEvent> events;
    events.reserve(list.eventsSize);
    for (auto& raw : spanOf(list.events, list.eventsSize)) {
        auto& fields = events.emplace_back(ReceivedEvent{raw.clientHandle}).fields;
        fields.resize(raw.eventFieldsSize);
        for (std::size_t i = 0; i < fields.size(); ++i) {
            if (raw.eventFields[i].type != nullptr) {
                fields[i] = Variant(Owned<UA_Variant>::take(raw.eventFields[i]));
            }
        }
        // At once, so that the next event's fields get this memory while it is in the cache.
        raw.eventFieldsSize = 0;
        UA_Array_delete(std::exchange(raw.eventFields, nullptr), 0, &dataTypeOf<UA_Variant>());
    }
    return events;
}

}  // namespace

void deliverNotifications(UA_NotificationMessage& message, const SubscriptionObserver& observer) {
    for (const auto& data : spanOf(message.notificationData, message.notificationDataSize)) {
        if (auto* const values = contentOf<UA_DataChangeNotification>(data)) {
            observer.values(takeValues(*values));
        } else if (auto* const events = contentOf<UA_EventNotificationList>(data)) {
            observer.events(takeEvents(*events));
        }
    }
}

Status statusChangeIn(const UA_NotificationMessage& message) {
    for (const auto& data : spanOf(message.notificationData, message.notificationDataSize)) {
        if (const auto* const change = contentOf<UA_StatusChangeNotification>(data)) {
            return change->status;
        }
    }
    return UA_STATUSCODE_GOOD;
}

std::size_t countNotifications(const UA_NotificationMessage& message) {
    std::size_t count = 0;
    for (const auto& data : spanOf(message.notificationData, message.notificationDataSize)) {
        if (const auto* const values = contentOf<UA_DataChangeNotification>(data)) {
            count += values->monitoredItemsSize;
        } else if (const auto* const events = contentOf<UA_EventNotificationList>(data)) {
            count += events->eventsSize;
        }
    }
    return count;
}

}  // namespace opcbridge::ua
