#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

using ClientsRefresh = ProxyTest;

TEST_F(ClientsRefresh, FailsUntilTheServerHasBeenReached) {
    emit({});
    server.isListening = false;
    start();
    auto& all = subscribe();
    auto& boilers = subscribe({.areas = {"/2:Plant/2:Boilers"}});
    EXPECT_EQ(all.refresh(), Texts{"failed"});
    EXPECT_EQ(boilers.refresh(), Texts{"failed"});

    server.isListening = true;
    server.advanceUntil([&] { return com->status().state == classic::ServerState{1}; });
    EXPECT_EQ(boilers.refresh(), Texts{"Boiler 3"});
    EXPECT_EQ(all.take(), Texts{"Boiler 3"});
}

TEST_F(ClientsRefresh, FailsWhileTheServerRefusesAndTheAlarmsFollowAsEvents) {
    emit({});
    answerRefresh(UA_STATUSCODE_BADRESOURCEUNAVAILABLE);
    start();
    auto& client = subscribe();
    pass(60s);
    EXPECT_EQ(client.refresh(), Texts{"failed"});
    EXPECT_FALSE(log.isListKnown);

    answerRefresh(UA_STATUSCODE_GOOD);
    pass(61s);
    EXPECT_EQ(client.take(), Texts{"Boiler 3"});
    EXPECT_EQ(client.refresh(), Texts{"Boiler 3"});
    EXPECT_TRUE(log.isListKnown);
    EXPECT_EQ(health->snapshot().warnings, Texts{});
}

TEST_F(ClientsRefresh, ThatFailsStillBringsTheKnownAlarmsToThatClientOnce) {
    emit({});
    startAndSettle();
    auto& other = subscribe();
    answerRefresh(UA_STATUSCODE_BADRESOURCEUNAVAILABLE);
    server.emit({ua::NodeId(UA_NS0ID_REFRESHREQUIREDEVENTTYPE)});
    pass(1s);
    auto& client = subscribe();
    EXPECT_EQ(client.refresh(), Texts{"failed"});
    EXPECT_EQ(client.refresh(), Texts{"failed"});
    EXPECT_EQ(client.take(), Texts{"Boiler 3"});
    EXPECT_EQ(other.take(), Texts{});
}

TEST_F(ClientsRefresh, WaitsForAServerThatIsBusyForAMoment) {
    startAndSettle();
    changeInSilence({});
    answerRefresh(UA_STATUSCODE_BADREFRESHINPROGRESS);
    server.emit({ua::NodeId(UA_NS0ID_REFRESHREQUIREDEVENTTYPE)});
    server.advanceUntil([&, before = refreshCalls] { return refreshCalls > before; });
    answerRefresh(UA_STATUSCODE_GOOD);
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3"});
}

TEST_F(ClientsRefresh, FailsWhileTheServerIsStillLoading) {
    server.state = UA_SERVERSTATE_NOCONFIGURATION;
    start();
    auto& client = subscribe();
    EXPECT_EQ(client.refresh(), Texts{"failed"});
    changeInSilence({});
    server.state = UA_SERVERSTATE_RUNNING;
    pass(10s);
    EXPECT_EQ(client.refresh(), Texts{"Boiler 3"});
}

TEST_F(ClientsRefresh, ListsWhatAServerInAnUnknownStateHas) {
    server.state = UA_SERVERSTATE_UNKNOWN;
    emit({});
    start();
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3"});
    EXPECT_FALSE(log.isListKnown);
}

TEST_F(ClientsRefresh, FailsForANewAreaAloneWhileItsAlarmsAreUnknown) {
    emit({});
    startAndSettle();
    answerRefresh(UA_STATUSCODE_BADMETHODINVALID);
    EXPECT_EQ(subscribe({.areas = {"/2:Plant"}}).refresh(), Texts{"failed"});
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3"});
    EXPECT_TRUE(log.isListKnown);
}

TEST_F(ClientsRefresh, GivesTheLastKnownAlarmsWhileTheServerIsAway) {
    emit({});
    startAndSettle();
    server.isListening = false;
    server.cut();
    pass(1s);
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3 quality 24"});
    EXPECT_EQ(subscribe({.areas = {"/2:Plant"}}).refresh(), Texts{"failed"});
}

