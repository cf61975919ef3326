#pragma once

#include "base/thread.hpp"
#include "status/routes.hpp"

namespace opcbridge::status {

/// Serves the routes until it is destroyed. One thread moves the bytes of all connections and
/// never waits for a peer. Others make the answers, so that a long list delays no short one.
class HttpServer {
public:
    /// Throws base::FaultError if it cannot listen.
    HttpServer(const std::string& host, std::uint16_t port, Routes routes,
               const base::Clock& clock = base::systemClock());
    ~HttpServer();
    HttpServer(const HttpServer&) = delete;
    HttpServer& operator=(const HttpServer&) = delete;

    /// The system's choice, if 0 was asked for.
    [[nodiscard]] std::uint16_t port() const;

private:
    class Loop;
    std::unique_ptr<Loop> loop_;
    base::Thread thread_;
};

}  // namespace opcbridge::status
