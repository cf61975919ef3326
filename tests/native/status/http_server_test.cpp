#include "status/http/http_server.hpp"

#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <poll.h>
#include <unistd.h>

#include <future>

#include "site.hpp"

namespace opcbridge::status {
namespace {

using testing::StartsWith;

constexpr std::string_view healthRequest = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n";
constexpr std::string_view alarmsRequest = "GET /api/alarms HTTP/1.0\r\n\r\n";
constexpr int patienceMs = 60'000;

class Peer {
public:
    explicit Peer(std::uint16_t port, std::string_view request = {}) {
        const int bufferSize = 64 * 1024;
        setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &bufferSize, sizeof bufferSize);
        const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
        isConnected =
            connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
        send(request);
    }
    ~Peer() { close(socket_); }
    Peer(const Peer&) = delete;
    Peer& operator=(const Peer&) = delete;

    void send(std::string_view bytes) const {
        ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    }

    /// Whether bytes have come, or the end.
    [[nodiscard]] bool hears(int timeoutMs = patienceMs) const {
        pollfd wait{socket_, POLLIN, 0};
        return poll(&wait, 1, timeoutMs) == 1;
    }

    [[nodiscard]] std::string readAll() const {
        std::string all;
        std::string buffer(64 * 1024, 0);
        while (hears()) {
            const auto count = recv(socket_, buffer.data(), buffer.size(), 0);
            if (count <= 0) {
                return all;
            }
            all.append(buffer.data(), count);
        }
        return "still open";
    }

    bool isConnected = false;

private:
    int socket_ = socket(AF_INET, SOCK_STREAM, 0);
};

class Http : public testing::Test, protected TestSite {
protected:
    [[nodiscard]] std::string ask(std::string_view request) const {
        return Peer(port, request).readAll();
    }

    void expectServing() const { EXPECT_THAT(ask(healthRequest), StartsWith("HTTP/1.1 200")); }

    std::function<Snapshot()> snapshot = [] { return Snapshot(); };
    std::optional<HttpServer> server{std::in_place, "127.0.0.1", 0,
                                     Routes(
                                         {}, [this] { return snapshot(); }, list),
                                     clock};
    std::uint16_t port = server->port();
};

TEST_F(Http, AnswersARequestThatComesInPieces) {
    const Peer peer(port);
    for (const char byte : healthRequest) {
        peer.send({&byte, 1});
        expectServing();
    }
    EXPECT_THAT(peer.readAll(), testing::EndsWith("\r\n\r\nok\n"));
}

TEST_F(Http, RefusesWhatIsNoRequestOrTooLong) {
    EXPECT_THAT(ask("\x16\x03\x01 hello\r\n\r\n"), StartsWith("HTTP/1.1 400"));
    EXPECT_THAT(ask("GET / HTTP/1.1\r\nX: " + std::string(40'000, 'x')),
                StartsWith("HTTP/1.1 400"));
    EXPECT_THAT(ask("PUT / HTTP/1.1\r\nContent-Length: 99999\r\n\r\n" + std::string(40'000, 'x')),
                StartsWith("HTTP/1.1 405"));
}

TEST_F(Http, ServesAndStopsWhileMoreSlowPeersComeThanItHolds) {
    std::list<Peer> slow;
    for (int i = 0; i < 300; ++i) {
        slow.emplace_back(port, "GET /");
    }
    expectServing();
    EXPECT_EQ(slow.front().readAll(), "");
    EXPECT_FALSE(slow.back().hears(0));
    server.reset();
    EXPECT_EQ(slow.back().readAll(), "");
}

TEST_F(Http, GivesARequestFiveSecondsHoweverOftenAByteComes) {
    const Peer slow(port);
    for (int second = 0; second < 5; ++second) {
        slow.send("G");
        expectServing();
        EXPECT_FALSE(slow.hears(0));
        clock.advance(std::chrono::seconds{1});
    }
    EXPECT_EQ(slow.readAll(), "");
}

TEST_F(Http, GivesAnAnswerAMinuteToBeRead) {
    const std::size_t size = 8'000'000;
    line.send({{.source = "long", .message = std::string(size, 'x')}});
    EXPECT_GT(ask(alarmsRequest).size(), size);
    const Peer stalled(port, alarmsRequest);
    ASSERT_TRUE(stalled.hears());
    clock.advance(std::chrono::minutes{1});
    expectServing();
    EXPECT_THAT(stalled.readAll().size(), testing::AllOf(testing::Gt(100), testing::Lt(size)));
}

TEST_F(Http, AnswersOthersWhileALongListIsBeingMade) {
    std::promise<void> begun;
    std::promise<void> mayEnd;
    std::atomic<int> calls = 0;
    snapshot = [&] {
        if (calls++ == 0) {
            begun.set_value();
            mayEnd.get_future().wait();
        }
        return Snapshot();
    };
    const Peer lister(port, alarmsRequest);
    begun.get_future().wait();
    expectServing();
    EXPECT_THAT(ask("GET /api/alarms?limit=1 HTTP/1.0\r\n\r\n"), StartsWith("HTTP/1.1 200"));
    mayEnd.set_value();
    EXPECT_THAT(lister.readAll(), StartsWith("HTTP/1.1 200"));
    server.reset();
}

TEST_F(Http, ListensAgainAfterItsListenerHasFailed) {
    const Peer witness(port);
    expectServing();
    for (int own = 0; own < 256; ++own) {
        sockaddr_in address{};
        socklen_t size = sizeof address;
        int isListener = 0;
        socklen_t flagSize = sizeof isListener;
        getsockopt(own, SOL_SOCKET, SO_ACCEPTCONN, &isListener, &flagSize);
        getsockname(own, reinterpret_cast<sockaddr*>(&address), &size);
        if (isListener != 0 && ntohs(address.sin_port) == port) {
            shutdown(own, SHUT_RDWR);
        }
    }
    ASSERT_EQ(witness.readAll(), "");
    for (int waited = 0; waited < patienceMs && !Peer(port).isConnected; waited += 10) {
        clock.advance(std::chrono::seconds{1});
        poll(nullptr, 0, 10);
    }
    expectServing();
}

}  // namespace
}  // namespace opcbridge::status
