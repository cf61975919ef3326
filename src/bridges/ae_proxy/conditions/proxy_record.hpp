#pragma once

#include "bridges/ae_proxy/types/event_values.hpp"
#include "classic/ae/record.hpp"
#include "stream/site_stream.hpp"

namespace opcbridge::ae_proxy {

/// The handles of the items that monitor areas.
using AreaHandles = std::vector<ua::ItemHandle>;

struct ProxyRecord final : ae::Record {
    CategoryPtr category;
    ua::NodeId sourceNode;
    ua::NodeId conditionId;
    std::string eventId;  ///< The server's, which an ack quotes.
    std::string comment;
    std::shared_ptr<const EventValues> values;  ///< Null in a notice of our own.

    // For the site's stream.
    stream::Origin origin = stream::Origin::Live;
    std::string ownEventId;  ///< If the server's event with `eventId` said something else.
    ua::Status quality = UA_STATUSCODE_GOOD;
    bool isRetained = false;
    bool isBranch = false;  ///< Classic clients do not get it.

    /// An area's item may report an event later than the Server object's. It is then published once
    /// more, for those who filter by that area and by none of the `earlierAreas`.
    bool isRepeat = false;
    AreaHandles areas;
    AreaHandles earlierAreas;
    const ae::Scope* onlyFor = nullptr;  ///< In place of a refresh that has failed.

    std::uint64_t serial = 0;                   ///< Rises in the order of publication.
    std::weak_ptr<const ProxyRecord> previous;  ///< Of the same condition.

    [[nodiscard]] classic::Value attribute(ae::AttributeId id) const override;

    /// The value of a category's attribute, as the server sent it. Empty if it sent none.
    [[nodiscard]] ua::Variant value(const AttributeInfo& attribute) const;

    /// What all events have (Table D.5), but for the values.
    static std::shared_ptr<ProxyRecord> from(const EventFields& fields, const CategoryPtr& category,
                                             base::Time now);
};

using ProxyRecordPtr = std::shared_ptr<const ProxyRecord>;

}  // namespace opcbridge::ae_proxy
