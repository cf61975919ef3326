#include "store_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

using testing::IsEmpty;
using testing::SizeIs;

class ConditionRecords : public StoreTest {};

TEST_F(ConditionRecords, FixTheActiveTimeAtEachActivationAndSubCondition) {
    apply({.eventId = "a", .time = 2, .transitionTime = 1, .limit = "High"});
    apply({.eventId = "b", .time = 3, .acked = true, .transitionTime = 1, .limit = "High"});
    apply({.eventId = "c", .time = 4, .transitionTime = 1, .limit = "HighHigh"});
    apply({.eventId = "d", .time = 5, .active = false, .transitionTime = 5});
    std::vector<std::tuple<std::string, base::Time, int, int>> seen;
    for (const auto& event : told()) {
        seen.emplace_back(event.subCondition, event.activeTime, event.newState, event.changeMask);
    }
    EXPECT_EQ(seen, (decltype(seen){{"High", second(1), 3, 0x23},
                                    {"High", second(1), 7, 0x02},
                                    {"HighHigh", second(4), 3, 0x22},
                                    {"HighHigh", second(4), 1, 0x01}}));
}

TEST_F(ConditionRecords, AnInactiveEventAddsNoSubCondition) {
    apply({.eventId = "a", .active = false});
    EXPECT_EQ(condition().state({}).subConditions.at(0).name, "Trip");
    apply({.eventId = "b", .time = 2, .limit = "High"});
    EXPECT_THAT(condition().state({}).subConditions, SizeIs(1));
    EXPECT_THAT(*store.index().subConditionsOf("Trip"), testing::ElementsAre("High"));
}

TEST_F(ConditionRecords, ARefreshTellsOnlyWhatChangedOrHasGone) {
    apply({.eventId = "a"});
    apply({.eventId = "b", .condition = "Two"});
    told();
    refresh({{.eventId = "a"}});
    const auto events = told();
    ASSERT_THAT(events, SizeIs(1));
    EXPECT_EQ(events[0].condition, "Trip (ns=2;s=Two)");
    EXPECT_EQ(events[0].newState, 5);
    EXPECT_TRUE(condition().retained);
    EXPECT_FALSE(condition("Two").retained);
}

TEST_F(ConditionRecords, ALiveEventIsNotUndoneByTheOlderStateInARefresh) {
    apply({.eventId = "old"});
    store.beginRefresh();
    apply({.eventId = "live", .time = 2, .acked = true}, true);
    EXPECT_EQ(apply({.eventId = "old"}, true), Applied::Taken);
    EXPECT_EQ(lastTold().newState, 7);
}

TEST_F(ConditionRecords, ALiveEventWithAnOlderTimeIsRepairedByAnotherRefresh) {
    store.beginRefresh();
    apply({.eventId = "listed", .time = 9}, true);
    const AlarmEvent live{.eventId = "live", .time = 2, .active = false};
    EXPECT_EQ(apply(live, true), Applied::InDoubt);
    refresh({live});
    EXPECT_EQ(lastTold().newState, 1);
}

TEST_F(ConditionRecords, AServerThatAlwaysSendsTwoStatesCausesNoEndlessRefreshes) {
    for (const auto expected : {Applied::InDoubt, Applied::Taken, Applied::Taken}) {
        store.beginRefresh();
        apply({.eventId = "newer", .time = 9}, true);
        EXPECT_EQ(apply({.eventId = "older", .time = 2}, true), expected);
    }
}

TEST_F(ConditionRecords, AnOccurrenceThatCameAndWentUnseenHasItsOwnAckKey) {
    apply({.eventId = "a", .transitionTime = 1});
    apply({.eventId = "b", .time = 2, .active = false, .acked = true, .retain = false});
    refresh({{.eventId = "c", .time = 7, .active = false, .transitionTime = 7}});
    EXPECT_EQ(lastTold().activeTime, second(7));

    refresh({{.eventId = "d", .time = 9, .active = false, .transitionTime = 9}});
    const auto again = lastTold();
    EXPECT_EQ(again.activeTime, second(9));
    EXPECT_EQ(again.changeMask, 0x01);
    EXPECT_TRUE(again.ackRequired);
}

TEST_F(ConditionRecords, AnAlarmThatWantsAnAckAgainAfterAnOutageHasANewKey) {
    apply({.eventId = "a", .acked = true});
    store.markUnconfirmed();
    refresh({{.eventId = "b", .time = 7}});
    EXPECT_EQ(lastTold().activeTime, second(7));
}

TEST_F(ConditionRecords, AMessageWithoutAConditionIdIsToldOnceAlsoDuringARefresh) {
    apply({.eventId = "before", .condition = ""});
    EXPECT_THAT(told(), SizeIs(1));
    EXPECT_EQ(apply({.eventId = "before", .condition = ""}, true), Applied::Withheld);
    EXPECT_THAT(told(), IsEmpty());
    apply({.eventId = "live", .condition = ""}, true);
    EXPECT_THAT(told(), SizeIs(1));
}

TEST_F(ConditionRecords, ARefreshCorrectsAFallbackCategory) {
    apply({.eventId = "a"});
    refresh({{.eventId = "a", .category = 9}});
    EXPECT_EQ(lastTold().category, 9U);
    EXPECT_EQ(condition().latest->event.category, 9U);
}

TEST_F(ConditionRecords, TimeDoesNotGoBackAfterACommFailure) {
    apply({.eventId = "a"});
    store.markUnconfirmed();
    apply({.eventId = "late", .time = 2, .acked = true});
    const auto events = told();
    ASSERT_THAT(events, SizeIs(3));
    EXPECT_EQ(events[1].quality, classic::Quality{0x18});
    EXPECT_EQ(events[1].time, second(1));
    EXPECT_EQ(events[2].time, second(2));
}

