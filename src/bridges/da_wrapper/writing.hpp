#pragma once

#include "bridges/da_wrapper/item_model.hpp"
#include "bridges/da_wrapper/node_ids.hpp"

namespace opcbridge::da_wrapper {

struct PendingWrite {
    Address address;  ///< Of an item or a property.
    ua::DataValue value;
    std::optional<classic::VarType> type;  ///< The item's, if it is known.
};

/// Checks each value against its node's DataType and writes those that fit, in order. For
/// Lane::Write.
std::vector<ua::Status> writeValues(da::Session& server, const std::vector<PendingWrite>& writes);

}  // namespace opcbridge::da_wrapper
