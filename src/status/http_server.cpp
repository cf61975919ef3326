#include "status/http_server.hpp"

#define CPPHTTPLIB_LISTEN_BACKLOG 64
#define CPPHTTPLIB_RANGE_MAX_COUNT 1
#include <httplib.h>

#include "base/format.hpp"

namespace opcbridge::status {
namespace {

constexpr std::size_t threadCount = 16;
constexpr std::size_t maxWaitingConnections = 128;

// The library's default would let a second program take the same port without an error.
void claimPort(socket_t socket) {
#ifdef _WIN32
    constexpr int option = SO_EXCLUSIVEADDRUSE;
#else
    constexpr int option = SO_REUSEADDR;
#endif
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, option, reinterpret_cast<const char*>(&on), sizeof on);
}

}  // namespace

HttpServer::HttpServer(const std::string& address, std::uint16_t port, Routes routes)
    : routes_(std::move(routes)), server_(std::make_unique<httplib::Server>()) {
    server_->new_task_queue = [] {
        return new httplib::ThreadPool(threadCount, maxWaitingConnections);
    };
    server_->set_socket_options(claimPort);
    server_->set_tcp_nodelay(true);

    // A connection holds a thread, so none may idle for long.
    server_->set_keep_alive_max_count(1);
    server_->set_keep_alive_timeout(2);
    server_->set_read_timeout(std::chrono::seconds{2});

    server_->set_default_headers({
        {"Content-Security-Policy",
         "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
        {"X-Content-Type-Options", "nosniff"},
        {"Cache-Control", "no-store"},
        {"Allow", "GET, HEAD"},
    });

    // This comes before the library reads a request's body, so it never reads one.
    server_->set_pre_routing_handler([this](const httplib::Request& in, httplib::Response& out) {
        Response response =
            routes_.answer({in.method, in.get_header_value("Host"), in.path, in.params});
        out.status = response.status;
        out.set_content(std::move(response.body), response.contentType);
        return httplib::Server::HandlerResponse::Handled;
    });

    if (!server_->bind_to_port(address, port)) {
        throw base::FaultError(
            {base::format("the status page cannot listen on port {} of {}", port, address),
             "Stop the program that has that port, or change listen in [status]."});
    }
    thread_ = base::Thread([this] { server_->listen_after_bind(); });
    server_->wait_until_ready();
}

HttpServer::~HttpServer() {
    server_->stop();
    thread_.join();
}

}  // namespace opcbridge::status