TEST_F(ConditionRecords, AResumedLinkConfirmsNoAlarmWhoseEventsWereLostBefore) {
    apply({.eventId = "a"});
    store.markUnconfirmed();
    store.confirmAll();
    EXPECT_EQ(lastTold().quality, classic::Quality{0xC0});
    store.markUnconfirmed();
    store.markOutdated();
    store.markUnconfirmed();
    store.confirmAll();
    EXPECT_EQ(lastTold().quality, classic::Quality{0x18});
    refresh({{.eventId = "a"}});
    EXPECT_EQ(lastTold().quality, classic::Quality{0xC0});
}

TEST_F(ConditionRecords, AnAlarmTakesItsPlainNameOnceAnEarlierRunsAlarmHasGone) {
    apply({.eventId = "a"});
    store.setEpoch(2);
    refresh({{.eventId = "b", .condition = "Two"}});
    EXPECT_EQ(condition("Two").name, "Trip (ns=2;s=Two)");
    apply({.eventId = "c",
           .time = 2,
           .active = false,
           .acked = true,
           .retain = false,
           .condition = "Two"});
    EXPECT_EQ(lastTold().condition, "Trip (ns=2;s=Two)");
    apply({.eventId = "d", .time = 3, .condition = "Two"});
    EXPECT_EQ(lastTold().condition, "Trip");
}

TEST_F(ConditionRecords, AnIdThatARestartGaveToAnotherAlarmKeepsNeitherNameNorKey) {
    apply({.eventId = "a"});
    const auto earlier = lastTold();
    store.markUnconfirmed();
    told();
    condition().areas = {4, 5};
    store.setEpoch(2);
    store.noteArea(condition(), 5);
    refresh({{.eventId = "b", .source = "Tank"}});
    const auto events = told();
    ASSERT_THAT(events, SizeIs(2));
    EXPECT_EQ(std::tuple(events[0].source, events[0].newState), std::tuple("Pump", 5));
    EXPECT_EQ(std::tuple(events[1].source, events[1].newState), std::tuple("Tank", 3));
    EXPECT_NE(events[1].cookie, earlier.cookie);
    EXPECT_EQ(store.index().find("Pump", "Trip"), nullptr);
    EXPECT_EQ(condition().areas, AreaHandles{5});
}

TEST_F(ConditionRecords, AnActivationWhoseClearWasLostHasItsOwnAckKey) {
    apply({.eventId = "a", .transitionTime = 1});
    apply({.eventId = "c", .time = 5, .transitionTime = 5}, false, true);
    const auto again = lastTold();
    EXPECT_EQ(again.activeTime, second(5));
    EXPECT_EQ(again.changeMask, 0x01);
}

TEST_F(ConditionRecords, ACoarseClockNeitherSharesAnAckKeyNorUndoesAClear) {
    apply({.eventId = "a", .limit = "High"});
    apply({.eventId = "b", .limit = "HighHigh"});
    apply({.eventId = "a2", .limit = "High"});
    apply({.eventId = "b2", .limit = "HighHigh"});
    const auto events = told();
    for (std::size_t i = 1; i < 4; ++i) {
        EXPECT_GT(events.at(i).activeTime, events.at(i - 1).activeTime);
    }
    store.beginRefresh();
    apply({.eventId = "c", .active = false}, true);
    apply({.eventId = "b2", .limit = "HighHigh"}, true);
    EXPECT_EQ(lastTold().newState, 1);
}

class FullStore : public StoreTest {
protected:
    FullStore() : StoreTest({.capacity = 2}) {
        apply({.eventId = "a"});
        apply({.eventId = "b", .condition = "Two"});
    }
};

TEST_F(FullStore, ForgetsWhatIsNotRetained) {
    apply({.eventId = "c", .time = 2, .active = false, .acked = true, .retain = false});
    EXPECT_EQ(apply({.eventId = "d", .condition = "Three"}), Applied::Taken);
    EXPECT_EQ(store.index().find(ua::NodeId(2, "One")), nullptr);
    EXPECT_TRUE(condition("Two").retained);
}

TEST_F(FullStore, PassesAFurtherAlarmOnAsAMessage) {
    told();
    EXPECT_EQ(apply({.eventId = "c", .condition = "Three"}), Applied::NoRoom);
    EXPECT_EQ(lastTold().newState, 5);
    EXPECT_THAT(store.index().all(), SizeIs(2));
}

class WaitingForBranches : public StoreTest {
protected:
    WaitingForBranches() : StoreTest({.waitForBranches = true}) {
        apply({.eventId = "a"});
        apply({.eventId = "b", .time = 2, .branch = "1"});
        apply({.eventId = "c", .time = 2, .active = false, .acked = true, .user = "earlier"});
    }

    ae::Event afterTheBranchIsAcked() {
        apply({.eventId = "d", .time = 3, .acked = true, .branch = "1", .user = "session"});
        return lastTold();
    }
};

TEST_F(WaitingForBranches, NamesNobodyUntilTheBranchIsAcknowledged) {
    const auto waiting = lastTold();
    EXPECT_EQ(waiting.newState, 1);
    EXPECT_EQ(waiting.actorId, "");
    const auto acked = afterTheBranchIsAcked();
    EXPECT_EQ(acked.newState, 5);
    EXPECT_EQ(acked.actorId, "session");
    EXPECT_EQ(acked.time, second(3));
}

TEST_F(WaitingForBranches, NamesTheClassicAcknowledger) {
    condition().branchAcknowledger = "shift-lead";
    EXPECT_EQ(afterTheBranchIsAcked().actorId, "shift-lead");
    EXPECT_EQ(condition().state({}).acknowledgerId, "shift-lead");
}

}  // namespace
}  // namespace opcbridge::ae_proxy
