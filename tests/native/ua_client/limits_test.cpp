#include <list>

#include "rig.hpp"

namespace opcbridge::ua::test {
namespace {

struct ClientLimits : testing::Test, Rig {
    /// Starts reads of the first `count` tags that are all under way at once.
    void expectReads(std::size_t count, int together = 1) {
        std::vector<NodeRead> reads;
        std::vector<Variant> expected;
        for (std::size_t i = 0; i < count; ++i) {
            reads.push_back({tag(i)});
            expected.push_back(Variant(static_cast<int>(i)));
        }
        int right = 0;
        int answered = 0;
        for (int i = 0; i < together; ++i) {
            client->read(reads, [&](const std::vector<DataValue>& values) {
                ++answered;
                right +=
                    std::equal(values.begin(), values.end(), expected.begin(), expected.end(),
                               [](const auto& got, const auto& want) { return got.value == want; })
                        ? 1
                        : 0;
            });
        }
        ASSERT_TRUE(server.advanceUntil([&] { return answered == together; }, 60s));
        EXPECT_EQ(right, together);
    }

    bool hasAll(const Watcher& watcher, std::size_t count) {
        return server.advanceUntil(
            [&] { return watcher.isFlowing() && watcher.values.size() == count; });
    }
};

TEST_F(ClientLimits, RequestsKeepToTheOperationsStatedOrNot) {
    addTags(30);
    for (const std::size_t limit : {1, 7}) {
        for (const bool states : {true, false}) {
            server.habits = {.maxOperations = limit, .statesLimits = states};
            Watcher watcher(connect());
            watcher.watchTags(0, 30);
            expectReads(30);
            EXPECT_TRUE(hasAll(watcher, 30));
            const auto before = server.count<UA_WriteRequest>();
            std::vector<NodeWrite> writes(14, {tag(0), {Variant(0)}});
            EXPECT_EQ(client->writeAndWait(writes), std::vector<Status>(14));
            EXPECT_LE(server.count<UA_WriteRequest>() - before, 14 / limit + 3);
        }
    }
    EXPECT_EQ(server.hangUps(), 0U);
}

TEST_F(ClientLimits, AServerThatCountsAllReadsTogetherGivesAllValuesAndKeepsTheLink) {
    addTags(250);
    server.habits = {.maxOperations = 100, .countsReadsTogether = true};
    server.latency = 150ms;
    connect();
    expectReads(250, 6);
    EXPECT_EQ(connects(), 1U);
    EXPECT_TRUE(client->status().connected);
}

TEST_F(ClientLimits, ABusyServerIsNotALostOne) {
    addTags(50);
    connect();
    server.on<UA_ReadRequest>(
        [](const auto&) { return Reaction::refuse(UA_STATUSCODE_BADRESOURCEUNAVAILABLE); });
    const auto before = server.count<UA_ReadRequest>();
    const auto outcomes = client->readOutcomesAndWait(std::vector<NodeRead>(50, {tag(0)}), 0);
    EXPECT_EQ(outcomes.back().status, UA_STATUSCODE_BADRESOURCEUNAVAILABLE);
    EXPECT_TRUE(outcomes.back().isServiceResult);
    EXPECT_LT(server.count<UA_ReadRequest>() - before, 50U);
    server.advance(30s);
    server.on<UA_ReadRequest>({});
    expectReads(50);
    EXPECT_EQ(connects(), 1U);
}

TEST_F(ClientLimits, AStatedMessageSizeIsNeverExceeded) {
    addTags(1400);
    server.habits = {
        .maxRequestBytes = 65'536, .maxResponseBytes = 65'536, .hangsUpOverLimits = true};
    Watcher watcher(connect());
    watcher.watchTags(0, 1400);
    EXPECT_TRUE(hasAll(watcher, 1400));
    const Variant huge(std::string(70'000, 'x'));
    EXPECT_EQ(client->writeAndWait({{tag(0), {huge}}, {tag(1), {Variant(1)}}}),
              (std::vector<Status>{UA_STATUSCODE_BADREQUESTTOOLARGE, UA_STATUSCODE_GOOD}));
    EXPECT_EQ(server.hangUps(), 0U);
}

TEST_F(ClientLimits, WhatMakesTheServerHangUpIsLearnt) {
    addTags(900);
    for (const scripted::Habits& habits : {scripted::Habits{.maxRequestBytes = 8'192},
                                           {.maxOperations = 40},
                                           {.maxResponseBytes = 8'192}}) {
        server.habits = habits;
        server.habits.statesLimits = false;
        server.habits.hangsUpOverLimits = true;
        Watcher small(connect());
        small.watchTags(0, 1);
        server.advance(6s);
        Watcher large(*client);
        large.watchTags(0, 900);
        EXPECT_TRUE(hasAll(large, 900));
        EXPECT_TRUE(hasAll(small, 1));
        server.advance(5s);
        const auto hangUps = server.hangUps();
        server.restart();
        large.values.clear();
        EXPECT_TRUE(hasAll(large, 900));
        EXPECT_EQ(server.hangUps(), hangUps);
        EXPECT_EQ(server.monitoredNodes().size(), 901U);
    }
}

TEST_F(ClientLimits, ResponsesThatAreTooLargeAreAskedForInParts) {
    server.nodes.addObject(NodeId(UA_NS0ID_OBJECTSFOLDER), UA_NS0ID_ORGANIZES, {2, "Plant"}, "P");
    addTags(600);
    server.habits.maxResponseBytes = 2'000;
    Watcher watcher(connect());
    watcher.watchTags(0, 60);
    expectReads(600);
    EXPECT_EQ(client->browseAndWait({{{2, "Plant"}}})[0].references.size(), 600U);
    for (std::size_t first = 60; first < 600; first += 60) {
        watcher.watchTags(first, 60);
    }
    EXPECT_TRUE(hasAll(watcher, 600));
    EXPECT_EQ(connects(), 1U);
}

TEST_F(ClientLimits, SevenGroupsShareFiveSubscriptions) {
    addTags(3);
    server.habits.maxSubscriptions = 5;
    connect();
    std::list<Watcher> groups;
    for (int i = 0; i < 7; ++i) {
        groups.emplace_back(*client, 1'400 - 200 * i).watchTags(0, 3);
    }
    for (const bool restarts : {false, true}) {
        if (restarts) {
            server.habits.maxSubscriptions = 1;
            server.restart();
        }
        server.setValue(tag(2), Variant(restarts ? 8 : 9));
        server.advance(restarts ? 1s : 2s);
        for (const Watcher& group : groups) {
            EXPECT_TRUE(group.isFlowing());
            EXPECT_EQ(group.values,
                      (std::map<ItemHandle, int>{{0, 0}, {1, 1}, {2, restarts ? 8 : 9}}));
        }
        EXPECT_EQ(health->snapshot().state, base::LinkState::Connected);
    }
    groups.erase(std::next(groups.begin()), groups.end());
    server.advance(1s);
    EXPECT_EQ(server.monitoredNodes().size(), 3U);
}

TEST_F(ClientLimits, AGroupSpreadsOverSubscriptionsThatTakeFewItems) {
    addTags(250);
    server.habits.maxItemsPerSubscription = 100;
    Watcher watcher(connect());
    std::vector<ItemRequest> items;
    for (ItemHandle i = 0; i < 250; ++i) {
        items.push_back({i, tag(i)});
    }
    for (const ItemOutcome& outcome : watcher.subscription.monitorAndWait(items)) {
        ASSERT_EQ(outcome.status, UA_STATUSCODE_GOOD);
    }
    EXPECT_TRUE(hasAll(watcher, 250));
    EXPECT_EQ(server.subscriptionCount(), 3U);
    server.cut();
    server.advance(3s);
    server.restart();
    watcher.values.clear();
    EXPECT_TRUE(hasAll(watcher, 250));
    EXPECT_EQ(watcher.flows, (std::vector{Flow::Started, Flow::Interrupted, Flow::Resumed,
                                          Flow::Interrupted, Flow::Started}));
}

TEST_F(ClientLimits, OneGroupsExcessCostsNoOtherItsItems) {
    addTags(400);
    server.habits = {.maxItems = 200, .maxOperations = 20};
    std::optional<Watcher> modest(std::in_place, connect());
    modest->watchTags(0, 150);
    ASSERT_TRUE(hasAll(*modest, 150));
    Watcher greedy(*client);
    greedy.watchTags(0, 400);
    ASSERT_TRUE(hasAll(greedy, 50));
    server.advance(1s);
    EXPECT_EQ(greedy.outcomes[399], UA_STATUSCODE_BADTOOMANYMONITOREDITEMS);
    const auto requests = server.count<UA_CreateMonitoredItemsRequest>();
    server.advance(10s);
    EXPECT_LE(server.count<UA_CreateMonitoredItemsRequest>() - requests, 5U);
    server.restart();
    modest->values.clear();
    EXPECT_TRUE(hasAll(*modest, 150));
    modest.reset();
    EXPECT_TRUE(hasAll(greedy, 200));
}

TEST_F(ClientLimits, AServerThatHangsUpOnOneSubscriptionTooManyIsNotAskedAgain) {
    addTags(1);
    server.on<UA_CreateSubscriptionRequest>([this](const auto&) {
        return server.subscriptionCount() >= 1 ? Reaction::hangUp() : Reaction::serve();
    });
    Watcher first(connect());
    Watcher second(*client);
    second.watchTags(0, 1);
    EXPECT_TRUE(hasAll(second, 1));
    EXPECT_EQ(server.hangUps(), 2U);
}

TEST_F(ClientLimits, ASubscriptionWhoseIdWasLostGivesItsPlaceBack) {
    addTags(1);
    server.habits.maxSubscriptions = 1;
    server.on<UA_CreateSubscriptionRequest>([this](const auto&) {
        server.on<UA_CreateSubscriptionRequest>({});
        return Reaction::serveAndHangUp();
    });
    Watcher watcher(connect());
    watcher.watchTags(0, 1);
    EXPECT_TRUE(hasAll(watcher, 1));
}

TEST_F(ClientLimits, AnItemThatCostsTheLinkIsLeftOut) {
    addTags(40);
    server.on<UA_CreateMonitoredItemsRequest>([](const auto& request) {
        for (const auto& item : spanOf(request.itemsToCreate, request.itemsToCreateSize)) {
            if (NodeId(item.itemToMonitor.nodeId) == tag(17)) {
                return Reaction::hangUp();
            }
        }
        return Reaction::serve();
    });
    Watcher watcher(connect());
    watcher.watchTags(0, 40);
    EXPECT_TRUE(hasAll(watcher, 39));
    EXPECT_TRUE(isBad(watcher.outcomes[17]));
}

TEST_F(ClientLimits, AValueThatCannotBeDecodedSpoilsNoOther) {
    addTags(40);
    server.habits.undecodableValue = "garbled";
    server.setValue(tag(17), Variant("garbled"));
    Watcher watcher(connect());
    watcher.watchTags(0, 40);
    EXPECT_TRUE(hasAll(watcher, 39));
    EXPECT_EQ(watcher.outcomes[17], UA_STATUSCODE_BADDECODINGERROR);
    const auto values = client->readAndWait({{tag(16)}, {tag(17)}, {tag(18)}});
    EXPECT_EQ(values[1].status, UA_STATUSCODE_BADDECODINGERROR);
    EXPECT_EQ(values[2].value, Variant(18));
    EXPECT_EQ(connects(), 1U);
}

}  // namespace
}  // namespace opcbridge::ua::test
