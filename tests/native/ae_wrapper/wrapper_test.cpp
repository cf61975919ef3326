#include "bridges/ae_wrapper/wrapper.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "base/log.hpp"
#include "sim/ae_plant.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

/// The wrapper on a clock that only the test moves, with the simulated plant in process.
class WrapperTest : public testing::Test, protected ua::EventListener {
protected:
    WrapperTest() { log::setLevel(log::Level::Error); }

    ~WrapperTest() override {
        plant->faults().resume();
        host.events().listen(server, *this, ua::Demand::None);
    }

    void start(std::size_t queueSize = 1'000) {
        wrapper.emplace(
            host, Options{.name = "Plant", .namespaceUri = "urn:plant", .queueSize = queueSize},
            [latest = latest] { return ae::connect(latest->load()); }, health);
        host.events().listen(server, *this, ua::Demand::Active);
        until([&] { return refreshesRequired == 1; });
        refresh();
    }

    /// Each round moves the clock by `step`, if only time can bring the condition about.
    template <typename Condition>
    void until(Condition condition, base::Millis step = {}) {
        while (!condition()) {
            executor->advance(step);
            std::this_thread::sleep_for(200us);
        }
    }

    std::vector<std::string> refresh(base::Millis step = {}) {
        std::vector<std::string> names;
        bool done = false;
        host.events().refresh(
            server,
            [&](const std::vector<ua::EventPtr>& standing) {
                std::transform(standing.begin(), standing.end(), std::back_inserter(names), nameOf);
            },
            [&] { done = true; });
        until([&] { return done; }, step);
        return names;
    }

    static std::string nameOf(const ua::EventPtr& event) {
        return ua::toVariant(event->field(ua::Field::ConditionName, {}))
            .as<std::string>()
            .value_or(event->type().id.toString());
    }

    void replacePlant() {
        plant = std::make_shared<sim::AePlant>();
        latest->store(plant);
    }

    struct Latest {
        std::mutex mutex;
        std::shared_ptr<sim::AePlant> plant;

        std::shared_ptr<sim::AePlant> load() {
            const std::lock_guard lock(mutex);
            return plant;
        }
        void store(std::shared_ptr<sim::AePlant> next) {
            const std::lock_guard lock(mutex);
            plant = std::move(next);
        }
    };

    // Static, as a thread that the wrapper has left behind may still read it.
    static inline base::ManualClock clock;
    std::shared_ptr<base::ManualExecutor> executor = std::make_shared<base::ManualExecutor>(clock);
    std::shared_ptr<sim::AePlant> plant = std::make_shared<sim::AePlant>();
    std::shared_ptr<Latest> latest{new Latest{.plant = plant}};
    std::shared_ptr<base::Health> health =
        std::make_shared<base::Health>("ae_wrapper", "Plant", "");
    const ua::NodeId server{UA_NS0ID_SERVER};
    ua::Host host{executor};
    std::optional<Wrapper> wrapper;
    std::vector<std::string> received;
    int refreshesRequired = 0;

private:
    void onEvents(std::span<const ua::EventPtr> events, stream::Origin /*origin*/) override {
        std::transform(events.begin(), events.end(), std::back_inserter(received), nameOf);
    }
    void onRefreshRequired(const ua::EventPtr& /*event*/) override { ++refreshesRequired; }
};

TEST_F(WrapperTest, RecoversFiftyTimesFromAServerWhoseEveryCallFails) {
    start();
    std::vector<std::weak_ptr<sim::AePlant>> earlier;
    for (int round = 1; round <= 50; ++round) {
        const int before = refreshesRequired;
        earlier.push_back(plant);
        plant->faults().fail(round % 2 == 0 ? classic::Result::Fail
                                            : classic::Result::ServerUnavailable);
        replacePlant();
        until([&] { return refreshesRequired > before; }, 50ms);
        ASSERT_THAT(refresh(), ElementsAre("PVLEVEL"));
    }
    until([&] {
        return std::all_of(earlier.begin(), earlier.end(),
                           [](const auto& each) { return each.expired(); });
    });
    EXPECT_EQ(plant->audience().subscriptions().size(), 1);
}

TEST_F(WrapperTest, AFullInboxIsToldAndTheStandingAlarmsAreRightAfterwards) {
    start(10);
    plant->raise({"Utilities.K401", "TRIP"});
    plant->flood(1, 50, 1);
    plant->clear({"Plant.Boilers.Boiler1.LIC101", "PVLEVEL"});
    plant->raise({"Plant.Tanks.XV302", "CFN"});
    until([&] { return refreshesRequired > 1; });
    EXPECT_THAT(received, testing::Contains("i=3035"));
    EXPECT_GT(health->snapshot().lost, 0);
    EXPECT_THAT(refresh(), testing::UnorderedElementsAre("PVLEVEL", "PVLEVEL", "TRIP", "CFN"));
}

