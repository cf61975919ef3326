#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

ua::Variant bad(ua::Status status) {
    return ua::Variant(ua::StatusValue{status});
}

/// Boiler's alarm is active, and the client has had that event.
class ActiveAlarm : public ProxyTest {
protected:
    ClassicClient& begin() {
        startAndSettle();
        ClassicClient& client = subscribe({.eventTypes = 4});
        send({});
        EXPECT_EQ(client.take(), Texts{"Boiler 3"});
        return client;
    }

    void requireRefresh() {
        server.emit({ua::NodeId(UA_NS0ID_REFRESHREQUIREDEVENTTYPE)});
        pass(1s);
    }
};

using DroppedRetain = ActiveAlarm;

TEST_F(DroppedRetain, LeavesAnActiveAlarmActiveThroughRefreshesAuditsAndCuts) {
    settings.auditInterval = 5s;
    expose("Boiler");
    auto& client = begin();
    send({.acked = true, .retain = false});
    requireRefresh();
    pass(30s);
    EXPECT_EQ(client.take(), Texts{"Boiler 7"});
    EXPECT_EQ(health->snapshot().lost, 0U);

    server.restart();
    pass(10s);
    EXPECT_EQ(client.take(), (Texts{"Boiler 7 quality 24", "Boiler 7"}));
    EXPECT_EQ(client.refresh(), Texts{"Boiler 7"});
    EXPECT_THAT(log.retained, testing::ElementsAre("Boiler"));

    send({.active = false, .acked = true});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

TEST_F(DroppedRetain, IsFoundByAReadIfItHappenedDuringAnOutage) {
    expose("Boiler");
    auto& client = begin();
    server.restart();
    changeInSilence({.acked = true, .retain = false});
    pass(10s);
    EXPECT_EQ(client.take(), (Texts{"Boiler 3 quality 24", "Boiler 7"}));
}

TEST_F(DroppedRetain, EndsWhenAReadShowsThatTheAlarmHasCleared) {
    expose("Boiler");
    auto& client = begin();
    send({.acked = true, .retain = false});
    changeInSilence({.active = false, .acked = true});
    pass(11s);
    EXPECT_EQ(client.take(), (Texts{"Boiler 7", "Boiler 5"}));
    const auto reads = server.count<UA_TranslateBrowsePathsToNodeIdsRequest>();
    pass(30s);
    EXPECT_EQ(server.count<UA_TranslateBrowsePathsToNodeIdsRequest>(), reads);
}

TEST_F(DroppedRetain, WithoutNodesLastsUntilEventsMayHaveBeenLost) {
    auto& client = begin();
    send({.acked = true, .retain = false});
    EXPECT_EQ(subscribe({.areas = {"/2:Plant"}}).refresh(), Texts{"Boiler 7"});
    pass(30s);
    EXPECT_EQ(client.take(), Texts{"Boiler 7"});
    requireRefresh();
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

TEST_F(DroppedRetain, WithoutNodesOrAnAuditLastsAnHour) {
    auto& client = begin();
    send({.acked = true, .retain = false});
    // Jumps that are shorter than any time-out spare the server's idle cycles.
    for (const auto end = clock.instant() + 59min; clock.instant() < end;) {
        clock.advance(3s);
        pass(60ms);
    }
    EXPECT_EQ(client.list(), Texts{"Boiler 7"});
    pass(2min);
    EXPECT_EQ(client.list(), Texts{});
}

TEST_F(DroppedRetain, LeavesAClearedAlarmUnacknowledgedUntilTheOperatorHasSeenIt) {
    auto& client = begin();
    send({.active = false, .retain = false});
    EXPECT_EQ(client.take(), Texts{"Boiler 1"});
    callStatus = UA_STATUSCODE_BADUSERACCESSDENIED;
    EXPECT_EQ(acknowledge(client.last()), classic::Result{0x80004005});
    callStatus = UA_STATUSCODE_BADEVENTIDUNKNOWN;
    EXPECT_EQ(acknowledge(client.last()), classic::Result{0x00040200});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

TEST_F(DroppedRetain, RaisesNoAlarmThatWasNeverActive) {
    auto& client = begin();
    send({.source = "Tank", .active = false, .retain = false});
    EXPECT_EQ(client.take(), Texts{"Tank 5"});
}

TEST_F(DroppedRetain, HidesAnAlarmThatIsShelved) {
    auto& client = begin();
    send({.retain = false, .fields = {{"SuppressedOrShelved", ua::Variant(true)}}});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

using MissingFields = ActiveAlarm;

TEST_F(MissingFields, WithABadStatusChangeOnlyTheQuality) {
    auto& client = begin();
    Alarm failed;
    for (const char* path :
         {"EnabledState/Id", "ActiveState/Id", "AckedState/Id", "LimitState/CurrentState",
          "Quality", "Severity", "Message", "Comment", "HighLimit"}) {
        failed.fields[path] = bad(UA_STATUSCODE_BADCOMMUNICATIONERROR);
    }
    const std::map<std::string, ua::Variant> details{
        {"LimitState/CurrentState", ua::Variant(ua::LocalizedText{"", "High"})},
        {"Comment", ua::Variant(ua::LocalizedText{"", "seen"})},
        {"HighLimit", ua::Variant(80.0)}};
    for (const Alarm& state :
         {Alarm{.acked = true, .fields = details}, Alarm{.active = false, .fields = details}}) {
        send(state);
        auto expected = client.last();
        for (const auto& [event, quality] : {std::pair{failed, 0x18}, std::pair{state, 0xC0}}) {
            send(event);
            expected.time = client.last().time;
            expected.changeMask = 0x08;
            expected.quality = static_cast<classic::Quality>(quality);
            EXPECT_EQ(client.last(), expected);
        }
    }
}

TEST_F(MissingFields, OfAnUnknownAlarmAreNotTakenForHarmless) {
    auto& client = begin();
    send({.source = "Tank",
          .fields = {{"ActiveState/Id", bad(UA_STATUSCODE_BADWAITINGFORINITIALDATA)},
                     {"AckedState/Id", bad(UA_STATUSCODE_BADWAITINGFORINITIALDATA)}}});
    EXPECT_EQ(client.take(), Texts{"Tank 3 quality 32"});
}

TEST_F(MissingFields, KeepTheirLastValueButANewActivationWantsAnAck) {
    auto& client = begin();
    send({.acked = true});
    send({.fields = {{"ActiveState/Id", {}}, {"AckedState/Id", {}}}});
    send({.active = false, .acked = true});
    send({.fields = {{"AckedState/Id", {}}}});
    EXPECT_EQ(client.take(), (Texts{"Boiler 7", "Boiler 7", "Boiler 5", "Boiler 3"}));
}

TEST_F(MissingFields, ThatAServerNeverGivesFollowRetain) {
    auto& client = begin();
    const auto none = bad(UA_STATUSCODE_BADNODEIDUNKNOWN);
    for (const bool retain : {true, false, true}) {
        send({"Tank", true, false, retain, "", {{"ActiveState/Id", none}, {"AckedState/Id", {}}}});
    }
    EXPECT_EQ(client.take(), (Texts{"Tank 3", "Tank 5", "Tank 3"}));
}

TEST_F(MissingFields, AreNotThoseThatAreSentAsNumbers) {
    auto& client = begin();
    send({.fields = {{"ActiveState/Id", ua::Variant(std::int32_t{0})}}});
    EXPECT_EQ(client.take(), Texts{"Boiler 1"});
}

using Branches = ActiveAlarm;

// Events 6 and 7 of Part 9, Table B.2.
TEST_F(Branches, KeepAnAlarmThatClearsUnacknowledgedInTheListWithoutABreak) {
    auto& client = begin();
    send({.active = false, .acked = true, .retain = true});
    send({.branch = "1", .fields = {{"EventId", ua::Variant(ua::ByteString{"7"})}}});
    pass(5s);
    EXPECT_EQ(client.take(), Texts{"Boiler 1"});
    EXPECT_EQ(client.refresh(), Texts{"Boiler 1"});

    EXPECT_EQ(acknowledge(client.last()), classic::Result{0});
    ASSERT_EQ(calls.size(), 1U);
    EXPECT_EQ(calls[0].inputs.at(0), ua::Variant(ua::ByteString{"7"}));
    send({.acked = true, .retain = false, .branch = "1"});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
    EXPECT_EQ(client.last().actorId, "operator");
}

TEST_F(Branches, DoSoThoughTheCurrentStateIsNotRetained) {
    auto& client = begin();
    emit({.active = false, .acked = true});
    send({.branch = "1"});
    server.restart();
    pass(10s);
    EXPECT_EQ(client.take(), (Texts{"Boiler 1", "Boiler 1 quality 24", "Boiler 1"}));
}

TEST_F(Branches, AreListedThoughARefreshHasNothingElseOfTheirCondition) {
    emit({.branch = "1"});
    startAndSettle();
    auto& client = subscribe();
    EXPECT_EQ(client.refresh(), Texts{"Boiler 1"});
    callStatus = UA_STATUSCODE_BADCONDITIONBRANCHALREADYACKED;
    EXPECT_EQ(acknowledge(client.last()), classic::Result{0x00040200});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

TEST_F(Branches, AreNotWaitedForLongIfTheServerAcknowledgesByItself) {
    auto& client = begin();
    send({.active = false, .acked = true, .retain = true});
    pass(2s);
    EXPECT_EQ(client.take(), (Texts{"Boiler 1", "Boiler 5"}));
}

TEST_F(Branches, AreIgnoredIfSoConfigured) {
    settings.conditions.waitForBranches = false;
    auto& client = begin();
    emit({.active = false, .acked = true, .retain = true});
    send({.branch = "1"});
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
}

}  // namespace
}  // namespace opcbridge::ae_proxy
