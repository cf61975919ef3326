#pragma once

#include "base/thread.hpp"
#include "status/routes.hpp"

namespace httplib {
class Server;
}

namespace opcbridge::status {

/// Serves the routes on threads of its own, until it is destroyed.
class HttpServer {
public:
    /// Throws base::FaultError if it cannot listen.
    HttpServer(const std::string& address, std::uint16_t port, Routes routes);
    ~HttpServer();
    HttpServer(const HttpServer&) = delete;
    HttpServer& operator=(const HttpServer&) = delete;

private:
    Routes routes_;
    std::unique_ptr<httplib::Server> server_;
    base::Thread thread_;
};

}  // namespace opcbridge::status
