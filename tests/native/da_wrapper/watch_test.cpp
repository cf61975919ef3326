#include <random>

#include "wrapper_fixture.hpp"

namespace opcbridge::da_wrapper {
namespace {

using Watching = WrapperTest;

TEST_F(Watching, KeepsOneItemInTheFastestGroupThatIsWanted) {
    start();
    EXPECT_EQ(watch(level, first, 900).interval, Millis{1'000});
    untilGroupsAre({{1'000, 1}});
    until([&] { return first.shows(40); });
    EXPECT_EQ(watch(level, second, 0).interval, Millis{50});
    EXPECT_TRUE(second.shows(40));
    untilGroupsAre({{50, 1}});
    plant->set(level, {41.0});
    until([&] { return first.shows(41) && second.shows(41); });
    wrapper->unwatch(item(level), second);
    untilGroupsAre({{1'000, 1}});
    wrapper->unwatch(item(level), first);
    untilGroupsAre({});
    EXPECT_FALSE(plant->faults().calls().contains("Read"));
}

TEST_F(Watching, GoesOnAtItsOldRateIfTheServerIsFull) {
    plant = std::make_shared<sim::DaPlant>(da::startDetachableThread(),
                                           sim::DaPlantOptions{.maxItems = 1});
    start();
    watch(level, first, 100);
    const auto faster = watch(level, second, 50);
    EXPECT_EQ(faster.status, 0U);
    EXPECT_EQ(faster.interval, Millis{100});
    Recorder refused;
    EXPECT_EQ(watch(setpoint, refused).status, 0x80030000U);
    plant->set(level, {41.0});
    until([&] { return second.shows(41); });
    untilGroupsAre({{100, 1}});
}

TEST_F(Watching, BeginsWhileTheServerIsAwayAndWaitsForItsTag) {
    plant->faults().fail(classic::Result::ServerUnavailable);
    start();
    EXPECT_EQ(describe(item("Late")).status, 0U);
    EXPECT_EQ(watch("Late", first).status, 0U);
    EXPECT_TRUE(first.hasStatus(0x80310000));
    plant->faults().recover();
    until([&] { return first.hasStatus(0x80340000); }, Millis{10});
    plant->add(sim::plainTag({"Late"}, 7.0));
    until([&] { return first.shows(7); }, Millis{10});
}

TEST_F(Watching, RecoversFromEachKindOfLoss) {
    start();
    watch(level, first);
    const std::vector<std::function<void()>> losses{
        [&] { plant->faults().fail(classic::Result::ServerUnavailable); },
        [&] { plant->faults().hang(); },
        [&] { connection->load().lock()->requestShutdown("maintenance"); }};
    double number = 0;
    for (const auto& lose : losses) {
        lose();
        until([&] { return first.hasStatus(0x80310000); }, Millis{50});
        EXPECT_EQ(read(level).status, 0x80310000U);
        plant->set(level, {++number});
        plant->faults().recover();
        plant->faults().resume();
        until([&] { return first.shows(number); }, Millis{10});
        untilGroupsAre({{50, 1}});
    }
}

TEST_F(Watching, NoticesAServerThatStopsCallingBack) {
    start();
    watch(level, first);
    until([&] { return first.shows(40); });
    const auto server = connection->load().lock();
    server->removeGroup(server->groups().begin()->second);
    until([&] { return first.hasStatus(0x80310000); }, Millis{20});
    EXPECT_EQ(health->snapshot().fault.cause, "the server has stopped calling back");
}

TEST_F(Watching, NoticesOneSilentGroupBesideALiveOne) {
    start();
    watch(level, first, 100);
    watch(setpoint, second);
    until([&] { return first.shows(40); });
    quirks->mutedRate = 100;
    double number = 0;
    until(
        [&] {
            plant->set(setpoint, {++number});
            return first.hasStatus(0x80310000);
        },
        Millis{20});
    EXPECT_EQ(health->snapshot().fault.cause, "the server has stopped calling back");
}

TEST_F(Watching, AsksASilentGroupWithoutKeepAlivesForItsValues) {
    quirks->hasKeepAlives = false;
    start();
    watch(level, first);
    for (std::size_t heard = 1; heard <= 4; ++heard) {
        until([&] { return first.values.size() == heard; }, Millis{10});
        EXPECT_TRUE(first.shows(40));
    }
    EXPECT_EQ(quirks->resends, 3);
    quirks->mutedRate = 50;
    until([&] { return first.hasStatus(0x80310000); }, Millis{20});
    EXPECT_EQ(health->snapshot().fault.cause, "the server has stopped calling back");
}

TEST_F(Watching, ShowsNothingAsGoodWhileTheServerSaysThatItDoesNotRun) {
    using classic::ServerState;
    start();
    watch(level, first);
    for (const auto state : {ServerState::Failed, ServerState::NoConfig, ServerState::Suspended}) {
        until([&] { return first.shows(40); }, Millis{10});
        plant->setState(state);
        until([&] { return first.hasStatus(0x80310000); }, Millis{10});
        EXPECT_THAT(health->snapshot().fault.cause, testing::StartsWith("the server reports"));
        passSecond();
        passSecond();
        const auto kept = connection->load();
        passSecond();
        passSecond();
        EXPECT_EQ(read(level).status, 0x80310000U);
        EXPECT_FALSE(kept.expired());
        plant->setState(ServerState::CommFault);
    }
    until([&] { return first.shows(40); }, Millis{10});
}

TEST_F(Watching, SettlesAfterAnyOrderOfRequests) {
    constexpr std::size_t tags = 5;
    plant->addBulk(tags);
    start();
    std::mt19937 random(7);
    std::array<Recorder, 20> sinks;
    std::array<bool, 20> watching{};
    const auto tagOf = [](std::size_t sink) { return "Bulk.Tag" + std::to_string(sink % tags); };
    for (int round = 0; round < 1'000; ++round) {
        const std::size_t i = random() % sinks.size();
        if (std::exchange(watching.at(i), !watching.at(i))) {
            wrapper->unwatch(item(tagOf(i)), sinks.at(i));
        } else {
            wrapper->watch({{item(tagOf(i)), Millis{random() % 250}, &sinks.at(i)}},
                           [](const auto&) {});
        }
        plant->flood(1);
        executor->runUntilIdle();
    }
    for (std::size_t i = 0; i < sinks.size(); ++i) {
        if (watching.at(i)) {
            until([&] { return sinks.at(i).shows(200); });
            wrapper->unwatch(item(tagOf(i)), sinks.at(i));
        }
    }
    untilGroupsAre({});
    EXPECT_EQ(health->snapshot().connects, 1U);
}

}  // namespace
}  // namespace opcbridge::da_wrapper
