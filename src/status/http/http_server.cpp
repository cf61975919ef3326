#include "status/http/http_server.hpp"

#include <algorithm>
#include <list>

#include "base/log.hpp"
#include "base/worker.hpp"
#include "status/http/http_message.hpp"
#include "status/http/tcp_socket.hpp"
#include "ua/loop/sockets.hpp"

namespace opcbridge::status {
namespace {

constexpr std::chrono::seconds timeForRequest{5};
constexpr std::chrono::seconds timeForAnswer{60};
constexpr std::chrono::seconds timeForClosing{2};
constexpr std::size_t maxConnections = 256;
constexpr std::size_t maxRequestBytes = 32 * 1024;
constexpr std::size_t maxUnsentBytes = 64 * 1024 * 1024;

/// A request on its way through a worker.
struct Exchange {
    std::string request;
    std::string answer;
    std::atomic<bool> isAnswered = false;
};

/// One request and its answer.
struct Connection {
    enum class Phase {
        Receiving,
        Answering,
        Sending,
        Closing,  ///< Closing with unread bytes would reset it, and lose the peer its answer.
    };

    TcpSocket socket;
    base::Instant deadline;
    Phase phase = Phase::Receiving;
    std::shared_ptr<Exchange> exchange = std::make_shared<Exchange>();
    std::size_t sent = 0;

    [[nodiscard]] std::size_t heldBytes() const {
        return phase == Phase::Sending ? exchange->answer.size() : 0;
    }
};

TcpSocket listenOrThrow(const std::string& host, std::uint16_t port) {
    auto listener = TcpSocket::listen(host, port);
    if (!listener) {
        throw base::FaultError(
            {base::format("the status page cannot listen on port {} of {}", port, host),
             "Stop the program that has that port, or change listen in [status]."});
    }
    return std::move(*listener);
}

}  // namespace

class HttpServer::Loop {
public:
    Loop(const std::string& host, std::uint16_t port, Routes routes, const base::Clock& clock)
        : routes_(std::move(routes)),
          clock_(clock),
          listener_(listenOrThrow(host, port)),
          host_(host),
          port_(listener_->port()) {}

    void run() {
        while (!isStopping_) {
            try {
                turn();
            } catch (const std::exception& failure) {
                log::warning("the status page has failed, and will listen again: {}",
                             failure.what());
                connections_.clear();
                listener_.reset();
                nextListen_ = clock_.instant() + std::chrono::seconds{1};
            }
        }
        connections_.clear();  // So that the workers skip what waits for them.
    }

    void stop() {
        isStopping_ = true;
        wake_.signal();
    }

    [[nodiscard]] std::uint16_t port() const { return port_; }

private:
    using Phase = Connection::Phase;

    void turn() {
        std::vector<SocketWait> waits{{wake_.readEnd()}};
        for (const Connection& each : connections_) {
            if (each.phase != Phase::Answering) {
                waits.push_back({each.socket.handle(), each.phase == Phase::Sending});
            }
        }
        if (listener_) {
            waits.push_back({listener_->handle()});
        }
        const bool isIdle = listener_ && connections_.empty();
        waitForSockets(waits, base::Millis{isIdle ? 60'000 : 200});

        auto wait = waits.begin();
        if ((wait++)->isReady) {
            wake_.drain();
        }
        for (auto each = connections_.begin(); each != connections_.end();) {
            const bool isReady = each->phase == Phase::Answering ? each->exchange->isAnswered.load()
                                                                 : (wait++)->isReady;
            const bool goesOn = (!isReady || advance(*each)) && clock_.instant() < each->deadline;
            each = goesOn ? std::next(each) : connections_.erase(each);
        }
        limitUnsentBytes();
        if (!listener_) {
            listenAgain();
        } else if (wait->isReady) {
            acceptPeers();
        }
    }

    /// Returns whether the connection goes on.
    bool advance(Connection& connection) {
        switch (connection.phase) {
            case Phase::Receiving: return receive(connection);
            case Phase::Answering: connection.phase = Phase::Sending; return send(connection);
            case Phase::Sending: return send(connection);
            default: {
                std::string ignored;
                return connection.socket.receive(ignored);
            }
        }
    }

    bool receive(Connection& connection) {
        std::string& request = connection.exchange->request;
        const std::size_t searched = request.size() - std::min<std::size_t>(request.size(), 3);
        if (!connection.socket.receive(request)) {
            return false;
        }
        // The parser refuses a request that is cut short.
        if (request.find("\r\n\r\n", searched) == std::string::npos &&
            request.size() < maxRequestBytes) {
            return true;
        }
        connection.phase = Phase::Answering;
        connection.deadline = clock_.instant() + timeForAnswer;
        const Effort effort =
            Routes::effortOf(std::string_view(request).substr(0, request.find('\r')));
        workers_[static_cast<std::size_t>(effort)].post(
            [this, wanted = std::weak_ptr(connection.exchange)] {
                if (const auto exchange = wanted.lock()) {
                    exchange->answer = answerHttp(routes_, exchange->request);
                    exchange->isAnswered = true;
                    wake_.signal();
                }
            });
        return true;
    }

    bool send(Connection& connection) {
        const std::string_view answer = connection.exchange->answer;
        const auto count = connection.socket.send(answer.substr(connection.sent));
        connection.sent += count.value_or(0);
        if (connection.sent == answer.size()) {
            connection.socket.finishSending();
            connection.exchange.reset();
            connection.phase = Phase::Closing;
            connection.deadline = clock_.instant() + timeForClosing;
        }
        return count.has_value();
    }

    /// The oldest answers give way. One may be larger than the limit by itself.
    void limitUnsentBytes() {
        std::size_t newer = 0;
        for (auto each = connections_.end(); each != connections_.begin();) {
            --each;
            const std::size_t held = each->heldBytes();
            if (held > 0 && newer > maxUnsentBytes) {
                each = connections_.erase(each);
            }
            newer += held;
        }
    }

    void acceptPeers() {
        // Few at a time, so that a flood cannot push a peer out before its request was read.
        for (std::size_t i = 0; i < maxConnections / 16; ++i) {
            auto peer = listener_->accept();
            if (!peer) {
                return;
            }
            if (connections_.size() == maxConnections) {
                connections_.pop_front();
            }
            connections_.push_back({std::move(*peer), clock_.instant() + timeForRequest});
        }
    }

    void listenAgain() {
        if (clock_.instant() >= nextListen_) {
            nextListen_ = clock_.instant() + std::chrono::seconds{1};
            listener_ = TcpSocket::listen(host_, port_);
            if (listener_) {
                log::info("the status page is listening again");
            }
        }
    }

    const Routes routes_;
    const base::Clock& clock_;
    std::optional<TcpSocket> listener_;
    const std::string host_;
    const std::uint16_t port_;
    base::Instant nextListen_;
    std::list<Connection> connections_;  ///< The oldest first.
    std::atomic<bool> isStopping_ = false;
    ua::WakeSocket wake_;
    std::vector<base::Worker> workers_ = std::vector<base::Worker>(3);  ///< By Effort.
};

HttpServer::HttpServer(const std::string& host, std::uint16_t port, Routes routes,
                       const base::Clock& clock)
    : loop_(std::make_unique<Loop>(host, port, std::move(routes), clock)),
      thread_([this] { loop_->run(); }) {}

HttpServer::~HttpServer() {
    loop_->stop();
    thread_.join();
}

std::uint16_t HttpServer::port() const {
    return loop_->port();
}

}  // namespace opcbridge::status
