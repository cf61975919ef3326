#pragma once

#include "bridges/ae_proxy/types/attribute_values.hpp"
#include "classic/ae/record.hpp"

namespace opcbridge::ae_proxy {

/// The handles of the items that monitor areas.
using AreaHandles = std::vector<ua::ItemHandle>;

struct ProxyRecord final : ae::Record {
    CategoryPtr category;
    ua::NodeId sourceNode;
    std::string eventId;
    std::string comment;
    AttributeValues values;

    /// An area's item may report an event later than the Server object's. It is then published once
    /// more, for those who filter by that area and by none of the `earlierAreas`.
    bool isRepeat = false;
    AreaHandles areas;
    AreaHandles earlierAreas;

    std::uint64_t serial = 0;                   ///< Rises in the order of publication.
    std::weak_ptr<const ProxyRecord> previous;  ///< Of the same condition.

    [[nodiscard]] classic::Value attribute(ae::AttributeId id) const override;

    /// What all events have (Table D.5), but for the attributes.
    static std::shared_ptr<ProxyRecord> from(const EventFields& fields, const CategoryPtr& category,
                                             base::Time now);
};

using ProxyRecordPtr = std::shared_ptr<const ProxyRecord>;

}  // namespace opcbridge::ae_proxy
