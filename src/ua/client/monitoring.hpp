#pragma once

#include <memory>

#include "ua/client/requests.hpp"

/// What a client's subscriptions take and give.
namespace opcbridge::ua {

/// The caller's name for an item, within one subscription. Notifications may still come for one
/// until its removal has reached the client's thread.
using ItemHandle = std::uint32_t;

/// An event field. With an empty path it is the ConditionId (Part 9, Table 8).
struct SelectedField {
    NodeId type{UA_NS0ID_BASEEVENTTYPE};
    std::vector<QualifiedName> path;

    bool operator==(const SelectedField&) const = default;

    /// From a path in namespace zero, such as "ActiveState/Id".
    static SelectedField standard(std::uint32_t type, std::string_view path);
};

using SelectList = std::shared_ptr<const std::vector<SelectedField>>;

struct ItemRequest {
    ItemHandle handle = 0;
    NodeId node;
    SelectList events;  ///< Makes it an event item. Without, it follows the Value attribute.
    double samplingMs = 0;
    double percentDeadband = 0;
    std::uint32_t queueSize = 1;  ///< When it overflows, the oldest go.
    bool enabled = true;          ///< A data item that is enabled again reports its value.
};

struct ItemOutcome {
    ItemHandle handle = 0;
    Status status = UA_STATUSCODE_GOOD;
    double samplingMs = 0;  ///< As revised, like the next.
    std::uint32_t queueSize = 0;
    bool isMonitored = false;  ///< Also with a Bad status, if only a new select list was refused.
};

struct ValueChange {
    ItemHandle handle = 0;
    DataValue value;
};

/// A faulty server may send fewer fields than were selected.
struct ReceivedEvent {
    ItemHandle handle = 0;
    std::vector<Variant> fields;
};

enum class Flow {
    /// The subscription is in place, for the first time or after notifications may have been lost.
    /// Each data item reports its current value, before or after this; conditions need a refresh.
    Started,

    /// Nothing arrives for now. It is repeated if something did, and the link broke again before
    /// one of the other two.
    Interrupted,

    /// Nothing was lost or repeated, and data items that did not change report nothing.
    Resumed,
};

/// Each may be empty. They are called on the client's thread, and must not block.
struct SubscriptionObserver {
    std::function<void(std::vector<ValueChange>)> values;
    std::function<void(std::vector<ReceivedEvent>)> events;

    /// Items that the server has accepted or refused, also after a reconnect. One that it refuses
    /// is tried again from time to time, and reported again only if the outcome differs.
    std::function<void(std::vector<ItemOutcome>)> outcomes;

    std::function<void(Flow)> flow;
};

struct PublishingSettings {
    double intervalMs = 100;
    std::uint32_t maxNotifications = 10'000;  ///< In one message.

    bool operator==(const PublishingSettings&) const = default;
};

}  // namespace opcbridge::ua
