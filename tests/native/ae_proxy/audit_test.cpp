#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

class Auditing : public ProxyTest {
protected:
    Auditing() {
        settings.auditInterval = 30s;
        emit({});
        pass(1s);
    }

    ClassicClient& begin(const ae::Filter& filter = {}) {
        startAndSettle();
        ClassicClient& client = subscribe(filter);
        client.refresh();
        log.take();
        return client;
    }

    /// Returns how many differences the next audit counts.
    std::uint64_t audit() {
        const auto before = health->snapshot();
        EXPECT_TRUE(
            server.advanceUntil([&] { return health->snapshot().audits > before.audits; }, 60s));
        return health->snapshot().auditDifferences - before.auditDifferences;
    }
};

TEST_F(Auditing, ShowsClientsNothingWhileNothingIsAmiss) {
    emit({.source = "Tank", .branch = "1"});
    auto& client = begin();
    auto& area = subscribe({.areas = {"/2:Plant"}});
    area.refresh();
    const auto passed = health->snapshot().passed;
    EXPECT_EQ(audit() + audit(), 0U);
    EXPECT_EQ(client.take(), Texts{});
    EXPECT_EQ(area.take(), Texts{});
    EXPECT_EQ(log.take(), Texts{});
    EXPECT_EQ(health->snapshot().passed, passed);
}

TEST_F(Auditing, SendsAndCountsEachChangeThatTheServerDidNotSend) {
    auto& client = begin({.areas = {"/2:Plant"}});
    changeInSilence({.acked = true});
    changeInSilence({.source = "Tank"});
    EXPECT_EQ(audit(), 2U);
    EXPECT_EQ(client.take(), (Texts{"Boiler 7", "Tank 3"}));
    EXPECT_EQ(log.take(), (Texts{"recovered Boiler retained Plant/Boilers",
                                 "recovered Tank retained Plant/Tanks"}));

    changeInSilence({.active = false, .acked = true});
    EXPECT_EQ(audit(), 1U);
    EXPECT_EQ(client.take(), Texts{"Boiler 5"});
    EXPECT_EQ(log.take(), Texts{"recovered Boiler Plant/Boilers"});
    EXPECT_EQ(audit(), 0U);
    EXPECT_EQ(health->snapshot().lost, 3U);
}

TEST_F(Auditing, FindsABranchThatCameOrWentInSilence) {
    auto& client = begin();
    changeInSilence({.active = false, .acked = true, .retain = true});
    changeInSilence({.branch = "1"});
    EXPECT_EQ(audit(), 1U);
    changeInSilence({.acked = true, .retain = false, .branch = "1"});
    EXPECT_EQ(audit(), 1U);
    EXPECT_EQ(client.take(), (Texts{"Boiler 1", "Boiler 5"}));
}

TEST_F(Auditing, TakesNoLiveEventBetweenTheMarkersForADifference) {
    auto& client = begin();
    const auto listed = server.retained.at(0);
    scriptRefresh([&] {
        emit({.source = "Tank"});
        emit({.acked = true});
        server.emit(listed);
    });
    EXPECT_EQ(audit(), 0U);
    EXPECT_EQ(client.take(), (Texts{"Tank 3", "Boiler 7"}));
    EXPECT_EQ(log.take(),
              (Texts{"live Tank retained Plant/Tanks", "live Boiler retained Plant/Boilers"}));
}

TEST_F(Auditing, TakesNoEventThatComesJustAfterItForADifference) {
    auto& client = begin();
    changeInSilence({.source = "Tank"});
    changeInSilence({.active = false, .acked = true});
    const auto raised = server.retained.at(0);
    server.advanceUntil([&, before = refreshCalls] { return refreshCalls > before; }, 60s);
    pass(300ms);
    server.emit(raised);
    emit({.active = false, .acked = true});
    EXPECT_EQ(audit(), 0U);
    EXPECT_EQ(client.take(), (Texts{"Tank 3", "Boiler 5"}));
}

TEST_F(Auditing, PassesOverWhatAServerMakesAnewForEachRefresh) {
    auto& client = begin();
    const scripted::Event replayed{.fields = {{"EventId", ua::Variant(ua::ByteString{"old"})},
                                              {"Time", ua::Variant(clock.now())}}};
    scriptRefresh([&] {
        emit({.fields = {{"HighLimit", ua::Variant(static_cast<double>(refreshCalls))}}});
        server.emit(replayed);
        server.emit({ua::NodeId(UA_NS0ID_AUDITUPDATEMETHODEVENTTYPE),
                     {},
                     {{"MethodId", ua::Variant(ua::NodeId(3875))}}});
    });
    audit();
    client.take();
    EXPECT_EQ(audit(), 0U);
    EXPECT_EQ(client.take(), Texts{});
}

TEST_F(Auditing, ThatIsRefusedChangesNothingAndIsNotRepeatedEarly) {
    auto& client = begin();
    answerRefresh(UA_STATUSCODE_BADRESOURCEUNAVAILABLE);
    const int before = refreshCalls;
    pass(70s);
    EXPECT_EQ(refreshCalls, before + 2);
    EXPECT_TRUE(log.isListKnown);
    EXPECT_EQ(client.refresh(), Texts{"Boiler 3"});
    EXPECT_EQ(client.take(), Texts{});
    answerRefresh(UA_STATUSCODE_GOOD);
    EXPECT_EQ(audit(), 0U);
}

TEST_F(Auditing, GoesOnAfterACutInItsMiddle) {
    auto& client = begin();
    server.advanceUntil([&, before = refreshCalls] { return refreshCalls > before; }, 60s);
    server.cut();
    EXPECT_EQ(audit(), 0U);
    EXPECT_EQ(client.list(), Texts{"Boiler 3"});
}

TEST_F(Auditing, WaitsUntilAFloodIsOver) {
    begin();
    pass(28s);
    const int before = refreshCalls;
    for (int i = 0; i < 1'000; ++i) {
        server.emit({});
        pass(5ms);
    }
    EXPECT_EQ(refreshCalls, before);
    EXPECT_EQ(audit(), 0U);
}

TEST_F(Auditing, RunsLessOftenWhenItIsSlow) {
    begin();
    server.on<UA_CallRequest>([](const auto&) { return scripted::Reaction::serve(5s); });
    audit();
    const int before = refreshCalls;
    pass(95s);
    EXPECT_EQ(refreshCalls, before);
    audit();
}

TEST_F(Auditing, IsOffAtZero) {
    settings.auditInterval = 0s;
    begin();
    const int before = refreshCalls;
    pass(10min);
    EXPECT_EQ(refreshCalls, before);
}

}  // namespace
}  // namespace opcbridge::ae_proxy
