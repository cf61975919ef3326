#include <list>

#include "server_fixture.hpp"

namespace opcbridge::ua {
namespace {

class PeerLimits : public ServerTest {
protected:
    /// A Write of one array of empty DataValues, which take one byte each and 80 when decoded.
    static std::uint32_t writeEmptyValues(RawClient& client, std::uint32_t count) {
        const UA_RequestHeader header{client.sessionToken.raw()};
        return client.sendBody(encoded(NodeId(673).raw()) +
                               encoded(&header, UA_TYPES[UA_TYPES_REQUESTHEADER]) + encoded(1) +
                               encoded(NodeId(2258).raw()) + encoded(13) + encoded(UA_String{}) +
                               "\x01\x97" + encoded(count) + std::string(count, '\0'));
    }

    static std::uint32_t getEndpoints(RawClient& client, std::size_t urlBytes) {
        const std::string url(urlBytes, 'x');
        return client.send(UA_GetEndpointsRequest{.endpointUrl = borrow(url)});
    }

    RawClient client{server->port};
};

TEST_F(PeerLimits, ALargeRequestNeedsAnActivatedSession) {
    client.open();
    EXPECT_THAT(client.statusOf(getEndpoints(client, 60'000)), IsStatus("Good"));
    ASSERT_THAT(client.createSession(), IsStatus("Good"));
    EXPECT_THAT(client.statusOf(getEndpoints(client, 200'000)), IsStatus("BadTcpMessageTooLarge"));

    RawClient known(server->port);
    known.signIn();
    EXPECT_THAT(known.statusOf(getEndpoints(known, 200'000)), IsStatus("Good"));
}

TEST_F(PeerLimits, SmallChunksThatNeverEndAreRefused) {
    client.open();
    for (int i = 0; i < 100; ++i) {
        client.sendChunk('C', "1234");
    }
    EXPECT_THAT(client.statusOf(1), IsStatus("BadTcpMessageTooLarge"));
}

TEST_F(PeerLimits, OpeningAChannelMayNotTakeMuchDecrypting) {
    EXPECT_THAT(client.open({.nonce = std::string(2'000, 'x')}), IsStatus("BadTcpMessageTooLarge"));
}

TEST_F(PeerLimits, UnfinishedRequestsShareOneBudgetAndKeepNobodyOut) {
    std::list<RawClient> crowd;
    for (int i = 0; i < 150; ++i) {
        crowd.emplace_back(server->port).open();
        crowd.back().sendChunk('C', std::string(65'000, 'x'));
    }
    client.signIn();
    std::size_t closed = 0;
    for (RawClient& peer : crowd) {
        if (peer.hasInput()) {
            EXPECT_THAT(peer.statusOf(1), IsStatus("BadTcpNotEnoughResources"));
            ++closed;
        }
    }
    EXPECT_THAT(crowd.size() - closed,
                testing::AllOf(testing::Le((8 << 20) / 65'000), testing::Gt(120)));
}

TEST_F(PeerLimits, APeerThatReadsNoAnswersIsClosedAndStallsNobody) {
    RawClient known(server->port);
    known.signIn();
    client.open();
    const std::string url(60'000, 'x');
    const UA_GetEndpointsRequest request{.endpointUrl = borrow(url)};
    const std::string body = encoded(NodeId(428).raw()) + encoded(request);
    int sent = 0;
    // Each answer holds the URL twice. Two reads give the server the time to make it.
    for (; sent < 400 && client.sendChunk('F', body); ++sent) {
        known.read(NodeId(2258));
        ASSERT_THAT(known.read(NodeId(2258)).status, IsStatus("Good"));
    }
    EXPECT_THAT(sent, testing::AllOf(testing::Gt(60), testing::Lt(400)));
}

TEST_F(PeerLimits, DecodingHasABudgetBeforeAndAfterSignIn) {
    client.open();
    EXPECT_THAT(client.statusOf(writeEmptyValues(client, 1'000)),
                IsStatus("BadEncodingLimitsExceeded"));
    client.signIn();
    EXPECT_THAT(client.statusOf(writeEmptyValues(client, 100'000)), IsStatus("Good"));
    EXPECT_THAT(client.statusOf(writeEmptyValues(client, 1'000'000)),
                IsStatus("BadEncodingLimitsExceeded"));
    EXPECT_THAT(client.read(NodeId(2258)).status, IsStatus("Good"));
}

TEST_F(PeerLimits, TheOpenRequestsOfASessionHaveABudget) {
    client.signIn();
    const NodeId hung = TestServer::node("Hung");
    UA_ReadValueId wanted{hung.raw(), UA_ATTRIBUTEID_VALUE};
    Variant ballast = Variant::array(dataTypeOf<UA_DataValue>(), 600'000);
    UA_LiteralOperand operand{ballast.raw()};
    UA_ReadRequest request{.nodesToReadSize = 1, .nodesToRead = &wanted};
    UA_ExtensionObject_setValueNoDelete(&request.requestHeader.additionalHeader, &operand,
                                        &dataTypeOf<UA_LiteralOperand>());
    const std::array ids{client.send(request), client.send(request), client.send(request)};
    EXPECT_THAT(client.statusOf(ids[2]), IsStatus("BadTooManyOperations"));
    server->answerHungReads();
    EXPECT_THAT(client.statusOf(ids[1]), IsStatus("Good"));
}

TEST_F(PeerLimits, TheOldestSessionThatWasNeverActivatedGivesWay) {
    RawClient known(server->port);
    known.signIn();
    client.open();
    std::vector<NodeId> tokens;
    for (int i = 0; i < 200; ++i) {
        ASSERT_THAT(client.createSession(), IsStatus("Good"));
        tokens.push_back(client.sessionToken);
    }
    RawClient(server->port).signIn();
    EXPECT_THAT(known.read(NodeId(2258)).status, IsStatus("Good"));
    client.sessionToken = tokens.front();
    EXPECT_THAT(client.activateSession(), IsStatus("BadSessionIdInvalid"));
    client.sessionToken = tokens.back();
    EXPECT_THAT(client.activateSession(), IsStatus("Good"));
}

TEST_F(PeerLimits, ACertificateOnAnUnsecuredChannelIsIgnored) {
    EXPECT_THAT(client.open({.certificate = "no certificate"}), IsStatus("Good"));
    EXPECT_THAT(client.statusOf(client.send(
                    UA_CreateSessionRequest{.clientCertificate = borrow("nor is this")})),
                IsStatus("Good"));
}

// Part 6, 5.2.2.15. A Range is two Doubles.
TEST(ExtensionObjectLength, MustFitItsContentWhereverItIs) {
    const auto range = [](std::uint32_t length) {
        return encoded(NodeId(886).raw()) + "\x01" + encoded(length) + std::string(16, '\0');
    };
    const auto decodes = [](const std::string& message, const UA_DataType& type) {
        const std::string padded = message + std::string(32, '\0');
        const UA_ByteString bytes = borrow(padded);
        void* const value = UA_new(&type);
        const Status status = UA_decodeBinary(&bytes, value, &type, nullptr);
        UA_delete(value, &type);
        return isGood(status);
    };
    for (const std::uint32_t length : {16U, 0U, 15U, 17U, 1'000U, 0x7FFFFFFFU, 0xFFFFFFFFU}) {
        SCOPED_TRACE(length);
        EXPECT_EQ(decodes(range(length), dataTypeOf<UA_ExtensionObject>()), length == 16);
        EXPECT_EQ(decodes("\x16" + range(length), dataTypeOf<UA_Variant>()), length == 16);
        EXPECT_EQ(
            decodes("\x96" + encoded(2) + range(16) + range(length), dataTypeOf<UA_Variant>()),
            length == 16);
    }
}

}  // namespace
}  // namespace opcbridge::ua
