#pragma once

#include "ua/client/server_connection.hpp"

namespace opcbridge::ua {

Owned<UA_TransferSubscriptionsRequest> transferRequestFor(std::uint32_t subscription);
Status outcomeOfTransfer(const UA_TransferSubscriptionsResponse& response);

/// Deletes the subscriptions that we no longer use, now or once the link is back. Left to expire,
/// they would take places that a small server lacks for the new ones.
class SubscriptionCleanup {
public:
    struct Entry {
        std::uint32_t id = 0;
        std::uint64_t session = 0;  ///< As ServerConnection numbers them, like the next.
        std::uint64_t serverRun = 0;
        int attempts = 0;
    };

    SubscriptionCleanup(ServerConnection& connection, base::Task idle)
        : connection_(connection), idle_(std::move(idle)) {}

    void add(Entry entry);

    /// When the link is back.
    void resume();

    [[nodiscard]] bool isIdle() const { return underWay_ == 0; }

private:
    void transfer(Entry entry);
    void remove(Entry entry);
    void finish(Entry entry, Status status);

    ServerConnection& connection_;
    base::Task idle_;
    std::vector<Entry> waiting_;
    std::size_t underWay_ = 0;
};

}  // namespace opcbridge::ua
