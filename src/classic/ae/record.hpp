#pragma once

#include <memory>
#include <vector>

#include "classic/ae/types.hpp"

namespace opcbridge::classic::ae {

/// An event as a backend publishes it, shared by all subscriptions and never changed afterwards.
/// A backend derives from it, to add its attributes and whatever its scopes need.
struct Record {
    virtual ~Record() = default;

    /// Null if the event's category lacks the attribute. Called on any thread.
    [[nodiscard]] virtual Value attribute(AttributeId /*id*/) const { return Null{}; }

    Event event;  ///< Without attributes.

    /// It may be one of as many as there are alarms, as when a link fails. Like a refresh, those
    /// do not count against a subscription's queue.
    bool isBulk = false;
};

using RecordPtr = std::shared_ptr<const Record>;

/// The areas and sources of one subscription's filter, as the backend has resolved them. It lives
/// while that filter is set, and may be destroyed on any thread.
class Scope {
public:
    virtual ~Scope() = default;

    /// Called from Subscribers::publish, in order and never twice at once, for each record that
    /// passes the rest of an active subscription's filter. It must not block or call the
    /// Subscribers.
    virtual bool covers(const Record& record) = 0;

    /// The latest record of each retained condition in this scope, which must be no older than any
    /// that was published. Called on a client's thread for a refresh; it may block or throw Error.
    virtual std::vector<RecordPtr> retained() = 0;

    /// For attributes that depend on the subscription. Called on its sender's thread, also for
    /// records that an earlier scope covered.
    [[nodiscard]] virtual Value attribute(const Record& record, AttributeId id) const {
        return record.attribute(id);
    }
};

}  // namespace opcbridge::classic::ae
