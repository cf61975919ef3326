#include "server_fixture.hpp"

namespace opcbridge::ua {
namespace {

using testing::ElementsAre;

class Lifetimes : public ServerTest {
protected:
    static std::uint32_t subscribeToCounter(RawClient& client) {
        const std::uint32_t id = subscribe(client, 10, 100'000);
        const NodeId counter = TestServer::node("Counter");
        UA_MonitoredItemCreateRequest item{{counter.raw(), UA_ATTRIBUTEID_VALUE},
                                           UA_MONITORINGMODE_REPORTING};
        client.call<UA_CreateMonitoredItemsResponse>(
            UA_CreateMonitoredItemsRequest{{}, id, UA_TIMESTAMPSTORETURN_BOTH, 1, &item});
        return id;
    }

    static Owned<UA_PublishResponse> nextNotification(RawClient& client) {
        for (;;) {
            auto response = client.call<UA_PublishResponse>(UA_PublishRequest{});
            if (isBad(response->responseHeader.serviceResult) ||
                response->notificationMessage.notificationDataSize > 0) {
                return response;
            }
        }
    }

    /// One of ServerDiagnosticsSummary's.
    std::uint32_t count(std::uint32_t variable) {
        return observer.read(NodeId(variable)).value.as<std::uint32_t>().value();
    }

    void SetUp() override { observer.signIn(); }

    RawClient observer{server->port};
    RawClient client{server->port};
};

TEST_F(Lifetimes, TheOldTokenHoldsUntilTheNewOneIsUsed) {
    client.signIn();
    for (int renewal = 0; renewal < 3; ++renewal) {
        const std::uint32_t old = client.tokenId;
        ASSERT_THAT(client.open(), IsStatus("Good"));
        const std::uint32_t renewed = std::exchange(client.tokenId, old);
        EXPECT_NE(renewed, old);
        EXPECT_THAT(client.read(NodeId(2258)).status, IsStatus("Good"));
        client.tokenId = renewed;
        EXPECT_THAT(client.read(NodeId(2258)).status, IsStatus("Good"));
    }
}

TEST_F(Lifetimes, AChannelThatIsNotRenewedEndsAndItsSessionGoesOnInAnother) {
    client.signIn();
    subscribeToCounter(client);
    client.open({.lifetime = 200});
    client.read(NodeId(2258));
    waitUntil([&] { return client.hasInput(); });
    EXPECT_TRUE(isBad(client.read(NodeId(2258)).status));

    RawClient again(server->port);
    again.open();
    again.sessionToken = client.sessionToken;
    ASSERT_THAT(again.activateSession(), IsStatus("Good"));
    EXPECT_THAT(nextNotification(again)->responseHeader.serviceResult, IsStatus("Good"));
}

TEST_F(Lifetimes, AnIdleSessionTimesOutAndItsSubscriptionCanBeTransferred) {
    client.signIn(1'000);
    std::uint32_t id = subscribeToCounter(client);
    waitUntil([&] { return count(2281) == 1; });
    EXPECT_THAT(client.read(NodeId(2258)).status, IsStatus("BadSessionIdInvalid"));

    client.signIn();
    const auto transfer = client.call<UA_TransferSubscriptionsResponse>(
        UA_TransferSubscriptionsRequest{{}, 1, &id, true});
    ASSERT_EQ(transfer->resultsSize, 1);
    EXPECT_THAT(transfer->results[0].statusCode, IsStatus("Good"));
    EXPECT_EQ(nextNotification(client)->subscriptionId, id);
}

TEST_F(Lifetimes, ASubscriptionWithoutPublishRequestsTimesOutAndSaysSo) {
    client.signIn();
    const std::uint32_t before = count(2285);
    const std::uint32_t id = subscribe(client, 10, 3);
    waitUntil([&] { return count(2285) == before; });
    const auto response = nextNotification(client);
    ASSERT_EQ(response->subscriptionId, id);
    const auto* const change =
        contentOf<UA_StatusChangeNotification>(response->notificationMessage.notificationData[0]);
    ASSERT_NE(change, nullptr);
    EXPECT_THAT(change->status, IsStatus("BadTimeout"));
    EXPECT_THAT(nextNotification(client)->responseHeader.serviceResult,
                IsStatus("BadNoSubscription"));
}

// Part 4, 5.13.1.1: there is no message 0.
TEST_F(Lifetimes, MessageNumbersWrapToOne) {
    client.signIn();
    const std::uint32_t id = subscribeToCounter(client);
    std::vector<std::uint32_t> numbers(4);
    for (std::uint32_t& number : numbers) {
        number = nextNotification(client)->notificationMessage.sequenceNumber;
    }
    EXPECT_THAT(numbers, ElementsAre(4'294'967'294, 4'294'967'295, 1, 2));
    for (const std::uint32_t number : numbers) {
        EXPECT_EQ(client.call<UA_RepublishResponse>(UA_RepublishRequest{{}, id, number})
                      ->notificationMessage.sequenceNumber,
                  number);
        UA_SubscriptionAcknowledgement acknowledgement{id, number};
        EXPECT_THAT(
            client.call<UA_PublishResponse>(UA_PublishRequest{{}, 1, &acknowledgement})->results[0],
            IsStatus("Good"));
    }
}

// Part 6, 6.7.2.4: after 4,294,966,271, and to below 1024.
TEST_F(Lifetimes, ChunkNumbersMayWrapOnlyWhereTheSpecificationSays) {
    const auto isAccepted = [](std::uint32_t last, std::uint32_t next) {
        RawClient peer(server->port);
        peer.sequenceNumber = last;
        peer.open();
        peer.sequenceNumber = next;
        return isGood(peer.createSession()) && isGood(peer.activateSession());
    };
    EXPECT_TRUE(isAccepted(4'294'967'295, 0));
    EXPECT_TRUE(isAccepted(4'294'967'295, 1));
    EXPECT_TRUE(isAccepted(4'294'966'272, 1'023));
    EXPECT_FALSE(isAccepted(4'294'967'295, 1'024));
    EXPECT_FALSE(isAccepted(4'000'000'000, 1));
}

}  // namespace
}  // namespace opcbridge::ua
