#include "server_fixture.hpp"

namespace opcbridge::ua {
namespace {

using testing::Each;
using testing::Key;
using testing::UnorderedElementsAre;

class Services : public ServerTest {
protected:
    void SetUp() override { client.signIn(); }

    static Owned<UA_BrowseResponse> browse(RawClient& browser, const NodeId& node,
                                           std::size_t times) {
        std::vector wanted(times, UA_BrowseDescription{node.raw(), UA_BROWSEDIRECTION_FORWARD,
                                                       UA_NODEID_NUMERIC(0, 33), true, 0, 63});
        return browser.call<UA_BrowseResponse>(
            UA_BrowseRequest{.nodesToBrowseSize = times, .nodesToBrowse = wanted.data()});
    }

    std::map<std::string, NodeId> childrenOf(const NodeId& node) {
        const auto response = browse(client, node, 1);
        std::map<std::string, NodeId> children;
        for (const auto& each :
             spanOf(response->results[0].references, response->results[0].referencesSize)) {
            children.emplace(viewOf(each.browseName.name), each.nodeId.nodeId);
        }
        return children;
    }

    static Status call(RawClient& caller, const NodeId& object, std::uint32_t method) {
        UA_CallMethodRequest wanted{object.raw(), UA_NODEID_NUMERIC(0, method)};
        return caller.call<UA_CallResponse>(UA_CallRequest{{}, 1, &wanted})->results[0].statusCode;
    }

    static Status write(RawClient& writer, const NodeId& node, std::uint32_t attribute) {
        UA_WriteValue wanted{node.raw(), attribute};
        return writer.call<UA_WriteResponse>(UA_WriteRequest{{}, 1, &wanted})->results[0];
    }

    std::uint32_t cancel(std::uint32_t handle) {
        UA_CancelRequest request{{}, handle};
        UA_CancelResponse response{};
        client.receive(client.send(request.requestHeader, UA_TYPES[UA_TYPES_CANCELREQUEST]),
                       response.responseHeader, UA_TYPES[UA_TYPES_CANCELRESPONSE]);
        return response.cancelCount;
    }

