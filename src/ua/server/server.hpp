#pragma once

#include "base/health.hpp"
#include "ua/host/host.hpp"
#include "ua/server/options.hpp"

namespace opcbridge::ua {

struct SessionSnapshot {
    std::string name;
    std::string user;
    Role role = Role::Viewer;
    std::string security;
    base::Time since;
    std::size_t subscriptions = 0;
    std::size_t items = 0;
};

struct ServerSnapshot {
    std::string url;
    std::vector<SessionSnapshot> sessions;
    std::uint64_t lost = 0;    ///< Events and values that did not fit a client's queue.
    std::uint64_t queued = 0;  ///< In the fullest event queue.
    std::uint64_t queueCapacity = 0;
};

/// Our UA server. Bridges are built on host(), and destroyed before it.
class Server {
public:
    /// Without a `stream` it has one of its own.
    explicit Server(ServerOptions options, const base::Clock& clock = base::systemClock(),
                    std::shared_ptr<stream::SiteStream> stream = nullptr);
    ~Server();

    Host& host();

    /// Throws base::FaultError if it cannot listen.
    void start();

    /// Ends the thread, closes all connections and deletes all subscriptions.
    void stop();

    [[nodiscard]] std::string url() const;

    /// On the host's executor.
    [[nodiscard]] ServerSnapshot snapshot() const;

private:
    class Services;
    std::unique_ptr<Services> services_;
};

}  // namespace opcbridge::ua
