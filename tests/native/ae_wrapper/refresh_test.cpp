#include "wrapper_rig.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using WrapperRefresh = WrapperTest;

TEST_F(WrapperRefresh, BringsMoreAlarmsThanTheInboxHolds) {
    options.queueSize = 1'000;
    plant->raiseMany(3'000);
    EXPECT_EQ(refresh(start()).size(), 3'001);
    EXPECT_EQ(health->snapshot().lost, 0);
}

TEST_F(WrapperRefresh, ThoseThatCoincideShareOneAndLiveEventsDoNotWait) {
    Client& client = start();
    const auto before = calls("Refresh");
    plant->faults().hang({"CollectRefresh"});
    const auto first = askForRefresh(client);
    until([&] { return calls("CollectRefresh") == before + 1; });
    const auto second = askForRefresh(client);
    plant->raise({k401, "TRIP"});
    EXPECT_THAT(namesOf(take(client)), ElementsAre("TRIP"));
    plant->faults().resume();
    until([&] { return first->has_value() && second->has_value(); });
    EXPECT_THAT(namesOf(**second), ElementsAre("PVLEVEL", "TRIP"));
    EXPECT_EQ(calls("Refresh"), before + 1);
}

TEST_F(WrapperRefresh, ABusyServerIsAskedAgain) {
    Client& client = start();
    plant->faults().fail(classic::Result::Busy, {"Refresh"});
    const auto asked = calls("Refresh");
    const auto result = askForRefresh(client);
    until([&] { return calls("Refresh") >= asked + 2; }, 20ms);
    EXPECT_FALSE(result->has_value());
    plant->faults().recover();
    until([&] { return result->has_value(); }, 20ms);
    EXPECT_THAT(client.events, IsEmpty());
}

TEST_F(WrapperRefresh, OneThatNeverEndsIsCancelledAndKeepsWhatIsKnown) {
    Client& client = start();
    plant->faults().hang({"OnEvent"});
    const auto before = calls("OnEvent");
    const auto result = askForRefresh(client);
    until([&] { return calls("OnEvent") > before; });
    until([&] { return result->has_value(); }, 2s);
    EXPECT_THAT(namesOf(**result), ElementsAre("PVLEVEL"));
    EXPECT_THAT(namesOf(client.events), ElementsAre("Refresh"));
    until([&] { return calls("CancelRefresh") == 1; });

    // The next client does not wait, and the server gets longer.
    EXPECT_THAT(namesOf(refresh(client)), UnorderedElementsAre("PVLEVEL", "Refresh"));
    executor->advance(10s);
    plant->faults().resume();
    until([&] { return client.refreshesRequired == 1; });
}

TEST_F(WrapperRefresh, OneThatFailsIsTriedAgainAndThenAskedOfTheClients) {
    Client& client = start();
    plant->faults().fail(classic::Result::Fail, {"Refresh"});
    refresh(client);
    plant->faults().recover();
    until([&] { return client.refreshesRequired == 1; }, 100ms);
    EXPECT_THAT(namesOf(client.events), ElementsAre("Refresh", "Refresh"));
    EXPECT_THAT(namesOf(refresh(client)), ElementsAre("PVLEVEL"));
}

TEST(WrapperRefreshHabit, AnUnchangedStateKeepsItsEvent) {
    for (const Habit habit :
         {Habit::RefreshAtActiveTime, Habit::EmptyInactiveRefresh, Habit::UnflaggedRefresh,
          Habit::RefreshCookies, Habit::FewSubscriptions, Habit::NoSubConditions,
          Habit::ShortSourceNames, Habit::LargeAttributeIds}) {
        SCOPED_TRACE(static_cast<int>(habit));
        WrapperRig rig({.standingAlarm = false});
        rig.add(habit);
        rig.plant->raise({lic101, "PVLEVEL"});
        Client& client = rig.start();
        rig.plant->raise({k401, "TRIP"});
        const ua::EventPtr trip = rig.take(client).at(0);
        EXPECT_THAT(namesOf(rig.refresh(client)), ElementsAre("PVLEVEL", "TRIP"));
        EXPECT_EQ(rig.acknowledge(trip), "Good");
        const ua::EventPtr acked = rig.take(client).at(0);
        EXPECT_EQ(rig.refresh(client).at(1), acked);
        EXPECT_FALSE(ua::toVariant(acked->property(0)).isEmpty());
        EXPECT_THAT(rig.take(client), IsEmpty());
    }
}

struct WrapperAudit : WrapperTest {
    WrapperAudit() { options.auditInterval = 300s; }

    void awaitAudit() {
        const auto before = health->snapshot().audits;
        until([&] { return health->snapshot().audits > before; }, 1s);
    }
};

TEST_F(WrapperAudit, ClientsSeeNothingOfItWhileNothingIsAmiss) {
    Client& client = start();
    const base::Instant before = clock.instant();
    awaitAudit();
    EXPECT_GE(clock.instant() - before, 300s);
    EXPECT_THAT(take(client), IsEmpty());
    EXPECT_EQ(client.refreshesRequired, 0);
    EXPECT_EQ(health->snapshot().lost, 0);
}

TEST_F(WrapperAudit, SendsAndCountsEachChangeThatHadNoEvent) {
    plant->raise({li301, "PVLEVEL"});
    Client& client = start();
    Client& area = monitor("Area:Utilities");
    plant->raise({.source = k401, .condition = "TRIP", .isSilent = true});
    plant->clear({.source = lic101, .condition = "PVLEVEL", .isSilent = true});
    add(Habit::DropsEvents, 1);
    plant->setEnabled(ae::ElementKind::Source, {li301}, false);
    awaitAudit();
    std::map<std::string, std::pair<bool, bool>> states;
    for (const auto& event : take(client)) {
        states[fieldOf<std::string>(event, ua::Field::SourceName)] = {
            fieldOf<bool>(event, ua::Field::ActiveStateId),
            fieldOf<bool>(event, ua::Field::Retain)};
    }
    EXPECT_EQ(states, (decltype(states){
                          {k401, {true, true}}, {lic101, {false, true}}, {li301, {false, false}}}));
    EXPECT_THAT(namesOf(take(area, k401)), ElementsAre("TRIP"));
    EXPECT_EQ(health->snapshot().auditDifferences, 3);
    EXPECT_EQ(health->snapshot().lost, 3);
    awaitAudit();
    EXPECT_EQ(health->snapshot().auditDifferences, 3);
}

TEST_F(WrapperAudit, AChangeWhoseEventIsStillOnItsWayIsNoDifference) {
    Client& client = start();
    plant->faults().hang({"OnLiveEvent"});
    plant->raise({k401, "TRIP"});
    const auto before = calls("Unadvise");
    const auto result = askForRefresh(client);
    until([&] {
        return calls("Refresh") == 2 && calls("Unadvise") >= std::max<std::uint64_t>(before, 2);
    });
    plant->faults().resume();
    until([&] { return !client.events.empty(); });
    until([&] { return result->has_value(); }, 10ms);
    EXPECT_THAT(namesOf(take(client)), ElementsAre("TRIP"));
    EXPECT_EQ(health->snapshot().auditDifferences, 0);
}

TEST_F(WrapperAudit, AnAlarmThatAShortListLacksStays) {
    Client& client = start();
    plant->raiseMany(300);
    take(client);
    add(Habit::ShortRefresh, 10);
    awaitAudit();
    EXPECT_THAT(take(client), IsEmpty());
    EXPECT_EQ(refresh(client, 100ms).size(), 301);
}

TEST_F(WrapperAudit, WithoutGetConditionStateAnAlarmEndsWhenTwoListsLackIt) {
    plant->faults().fail(classic::Result::NotImplemented, {"GetConditionState"});
    Client& client = start();
    add(Habit::DropsEvents, 1);
    plant->setEnabled(ae::ElementKind::Source, {lic101}, false);
    const auto before = calls("Refresh");
    EXPECT_THAT(refresh(client, 100ms), IsEmpty());
    EXPECT_EQ(calls("Refresh"), before + 2);
    EXPECT_FALSE(fieldOf<bool>(take(client).at(0), ua::Field::Retain));
}

TEST(AuditSchedule, WaitsForAFloodToEndAndPausesLongerAfterASlowAudit) {
    base::AuditSchedule schedule(300s);
    const base::Instant start;
    schedule.started(start);
    EXPECT_FALSE(schedule.isDue(start + 1h));
    schedule.ended(start + 1h);
    EXPECT_FALSE(schedule.isDue(start + 20h));
    EXPECT_TRUE(schedule.isDue(start + 21h));
    schedule.countEvents(5'000);
    EXPECT_FALSE(schedule.isDue(start + 21h + 1s));
    EXPECT_TRUE(schedule.isDue(start + 21h + 2s));

    base::AuditSchedule off(0s);
    off.ended(start);
    EXPECT_FALSE(off.isDue(start + 1000h));
}

}  // namespace
}  // namespace opcbridge::ae_wrapper
