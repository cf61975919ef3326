#include <gmock/gmock.h>

#include "rig.hpp"

namespace opcbridge::ua::test {
namespace {

using scripted::Habits;
using testing::ElementsAre;

/// One tag and the events, which have been flowing for a while.
struct ClientRecovery : testing::Test, Rig {
    void start(const std::function<void(ClientOptions&)>& adjust = {}) {
        addTags(2);
        server.latency = 5ms;
        watcher.emplace(connect(adjust));
        watcher->watchTags(0, 1);
        watcher->watchEvents();
        server.advance(500ms);
        emit();
        server.advance(6s);
        ASSERT_THAT(watcher->flows, ElementsAre(Flow::Started));
    }

    /// A message with an event and a value is on its way when the link breaks.
    void cutWithAMessageOnItsWay() {
        server.latency = 200ms;
        emit();
        server.setValue(tag(0), Variant(100 + emitted));
        server.advance(150ms);
        server.cut();
        server.latency = 5ms;
    }

    /// Within `longest` all flows again, and it then stays so.
    void expectRecovery(base::Ticks longest = 15s) {
        const auto isRight = [&] {
            return client->status().connected && watcher->isFlowing() &&
                   Variant(watcher->values[0]) == server.nodes.find(tag(0))->value.value;
        };
        server.advance(10ms);
        ASSERT_TRUE(server.advanceUntil(isRight, longest));
        server.advance(5s);
        const auto connectsSoFar = connects();
        emit();
        server.advance(10s);
        EXPECT_TRUE(isRight());
        EXPECT_EQ(connects(), connectsSoFar);
        EXPECT_EQ(watcher->events.back(), emitted);
        EXPECT_TRUE(watcher->events == allEvents() || watcher->starts() > 1) << "an untold loss";
    }

    void expectNothingLost() {
        expectRecovery();
        EXPECT_EQ(watcher->events, allEvents());
        EXPECT_EQ(watcher->starts(), 1U);
    }

