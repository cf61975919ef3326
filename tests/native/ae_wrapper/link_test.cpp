#include "base/thread.hpp"
#include "wrapper_rig.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using WrapperLink = WrapperTest;

TEST_F(WrapperLink, RecoversFiftyTimesFromAServerWhoseEveryCallFails) {
    Client& client = start();
    std::vector<std::weak_ptr<sim::AePlant>> earlier;
    for (int round = 1; round <= 50; ++round) {
        const int before = client.refreshesRequired;
        const auto failing = plant;
        earlier.push_back(failing);
        replacePlant();
        failing->faults().fail(round % 2 == 0 ? classic::Result::Fail
                                              : classic::Result::ServerUnavailable);
        until([&] { return client.refreshesRequired > before; }, 100ms);
        ASSERT_THAT(namesOf(refresh(client)), ElementsAre("PVLEVEL"));
    }
    until([&] {
        return plant->subscribers().subscriptions().size() == 1 &&
               std::all_of(earlier.begin(), earlier.end(),
                           [](const auto& each) { return each.expired(); });
    });
}

TEST_F(WrapperLink, AFullInboxIsToldAndTheRetainedAlarmsAreRightAfterwards) {
    options.queueSize = 10;
    Client& client = start();
    plant->flood(1, 50, 1);
    plant->raise({k401, "TRIP"});
    until([&] { return client.refreshesRequired > 0; });
    EXPECT_THAT(namesOf(client.events),
                testing::Contains("Events were lost because the queue was full"));
    EXPECT_GT(health->snapshot().lost, 0);
    EXPECT_THAT(namesOf(refresh(client, 10ms)), UnorderedElementsAre("PVLEVEL", "PVLEVEL", "TRIP"));
}

