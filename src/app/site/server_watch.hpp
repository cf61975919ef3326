#pragma once

#include "status/alarm_board.hpp"
#include "status/snapshot.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::app {

/// Follows our UA server from its own thread, as a client of the Server object would.
class ServerWatch final : private ua::EventListener {
public:
    ServerWatch(ua::Server& server, status::AlarmBoard& board);
    ~ServerWatch() override;
    ServerWatch(const ServerWatch&) = delete;
    ServerWatch& operator=(const ServerWatch&) = delete;

    /// From any thread. It does not wait for the server's.
    [[nodiscard]] status::UaServer latest() const;

private:
    void onEvents(std::span<const ua::EventPtr> events, stream::Origin origin) override;
    void onRefreshRequired(const ua::EventPtr& event) override;
    void refresh();
    void sample();

    ua::Server& server_;
    ua::Host& host_;
    status::AlarmBoard& board_;
    base::Timer sampling_;
    bool isRefreshing_ = true;
    bool needsRefresh_ = false;

    mutable std::mutex mutex_;
    status::UaServer latest_;
    std::optional<base::Instant> sampled_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::app