    std::optional<Watcher> watcher;
};

TEST_F(ClientRecovery, ReactivatesAndRepublishes) {
    start();
    cutWithAMessageOnItsWay();
    expectNothingLost();
    EXPECT_THAT(watcher->flows, ElementsAre(Flow::Started, Flow::Interrupted, Flow::Resumed));
    EXPECT_EQ(server.count<UA_TransferSubscriptionsRequest>(), 0U);
}

TEST_F(ClientRecovery, ManyQuickCutsLoseNothing) {
    start();
    for (int cuts = 0; cuts < 25; ++cuts) {
        cutWithAMessageOnItsWay();
        ASSERT_TRUE(server.advanceUntil([&] { return watcher->events.back() == emitted; }));
        server.advance(100ms);
    }
    expectNothingLost();
}

TEST_F(ClientRecovery, ASessionThatTimesOutLeavesItsSubscriptionToTheNext) {
    start([](ClientOptions& options) { options.connection.sessionTimeout = 3s; });
    server.isListening = false;
    cutWithAMessageOnItsWay();
    server.advance(3500ms);
    ASSERT_EQ(server.sessionCount(), 0U);
    server.isListening = true;
    expectNothingLost();
}

TEST_F(ClientRecovery, ASubscriptionThatTimesOutIsMadeAnewAndTheLossIsTold) {
    server.habits.longestLifetimeMs = 3'000;
    start();
    server.isListening = false;
    cutWithAMessageOnItsWay();
    server.advance(4s);
    ASSERT_EQ(server.subscriptionCount(), 0U);
    server.isListening = true;
    expectRecovery();
    EXPECT_THAT(watcher->flows, ElementsAre(Flow::Started, Flow::Interrupted, Flow::Started));
}

TEST_F(ClientRecovery, AnIdleSessionOutlivesShortTimeOuts) {
    server.habits.longestSessionMs = 2'000;
    server.habits.longestLifetimeMs = 3'000;
    start();
    server.advance(2min);
    expectNothingLost();
    EXPECT_EQ(connects(), 1U);
}

TEST_F(ClientRecovery, ASessionOrASubscriptionThatEndsUnderALiveConnectionIsReplaced) {
    start();
    server.dropSessions();
    expectNothingLost();
    server.dropSubscriptions();
    server.setValue(tag(0), Variant(7));
    expectRecovery(500ms);
}

TEST_F(ClientRecovery, ARestartedServerThatLooksTheSameNeverResumes) {
    server.habits = {.reusesIds = true, .republishesEmpty = true};
    start();
    for (int habits = 0; habits < 4; ++habits) {
        server.habits.keepsStartTime = (habits & 1) != 0;
        server.habits.activatesAnyToken = (habits & 2) != 0;
        server.restart();
        server.setValue(tag(0), Variant(50 + habits));
        expectRecovery(2s);
        EXPECT_EQ(server.sessionCount(), 1U);
    }
    EXPECT_THAT(watcher->flows, testing::Not(testing::Contains(Flow::Resumed)));
}

TEST_F(ClientRecovery, ANewStartTimeIsARestartUnlessItWanders) {
    start();
    server.startTime = server.now();
    server.advance(2s);
    expectRecovery();
    EXPECT_EQ(watcher->starts(), 2U);
    for (int i = 0; i < 5; ++i) {
        server.startTime = server.now();
        server.advance(3s);
    }
    server.startTime = server.now();
    cutWithAMessageOnItsWay();
    expectRecovery();
    EXPECT_EQ(watcher->starts(), 2U);
    EXPECT_EQ(server.sessionCount(), 1U);
}

TEST_F(ClientRecovery, AMessageThatTheServerNoLongerHoldsIsNotAcknowledged) {
    server.habits = {.forgetsMessagesInABreak = true, .hangsUpOnStaleAcknowledgement = true};
    start();
    for (const auto moment : {100ms, 105ms, 110ms, 115ms, 150ms}) {
        emit();
        server.advance(moment);
        server.cut();
        expectRecovery();
    }
    EXPECT_EQ(server.hangUps(), 0U);
}

TEST_F(ClientRecovery, AServerThatHoldsNoMessagesAndHangsUpOnAcknowledgementsGetsNoMore) {
    server.habits = {.keepsMessages = false, .hangsUpOnStaleAcknowledgement = true};
    addTags(1);
    watcher.emplace(connect());
    watcher->watchTags(0, 1);
    watcher->watchEvents();
    expectRecovery();
    EXPECT_EQ(server.hangUps(), 1U);
}

TEST_F(ClientRecovery, AStepThatCostsTheLinkIsNotSentAgain) {
    start();
    std::size_t steps = 0;
    for (const auto habit : {&Habits::hangsUpOnRepublish, &Habits::hangsUpOnReactivation,
                             &Habits::hangsUpOnTransfer}) {
        server.habits.*habit = true;
        for (int cuts = 0; cuts < 3; ++cuts) {
            cutWithAMessageOnItsWay();
            expectRecovery();
        }
        // One that has worked before is given a second chance.
        EXPECT_LE(server.hangUps(), 2 * ++steps);
    }
}

TEST_F(ClientRecovery, WithoutReactivationATransferStillLosesNothing) {
    server.habits.hangsUpOnReactivation = true;
    start();
    cutWithAMessageOnItsWay();
    expectNothingLost();
}

TEST_F(ClientRecovery, AnItemWhoseAnswerIsLostIsNotDoubled) {
    start();
    for (const bool hangsUp : {false, true}) {
        server.habits.hangsUpOnGetMonitoredItems = hangsUp;
        server.on<UA_CreateMonitoredItemsRequest>([this](const auto&) {
            server.on<UA_CreateMonitoredItemsRequest>({});
            return Reaction::serveAndHangUp();
        });
        watcher->subscription.remove({1});
        watcher->watchTags(1, 1);
        server.advance(100ms);
        hangsUp ? expectRecovery() : expectNothingLost();
        EXPECT_EQ(server.monitoredNodes().size(), 3U);
    }
}

TEST_F(ClientRecovery, WhatBreaksAnOldSubscriptionLeadsToNewOnes) {
    start();
    const auto created = server.count<UA_CreateSubscriptionRequest>();
    server.on<UA_PublishRequest>([&](const auto&) {
        return server.count<UA_CreateSubscriptionRequest>() == created ? Reaction::hangUp()
                                                                       : Reaction::serve();
    });
    cutWithAMessageOnItsWay();
    expectRecovery();
    EXPECT_EQ(server.subscriptionCount(), 1U);
}

TEST_F(ClientRecovery, WhatBreaksAnOldSessionLeadsToANewOneAndLeavesNothingBehind) {
    server.habits.maxSessions = server.habits.maxSubscriptions = 1;
    start();
    server.on<UA_PublishRequest>([&](const auto&) {
        return server.count<UA_CloseSessionRequest>() == 0 ? Reaction::hangUp() : Reaction::serve();
    });
    cutWithAMessageOnItsWay();
    expectRecovery();
}

TEST_F(ClientRecovery, AGroupThatEndsDuringABreakIsDeletedAfterIt) {
    start();
    std::optional<Watcher> other(std::in_place, *client);
    server.advance(1s);
    ASSERT_EQ(server.subscriptionCount(), 2U);
    server.habits.closesSessionWithChannel = true;
    server.cut();
    server.advance(10ms);
    other.reset();
    expectNothingLost();
    EXPECT_EQ(server.subscriptionCount(), 1U);
}

TEST_F(ClientRecovery, AFrozenServerIsNoticed) {
    start();
    server.isFrozen = true;
    ASSERT_TRUE(server.advanceUntil([&] { return !watcher->isFlowing(); }, 12s));
    emit();
    server.isFrozen = false;
    expectNothingLost();
}

TEST_F(ClientRecovery, PublishRequestsThatTheServerDropsAreReplaced) {
    start();
    server.on<UA_PublishRequest>([last = server.count<UA_PublishRequest>() + 3, this](const auto&) {
        return server.count<UA_PublishRequest>() <= last ? Reaction::ignore() : Reaction::serve();
    });
    server.advance(8s);
    expectNothingLost();
}

TEST_F(ClientRecovery, SessionsAreAtTheAdvertisedPathAndDiscoveryAtItsOwn) {
    server.habits.sessionPath = "/milo";
    for (const std::string path : {"/milo", "/milo/", "/milo/discovery"}) {
        connect([&](ClientOptions& options) { options.connection.url += path; });
        EXPECT_TRUE(client->status().connected) << path;
    }
    connect([&](ClientOptions& options) { options.connection.url += "/other"; });
    EXPECT_EQ(client->status().fault.cause, "the server does not know this URL");
}

struct Numbering {
    const char* name;
    Habits habits;
    bool survivesCuts = true;
};

struct ClientNumbering : ClientRecovery, testing::WithParamInterface<Numbering> {};

TEST_P(ClientNumbering, EachMessageComesOnceAndAnIdlePlantStaysQuiet) {
    server.habits = GetParam().habits;
    start();
    for (int round = 0; round < 30; ++round) {
        emit(2);
        server.setValue(tag(0), Variant(round % 2));
        server.advance(round % 3 == 0 ? 2500ms : 150ms);
    }
    const auto republished = server.count<UA_RepublishRequest>();
    server.advance(30s);
    EXPECT_EQ(server.count<UA_RepublishRequest>(), republished);
    expectNothingLost();
    cutWithAMessageOnItsWay();
    GetParam().survivesCuts ? expectNothingLost() : expectRecovery();
}

INSTANTIATE_TEST_SUITE_P(
    , ClientNumbering,
    testing::Values(
        Numbering{"Standard", {}}, Numbering{"FromZero", {.firstSequenceNumber = 0}},
        Numbering{"FromSeven", {.firstSequenceNumber = 7}},
        Numbering{"Wrapping", {.firstSequenceNumber = 0xFFFFFFF0}},
        Numbering{"WrappingToZero", {.firstSequenceNumber = 0xFFFFFFF0, .wrapsToZero = true}},
        Numbering{"InStepsOfTwo", {.sequenceStep = 2}, false},
        Numbering{"Constant", {.sequenceStep = 0}, false},
        Numbering{"KeepAliveUsesANumber", {.keepAliveUsesNumber = true}, false},
        Numbering{"KeepAliveLooksBack", {.keepAliveRepeatsLastNumber = true}},
        Numbering{"Unlisted", {.listsAvailableNumbers = false}},
        Numbering{"NotKept", {.keepAliveRepeatsLastNumber = true, .keepsMessages = false}, false}),
    [](const auto& info) { return info.param.name; });

}  // namespace
}  // namespace opcbridge::ua::test