TEST_F(WrapperLink, ABurstArrivesWholeFromAServerThatSendsOneBatchEachTimeItWakes) {
    add(Habit::OneBatchPerWakeUp);
    for (const std::uint32_t largest : {0U, 100U}) {
        largest == 0 ? plant->faults().habits().remove(Habit::LargestBatch)
                     : add(Habit::LargestBatch, largest);
        Client& client = start();
        plant->flood(largest * 100, 2'500);
        until([&] { return client.events.size() >= 2'500; });
        wrapper.reset();
        host.events().listen(client.node, client, ua::Demand::None);
        health = std::make_shared<base::Health>("ae_wrapper", "Plant", "");
    }
}

TEST_F(WrapperLink, WhileTheServerIsAwayANewAreaGetsWhatWasLastKnownThere) {
    plant->raiseMany(500);
    start();
    awaitTree();
    loseServer();
    const auto list = refresh(monitor("Area:Plant.Tanks"));
    const Names names = namesOf(list);
    EXPECT_EQ(std::count(names.begin(), names.end(), "PVLEVEL"), 500);
    EXPECT_EQ(fieldOf<ua::StatusValue>(list.back(), ua::Field::Quality).code, 0x80310000);
}

TEST_F(WrapperLink, EachOutageHasItsOwnEventAndTheAlarmItsOwnAgainAfterwards) {
    Client& client = start();
    const std::string original = idOf(refresh(client).at(0));
    std::set<std::string> ids{original};
    for (int outage = 1; outage <= 2; ++outage) {
        client.events.clear();
        loseServer();
        EXPECT_THAT(namesOf(client.events), ElementsAre("PVLEVEL", "Communication"));
        EXPECT_TRUE(ids.insert(idOf(client.events[0])).second);
        plant->faults().recover();
        until([&] { return client.refreshesRequired == outage; }, 50ms);
        EXPECT_EQ(idOf(refresh(client).at(0)), original);
    }
}

TEST_F(WrapperLink, WhatChangedDuringAnOutageIsSentToClientsThatDoNotRefresh) {
    plant->raise({li301, "PVLEVEL"});
    Client& client = start();
    loseServer();
    plant->raise({k401, "TRIP"});
    plant->setEnabled(ae::ElementKind::Source, {li301}, false);
    client.events.clear();
    plant->faults().recover();
    until([&] { return client.events.size() == 3; }, 50ms);
    EXPECT_THAT(namesOf(client.events), ElementsAre("Communication", "TRIP", "PVLEVEL"));
    EXPECT_FALSE(fieldOf<bool>(client.events[2], ua::Field::Retain));
    EXPECT_EQ(health->snapshot().auditDifferences, 0);
}

TEST_F(WrapperLink, AServerThatRunsWhileItLoadsEndsNoAlarmAndShowsItsAreasLater) {
    Client& client = start();
    awaitTree();
    const auto first = plant;
    replacePlant({}, Habit::LoadsEmpty);
    plant->addSource({{"New"}, "M1", {"TRIP"}});
    first->faults().fail(classic::Result::ServerUnavailable);
    until([&] { return client.refreshesRequired > 0; }, 50ms);
    refresh(client);
    EXPECT_THAT(namesOf(refresh(client)), UnorderedElementsAre("PVLEVEL", "Refresh"));

    plant->faults().habits().remove(Habit::LoadsEmpty);
    until([&] { return targets("Root", UA_NS0ID_HASNOTIFIER).size() == 3; }, 50ms);
    until([&] { return namesOf(refresh(client)) == Names{"PVLEVEL"}; });
    plant->raise({li301, "PVLEVEL", {}, {}, {}, {}, {{sim::attribute::currentValue, 91.5}}});
    EXPECT_EQ(ua::toVariant(take(client).back()->property(2)).as<double>(), 91.5);
}

TEST_F(WrapperLink, KeepAlivesThatStopAreALostLink) {
    plant->faults().recover();
    Client& client = start();
    plant->faults().hang({"OnEvent"});
    until([&] { return health->snapshot().state == base::LinkState::Faulted; }, 2s);
    EXPECT_THAT(health->snapshot().fault.cause, testing::HasSubstr("keep-alives do not arrive"));
    EXPECT_THAT(namesOf(client.events), ElementsAre("PVLEVEL", "Communication"));
}

TEST_F(WrapperLink, AServerThatNeverSendsItsKeepAlivesStaysConnected) {
    plant->faults().recover();
    add(Habit::NoKeepAlives);
    Client& client = start();
    until([&] { return !health->snapshot().warnings.empty(); }, 2s);
    EXPECT_THAT(health->snapshot().warnings, ElementsAre(testing::HasSubstr("sends none")));
    EXPECT_THAT(take(client), IsEmpty());
    EXPECT_EQ(health->snapshot().connects, 1);
}

TEST_F(WrapperLink, AServerThatOneLongCallHoldsUpKeepsItsLinkAndIsToldOf) {
    add(Habit::OneThread);
    Client& client = start();
    awaitTree();
    plant->faults().hang({"QuerySourceConditions"});
    host.nodes().browse({node("Source:Utilities.K401")}, [](const auto&) {});
    until([&] { return calls("QuerySourceConditions") == 1; });
    plant->raise({k401, "TRIP"});
    until([&] { return !client.events.empty(); }, 5s);
    plant->faults().resume();
    until([&] { return client.events.size() == 3; });
    EXPECT_THAT(namesOf(client.events),
                UnorderedElementsAre("Communication", "Communication", "TRIP"));
    EXPECT_EQ(health->snapshot().connects, 1);
}

struct Page final : stream::Reader {
    void onEvents(const stream::Batch& batch) override {
        for (const auto& each : batch.events) {
            events.push_back(each);
        }
    }
    void onListKnown(const stream::BridgePtr& bridge, bool known) override {
        isKnown = bridge->name == "Plant" ? known : isKnown;
    }

    std::vector<stream::SiteEvent> events;
    bool isKnown = false;
};

TEST_F(WrapperLink, AReaderOfTheStreamGetsTheListWithoutAnyClientAndMayKeepItsEvents) {
    connect();
    EXPECT_THAT(plant->subscribers().subscriptions(), IsEmpty());
    Page page;
    {
        plant->faults().hang({"CollectRefresh"});
        const stream::Subscription reading(host.stream(), page);
        until([&] { return calls("CollectRefresh") == 1; });
        EXPECT_FALSE(page.isKnown);
        plant->faults().resume();
        until([&] { return page.isKnown; });
    }
    until([&] { return plant->subscribers().subscriptions().empty(); });
    wrapper.reset();
    ASSERT_EQ(page.events.size(), 1);
    EXPECT_THAT(page.events[0].areas->names, ElementsAre("Plant.Boilers.Boiler1"));
    base::Thread([event = page.events[0].event] {
        EXPECT_EQ(event->type().id.text(), "Alarm:21:PVLEVEL");
        EXPECT_EQ(fieldOf<ua::LocalizedText>(event, ua::Field::ConditionClassName).text,
                  "LevelConditionClassType");
        EXPECT_FALSE(ua::toVariant(event->property(0)).isEmpty());
    }).join();
}

}  // namespace
}  // namespace opcbridge::ae_wrapper
