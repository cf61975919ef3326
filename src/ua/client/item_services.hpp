#pragma once

#include "ua/client/monitoring.hpp"
#include "ua/client/server_connection.hpp"

/// The MonitoredItem services, for batches of any size.
namespace opcbridge::ua {

struct CreatedItem {
    Status status = UA_STATUSCODE_GOOD;
    std::uint32_t id = 0;
    double samplingMs = 0;
    std::uint32_t queueSize = 0;
};

/// For these two, the items must stay as they are until the reply.
void createItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<const ItemRequest*> items, ResultsReply<CreatedItem> reply);
void modifyItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::pair<std::uint32_t, const ItemRequest*>> items,
                 ResultsReply<Status> reply);
void deleteItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::uint32_t> ids, ResultsReply<Status> reply);
void enableItems(ServerConnection& connection, std::uint32_t subscription,
                 std::vector<std::uint32_t> ids, bool enabled, ResultsReply<Status> reply);

}  // namespace opcbridge::ua
