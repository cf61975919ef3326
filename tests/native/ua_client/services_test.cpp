#include "rig.hpp"

namespace opcbridge::ua::test {
namespace {

struct ClientServices : testing::Test, Rig {};

TEST_F(ClientServices, ReadWriteBrowseAndTranslate) {
    server.nodes.addObject(NodeId(UA_NS0ID_OBJECTSFOLDER), UA_NS0ID_ORGANIZES, {2, "Plant"},
                           "Plant");
    addTags(3);
    connect();
    EXPECT_EQ(client->writeAndWait({{tag(1), {Variant(7)}}, {tag(3), {Variant(7)}}}),
              (std::vector<Status>{UA_STATUSCODE_GOOD, UA_STATUSCODE_BADNODEIDUNKNOWN}));
    EXPECT_EQ(client->readAndWait({{tag(1)}})[0].value, Variant(7));
    EXPECT_EQ(client->browseAndWait({{{2, "Plant"}}})[0].references.size(), 3U);
    EXPECT_EQ(
        client->translateAndWait({{NodeId(UA_NS0ID_OBJECTSFOLDER), {{2, "Plant"}, {2, "Tag2"}}}})[0]
            .node,
        tag(2));
}

TEST_F(ClientServices, AWriteWhoseAnswerIsLostIsNotRepeated) {
    addTags(1);
    connect();
    server.on<UA_WriteRequest>([](const auto&) { return Reaction::serveAndHangUp(); });
    EXPECT_EQ(client->writeAndWait({{tag(0), {Variant(7)}}})[0], noLink);
    server.advance(5s);
    EXPECT_TRUE(client->status().connected);
    EXPECT_EQ(server.count<UA_WriteRequest>(), 1U);
}

TEST_F(ClientServices, StoppingClosesTheSessionAndFailsLaterRequests) {
    addTags(1);
    Watcher watcher(connect());
    watcher.watchTags(0, 1);
    ASSERT_TRUE(server.advanceUntil([&] { return !watcher.values.empty(); }));
    client->stop();
    EXPECT_EQ(server.sessionCount(), 0U);
    EXPECT_EQ(server.subscriptionCount(), 0U);
    EXPECT_EQ(client->readAndWait({{tag(0)}})[0].status, noLink);
}

TEST_F(ClientServices, AWorkerMayWaitForTheClient) {
    addTags(2);
    const auto worker = connect().newWorker();
    base::Signal done;
    Variant read;
    worker->post([&] {
        read = client->readAndWait({{tag(1)}})[0].value;
        done.raise();
    });
    ASSERT_TRUE(client->waitFor(done, 1s));
    EXPECT_EQ(client->runAndWait([&] { return read; }), Variant(1));
}

TEST_F(ClientServices, ARefreshBracketsTheRetainedConditions) {
    server.emit({NodeId(UA_NS0ID_ALARMCONDITIONTYPE),
                 {2, "Alarm"},
                 {{"Retain", Variant(true)}, {"Number", Variant(5)}}});
    Watcher watcher(connect());
    watcher.watchEvents();
    ASSERT_TRUE(server.advanceUntil([&] { return watcher.isFlowing(); }));
    watcher.subscription.refreshConditions([](Status status) { EXPECT_TRUE(isGood(status)); });
    server.advance(1s);
    EXPECT_EQ(watcher.events, (std::vector{-1, 5, -1}));
}

}  // namespace
}  // namespace opcbridge::ua::test
