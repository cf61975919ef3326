#pragma once

#include <gmock/gmock.h>
#include <netinet/in.h>
#include <unistd.h>

#include <thread>

#include "base/format.hpp"
#include "base/worker.hpp"
#include "raw_client.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::ua {

/// "Folder" has 40 children. "Counter" rises with each read, and a read of "Hung" gets no answer.
class TestNodes final : public NodeProvider {
public:
    void describe(std::vector<NodeId> nodes, Reply<std::vector<NodeInfo>> reply) override {
        std::vector<NodeInfo> infos;
        infos.reserve(nodes.size());
        for (const NodeId& node : nodes) {
            infos.push_back(
                {.status = node.text() == "Missing" ? UA_STATUSCODE_BADNODEIDUNKNOWN : 0,
                 .summary = {.nodeClass = UA_NODECLASS_VARIABLE},
                 .writable = true,
                 .writesStatusAndTime = node.text() == "Counter"});
        }
        reply(std::move(infos));
    }

    void browse(std::vector<NodeId> nodes, Reply<std::vector<References>> reply) override {
        References children;
        for (std::uint32_t i = 0; i < 40; ++i) {
            children.references.push_back({UA_NS0ID_ORGANIZES, true, NodeId(nodes[0].ns(), i),
                                           NodeSummary{.browseName = {0, "Child"}}});
        }
        reply(std::vector(nodes.size(), children));
    }

    void read(std::vector<NodeId> nodes, base::Millis /*maxAge*/, const Caller& /*caller*/,
              Reply<std::vector<DataValue>> reply) override {
        if (nodes[0].text() == "Hung") {
            hung.push_back(std::move(reply));
        } else {
            reply(std::vector(nodes.size(), DataValue{Variant(++counter_)}));
        }
    }

    std::vector<Reply<std::vector<DataValue>>> hung;

private:
    std::uint32_t counter_ = 0;
};

/// A real server on loopback, which takes anonymous users in that role.
class TestServer {
public:
    explicit TestServer(Role role)
        : port(freePort()),
          server_({.port = port, .anonymous = role, .firstSequenceNumber = UINT32_MAX - 1}),
          served_(
              server_.host().nodes().serve(server_.host().nodes().reserve("urn:test"), nodes_)) {
        server_.start();
    }

    ~TestServer() {
        answerHungReads();
        server_.stop();
    }

    void answerHungReads() {
        base::runAndWait(*server_.host().executor(), [this] {
            for (const auto& reply : std::exchange(nodes_.hung, {})) {
                reply(std::vector<DataValue>(10));
            }
        });
    }

    static NodeId node(std::string_view name) { return {3, name}; }

    const std::uint16_t port;

private:
    static std::uint16_t freePort() {
        const int probe = socket(AF_INET, SOCK_STREAM, 0);
        sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
        socklen_t size = sizeof address;
        EXPECT_EQ(bind(probe, reinterpret_cast<sockaddr*>(&address), size), 0);
        getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size);
        close(probe);
        return ntohs(address.sin_port);
    }

    TestNodes nodes_;
    Server server_;
    Registration served_;
};

/// The tests of a suite share one server, since namespace zero is slow to build.
class ServerTest : public testing::Test {
protected:
    static void SetUpTestSuite() { server.emplace(Role::Operator); }
    static void TearDownTestSuite() { server.reset(); }

    /// For what open62541 times by the real clock.
    static void waitUntil(const std::function<bool()>& holds) {
        const auto end = std::chrono::steady_clock::now() + std::chrono::seconds{60};
        while (!holds()) {
            ASSERT_LT(std::chrono::steady_clock::now(), end);
            std::this_thread::sleep_for(base::Millis{10});
        }
    }

    static inline std::optional<TestServer> server;
};

MATCHER_P(IsStatus, name, name) {
    *result_listener << statusName(arg);
    return statusName(arg) == name;
}

inline std::uint32_t subscribe(RawClient& client, double interval, std::uint32_t lifetime) {
    return client
        .call<UA_CreateSubscriptionResponse>(
            UA_CreateSubscriptionRequest{{}, interval, lifetime, 1, 0, true, 0})
        ->subscriptionId;
}

}  // namespace opcbridge::ua