TEST_F(WrapperTest, MoreStandingAlarmsThanTheInboxHoldsStillRefresh) {
    plant->raiseMany(3'000);
    start(1'000);
    EXPECT_EQ(refresh().size(), 3'001);
    EXPECT_EQ(health->snapshot().lost, 0);
}

TEST_F(WrapperTest, ABusyServerIsAskedAgain) {
    start();
    plant->faults().fail(classic::Result::Busy, {"Refresh"});
    const auto asked = plant->faults().calls()["Refresh"];
    bool done = false;
    host.events().refresh(
        server, [](const auto&) {}, [&] { done = true; });
    until([&] { return plant->faults().calls()["Refresh"] >= asked + 2; }, 5ms);
    EXPECT_FALSE(done);
    plant->faults().recover();
    until([&] { return done; }, 5ms);
    EXPECT_THAT(received, IsEmpty());
}

TEST_F(WrapperTest, ARefreshThatNeverEndsIsCancelledAndKeepsWhatIsKnown) {
    start();
    plant->faults().hang({"OnEvent"});
    EXPECT_THAT(refresh(10ms), ElementsAre("PVLEVEL"));
    EXPECT_THAT(received, ElementsAre("Refresh"));
    until([&] { return plant->faults().calls()["CancelRefresh"] == 1; });
}

TEST_F(WrapperTest, AFailedRefreshIsTriedAgainAndThenAskedOfTheClients) {
    start();
    plant->faults().fail(classic::Result::Fail, {"Refresh"});
    refresh();
    plant->faults().recover();
    until([&] { return refreshesRequired == 2; }, 10ms);
    EXPECT_THAT(received, ElementsAre("Refresh", "Refresh"));
    EXPECT_THAT(refresh(), ElementsAre("PVLEVEL"));
}

TEST_F(WrapperTest, ARefusedSubscriptionRaisesAnAlarmAndCostsNoOtherItsEvents) {
    start();
    const ua::NodeId area(host.nodes().reserve("urn:plant"), "Area:Utilities");
    for (const char* const method : {"CreateEventSubscription", "SetFilter"}) {
        received.clear();
        plant->faults().fail(classic::Result::Fail, {method});
        host.events().listen(area, *this, ua::Demand::Active);
        until([&] { return !received.empty(); });
        EXPECT_THAT(refresh(), testing::UnorderedElementsAre("PVLEVEL", "Refresh")) << method;
        plant->faults().recover();
        until([&] { return refresh().size() == 1; }, 50ms);
        EXPECT_EQ(plant->audience().subscriptions().size(), 2);
        host.events().listen(area, *this, ua::Demand::None);
    }
    EXPECT_EQ(health->snapshot().connects, 1);
}

TEST_F(WrapperTest, WhatOnlyARefreshShowsIsToldToAllClientsButNotTwiceInARow) {
    start();
    const auto refreshAfterAnAlarmHasGoneUntold = [&] {
        received.clear();
        plant->emit({.type = ae::EventType::Condition,
                     .category = sim::category::level,
                     .source = "Plant.Tanks.Gone",
                     .condition = "GONE",
                     .newState = ae::state::enabled | ae::state::active});
        until([&] { return !received.empty(); });
        EXPECT_THAT(refresh(), ElementsAre("PVLEVEL"));
        return refreshesRequired;
    };
    EXPECT_EQ(refreshAfterAnAlarmHasGoneUntold(), 2);
    EXPECT_EQ(refreshAfterAnAlarmHasGoneUntold(), 2);
    refresh();
    EXPECT_EQ(refreshAfterAnAlarmHasGoneUntold(), 3);
}

TEST_F(WrapperTest, AFailedWalkKeepsTheKnownAreasAndIsRepeated) {
    start();
    const ua::NodeId area(host.nodes().reserve("urn:plant"), "Area:Plant");
    host.events().listen(area, *this, ua::Demand::Active);
    const auto hasSubAreaFilter = [&] {
        const auto all = plant->audience().subscriptions();
        return std::any_of(all.begin(), all.end(), [](const auto& each) {
            return std::count(each.filter.areas.begin(), each.filter.areas.end(), "Plant.*") == 1;
        });
    };
    until(hasSubAreaFilter);
    plant->faults().fail(classic::Result::ServerUnavailable);
    const auto next = std::make_shared<sim::AePlant>();
    next->faults().fail(classic::Result::Fail, {"CreateAreaBrowser"});
    latest->store(plant = next);
    until([&] { return plant->faults().calls()["CreateAreaBrowser"] == 2; }, 100ms);
    until(hasSubAreaFilter, 10ms);
    host.events().listen(area, *this, ua::Demand::None);
}

TEST_F(WrapperTest, KeepAlivesThatStopAreALostLink) {
    start();
    plant->faults().hang({"OnEvent"});
    until([&] { return health->snapshot().state == base::LinkState::Faulted; }, 10ms);
    EXPECT_THAT(health->snapshot().fault.cause, testing::HasSubstr("keep-alives do not arrive"));
    EXPECT_THAT(received, ElementsAre("PVLEVEL", "Communication"));
}

TEST_F(WrapperTest, AServerThatHangsForGoodCostsAFewThreadsAtMost) {
    start();
    plant->faults().hang();
    const auto before = plant->faults().calls()["SetClientName"];
    const auto end = clock.instant() + 20min;
    until([&] { return clock.instant() > end; }, 1s);
    EXPECT_LE(plant->faults().calls()["SetClientName"] - before, 3);
    plant->faults().resume();
    until([&] { return refreshesRequired > 1; }, 50ms);
    EXPECT_THAT(refresh(), ElementsAre("PVLEVEL"));
}

}  // namespace
}  // namespace opcbridge::ae_wrapper