    RawClient client{server->port};
};

// Part 5, 6.3.1 to 6.3.4.
TEST_F(Services, TheServerObjectHasItsMandatoryNodesAndNoDeadOnes) {
    EXPECT_THAT(childrenOf(NodeId(85)), UnorderedElementsAre(Key("Server")));
    EXPECT_THAT(childrenOf(NodeId(2253)),
                UnorderedElementsAre(
                    Key("ServerArray"), Key("NamespaceArray"), Key("ServerStatus"),
                    Key("ServiceLevel"), Key("Auditing"), Key("ServerCapabilities"),
                    Key("ServerDiagnostics"), Key("VendorServerInfo"), Key("ServerRedundancy"),
                    Key("Namespaces"), Key("GetMonitoredItems"), Key("ResendData"), Key("System")));
    EXPECT_THAT(childrenOf(NodeId(2274)),
                UnorderedElementsAre(Key("ServerDiagnosticsSummary"), Key("EnabledFlag"),
                                     Key("SubscriptionDiagnosticsArray"),
                                     Key("SessionsDiagnosticsSummary")));
    EXPECT_EQ(childrenOf(NodeId(2275)).size(), 12);
    EXPECT_EQ(childrenOf(NodeId(2275)).at("RejectedSessionCount"), NodeId(3705));
    EXPECT_EQ(childrenOf(NodeId(2275)).at("PublishingIntervalCount"), NodeId(2284));
    for (const std::uint32_t dead : {14443, 23470, 23476, 32406, 32576}) {
        EXPECT_THAT(client.read(NodeId(dead), 3).status, IsStatus("BadNodeIdUnknown")) << dead;
    }
    EXPECT_FALSE(client.read(NodeId(2269)).value.items<UA_String>().empty());
}

TEST_F(Services, EachVariableBelowTheServerObjectHasAValue) {
    std::vector<NodeId> nodes{NodeId(2253)};
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        for (const auto& [name, child] : childrenOf(nodes[i])) {
            nodes.push_back(child);
            if (client.read(child, UA_ATTRIBUTEID_NODECLASS).value.toNumber() == 2) {
                const DataValue value = client.read(child);
                EXPECT_EQ(isGood(value.status) && !value.value.isEmpty(), child != NodeId(3708))
                    << name;
                EXPECT_EQ(client.read(child, UA_ATTRIBUTEID_ACCESSLEVEL).value.toNumber(), 1)
                    << name;
            }
        }
    }
    EXPECT_GT(nodes.size(), 100);
}

TEST_F(Services, EachNamespaceHasItsMetadata) {
    const auto namespaces = childrenOf(NodeId(11715));
    const DataValue uris = client.read(NodeId(2255));
    ASSERT_EQ(namespaces.size(), 4);
    for (const UA_String& uri : uris.value.items<UA_String>()) {
        const auto properties = childrenOf(namespaces.at(std::string(viewOf(uri))));
        EXPECT_THAT(properties,
                    UnorderedElementsAre(Key("NamespaceUri"), Key("NamespaceVersion"),
                                         Key("NamespacePublicationDate"), Key("IsNamespaceSubset"),
                                         Key("StaticNodeIdTypes"), Key("StaticNumericNodeIdRange"),
                                         Key("StaticStringNodeIdPattern")));
        EXPECT_EQ(client.read(properties.at("NamespaceUri")).value, Variant(viewOf(uri)));
    }
}

TEST_F(Services, TheDiagnosticsFollowWhatClientsDo) {
    const auto count = [&](std::uint32_t id) { return client.read(NodeId(id)).value.toNumber(); };
    const auto sessions = count(2277);
    const auto subscriptions = count(2286);
    RawClient other(server->port);
    other.signIn();
    const std::uint32_t id = subscribe(other, 250, 1'000);
    other.statusOf(other.send(UA_ReadRequest{}));
    other.read(NodeId(2258));
    EXPECT_EQ(count(2277), *sessions + 1);
    EXPECT_EQ(count(2286), *subscriptions + 1);

    const DataValue sessionRows = client.read(NodeId(3707));
    const auto& session = sessionRows.value.items<UA_SessionDiagnosticsDataType>().back();
    EXPECT_EQ(viewOf(session.sessionName), "raw");
    EXPECT_EQ(session.currentSubscriptionsCount, 1);
    EXPECT_EQ(session.readCount.totalCount, 2);
    EXPECT_EQ(session.readCount.errorCount, 1);
    EXPECT_EQ(session.totalRequestCount.totalCount, 3);
    const DataValue subscriptionRows = client.read(NodeId(2290));
    const auto& row = subscriptionRows.value.items<UA_SubscriptionDiagnosticsDataType>().back();
    EXPECT_EQ(row.subscriptionId, id);
    EXPECT_EQ(row.publishingInterval, 250);
    EXPECT_EQ(NodeId(row.sessionId), NodeId(session.sessionId));
}

TEST_F(Services, CancelEndsAWaitingPublishOrReadAndNoOther) {
    subscribe(client, 3'600'000, 3);
    const NodeId hung = TestServer::node("Hung");
    UA_ReadValueId wanted{hung.raw(), UA_ATTRIBUTEID_VALUE};
    const UA_ReadRequest read{.nodesToReadSize = 1, .nodesToRead = &wanted};
    const std::uint32_t spared = client.send(read);
    for (const std::uint32_t id : {client.send(UA_PublishRequest{}), client.send(read)}) {
        EXPECT_EQ(cancel(id), 1);
        EXPECT_THAT(client.statusOf(id), IsStatus("BadRequestCancelledByClient"));
        EXPECT_EQ(cancel(id), 0);
    }
    server->answerHungReads();
    EXPECT_THAT(client.statusOf(spared), IsStatus("Good"));
    EXPECT_THAT(client.read(NodeId(2258)).status, IsStatus("Good"));
}

TEST_F(Services, AttributesSayWhatTheUserMayDo) {
    const TestServer forViewers(Role::Viewer);
    RawClient viewer(forViewers.port);
    viewer.signIn();
    const auto mayCall = [](RawClient& user, std::uint32_t method) {
        return user.read(NodeId(method), UA_ATTRIBUTEID_USEREXECUTABLE).value.as<bool>().value();
    };
    for (const std::uint32_t method : {9111, 9027, 2949}) {  // Acknowledge, Enable, TimedShelve
        EXPECT_TRUE(mayCall(client, method));
        EXPECT_FALSE(mayCall(viewer, method));
        EXPECT_EQ(viewer.read(NodeId(method), UA_ATTRIBUTEID_EXECUTABLE).value, Variant(true));
    }
    EXPECT_TRUE(mayCall(viewer, 3875));    // ConditionRefresh
    EXPECT_FALSE(mayCall(client, 11580));  // FileType's Open

    const auto access = [](RawClient& user, std::string_view name, std::uint32_t attribute) {
        return user.read(TestServer::node(name), attribute).value.toNumber();
    };
    EXPECT_EQ(access(viewer, "Counter", UA_ATTRIBUTEID_ACCESSLEVEL), 0x63);
    EXPECT_EQ(access(viewer, "Folder", UA_ATTRIBUTEID_ACCESSLEVEL), 0x03);
    EXPECT_EQ(access(viewer, "Counter", UA_ATTRIBUTEID_USERACCESSLEVEL), 0x01);
    EXPECT_EQ(access(client, "Counter", UA_ATTRIBUTEID_USERACCESSLEVEL), 0x63);
    EXPECT_THAT(write(viewer, TestServer::node("Counter"), 13), IsStatus("BadUserAccessDenied"));
    EXPECT_THAT(write(viewer, TestServer::node("Missing"), 13), IsStatus("BadNodeIdUnknown"));
}

TEST_F(Services, CallingOrWritingAnUnknownNodeSaysSo) {
    for (const NodeId& node : {NodeId(999'999), NodeId(77, 1), TestServer::node("Missing")}) {
        EXPECT_THAT((std::array{call(client, node, 11492), call(client, node, 9027),
                                write(client, node, 13), write(client, node, 4)}),
                    Each(IsStatus("BadNodeIdUnknown")));
    }
    EXPECT_THAT(call(client, NodeId(85), 11492), IsStatus("BadMethodInvalid"));
    EXPECT_THAT(call(client, NodeId(2782), 9027), IsStatus("BadNodeIdInvalid"));
    EXPECT_THAT(write(client, NodeId(2253), 4), IsStatus("BadNotWritable"));
}

TEST_F(Services, ABrowseThatFitsNeedsNoContinuationPoint) {
    RawClient small(server->port, 300'000);
    small.signIn();
    const auto response = browse(small, TestServer::node("Folder"), 200);
    ASSERT_EQ(response->resultsSize, 200);
    for (const auto& result : spanOf(response->results, response->resultsSize)) {
        ASSERT_EQ(result.referencesSize, 40);
    }
}

TEST_F(Services, ABrowseThatDoesNotFitContinuesToItsEnd) {
    RawClient small(server->port, 8'192);
    small.signIn();
    std::size_t references = 0;
    std::vector<std::string> points;
    const auto collect = [&](const auto& response) {
        ASSERT_THAT(response->responseHeader.serviceResult, IsStatus("Good"));
        for (const auto& result : spanOf(response->results, response->resultsSize)) {
            EXPECT_THAT(result.statusCode, IsStatus("Good"));
            references += result.referencesSize;
            if (result.continuationPoint.length > 0) {
                points.emplace_back(viewOf(result.continuationPoint));
            }
        }
    };
    for (collect(browse(small, TestServer::node("Folder"), 50)); !points.empty();) {
        const auto open = std::exchange(points, {});
        std::vector<UA_ByteString> raw(open.size());
        std::transform(open.begin(), open.end(), raw.begin(), borrow);
        collect(small.call<UA_BrowseNextResponse>(
            UA_BrowseNextRequest{{}, false, raw.size(), raw.data()}));
    }
    EXPECT_EQ(references, 2'000);
}

}  // namespace
}  // namespace opcbridge::ua