TEST_F(ClientsRefresh, KeepsAnAlarmThatAShortListLeavesOut) {
    expose("Boiler");
    emit({});
    startAndSettle();
    auto& client = subscribe();
    server.retained.clear();
    server.emit({ua::NodeId(UA_NS0ID_REFRESHREQUIREDEVENTTYPE)});
    pass(1s);
    EXPECT_EQ(client.refresh(), Texts{"Boiler 3"});
    EXPECT_EQ(client.take(), Texts{});
}

TEST_F(ProxyTest, ItsOwnQualityEventsPushNoRealOnesOutOfAClientsQueue) {
    queueCapacity = 10;
    for (int i = 0; i < 12; ++i) {
        emit({.source = "Tank" + std::to_string(i)});
    }
    startAndSettle();
    auto& client = subscribe();
    server.cut();
    for (int i = 0; i < 9; ++i) {
        server.emit({.fields = {{"Message", ua::Variant(ua::LocalizedText{"", "real"})}}});
    }
    pass(5s);
    const auto events = client.take();
    EXPECT_EQ(std::count(events.begin(), events.end(), "real"), 9);
    EXPECT_EQ(events.size(), 12U + 9 + 12);
    EXPECT_EQ(health->snapshot().lost, 0U);
}

class ServerWithoutRefresh : public ProxyTest {
protected:
    ServerWithoutRefresh() {
        answerRefresh(UA_STATUSCODE_BADMETHODINVALID);
        expose("Boiler");
        emit({.fields = {{"EventId", ua::Variant(ua::ByteString{"early"})}}});
    }
};

TEST_F(ServerWithoutRefresh, HasItsAlarmsReadAndIsWarnedOf) {
    startAndSettle();
    auto& client = subscribe();
    send({.source = "Tank"});
    EXPECT_EQ(client.refresh(), (Texts{"Boiler 3", "Tank 3"}));
    EXPECT_EQ(subscribe({.areas = {"/2:Plant/2:Boilers"}}).refresh(), Texts{"Boiler 3"});
    EXPECT_THAT(health->snapshot().warnings,
                testing::ElementsAre(testing::HasSubstr("BadMethodInvalid")));
    EXPECT_EQ(acknowledge(client.last()), classic::Result{0});
    EXPECT_EQ(calls.at(0).inputs.at(0), ua::Variant(ua::ByteString{"early"}));
}

TEST_F(ServerWithoutRefresh, MaySaySoWithBadNothingToDo) {
    answerRefresh(UA_STATUSCODE_BADNOTHINGTODO);
    startAndSettle();
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3"});
    EXPECT_THAT(health->snapshot().warnings,
                testing::ElementsAre(testing::HasSubstr("BadNothingToDo")));
}

TEST_F(ServerWithoutRefresh, HasItsAlarmsConfirmedAfterACutAndReadAfterARestart) {
    startAndSettle();
    auto& client = subscribe();
    send({.source = "Tank"});
    server.cut();
    pass(5s);
    EXPECT_EQ(client.list(), (Texts{"Boiler 3", "Tank 3"}));
    server.restart();
    changeInSilence({.active = false, .acked = true});
    pass(10s);
    EXPECT_EQ(client.list(), Texts{"Tank 3 quality 24"});
    EXPECT_TRUE(log.isListKnown);
}

TEST_F(ServerWithoutRefresh, IsAuditedByReading) {
    settings.auditInterval = 5s;
    startAndSettle();
    auto& client = subscribe();
    changeInSilence({.acked = true});
    pass(20s);
    EXPECT_EQ(client.take(), Texts{"Boiler 7"});
    EXPECT_EQ(health->snapshot().auditDifferences, 1U);
}

TEST_F(ServerWithoutRefresh, MayAlsoTakeTheCallAndDoNothing) {
    answerRefresh(UA_STATUSCODE_GOODNODATA);
    start();
    pass(40s);
    EXPECT_EQ(subscribe().refresh(), Texts{"Boiler 3"});
}

TEST_F(ServerWithoutRefresh, IsRefreshedOnceItCan) {
    changeInSilence({.source = "Tank"});
    startAndSettle();
    answerRefresh(UA_STATUSCODE_GOOD);
    pass(61s);
    EXPECT_EQ(subscribe().refresh(), (Texts{"Boiler 3", "Tank 3"}));
    EXPECT_EQ(health->snapshot().warnings, Texts{});
}

}  // namespace
}  // namespace opcbridge::ae_proxy
