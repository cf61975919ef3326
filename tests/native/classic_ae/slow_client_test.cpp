#include <future>

#include "plant_fixture.hpp"

namespace opcbridge::classic::ae {
namespace {

class SlowClient : public PlantTest {
protected:
    void fillQueue() {
        for (int count = 0; count < 10; ++count) {
            say("x");
        }
    }
};

TEST_F(SlowClient, GetsEachConditionsLatestStateAndTheCountOfWhatItMissed) {
    fillQueue();
    raise(pump, "pump trips");
    say("dropped");
    raise(compressor, "compressor trips");
    plant->update({.source = compressor, .condition = "TRIP", .severity = 7});
    plant->clear({.source = pump, .condition = "TRIP", .message = "pump runs"});
    EXPECT_EQ(health->snapshot().lost, 3U);
    EXPECT_EQ(health->snapshot().queued, 10U);

    const auto all = events();
    ASSERT_EQ(all.size(), 13U);
    EXPECT_EQ(all[10].severity, 7U);
    EXPECT_EQ(all[10].changeMask, 0x53) << "it must still tell that the alarm became active";
    EXPECT_EQ(all[11].message, "pump runs");
    EXPECT_EQ(all[12].message, "3 events were lost because this client was too slow");
    EXPECT_EQ(all[12].category, 3U);
    EXPECT_EQ(health->snapshot().queued, 0U);

    say("as usual");
    EXPECT_EQ(transcript(), Texts{"as usual"});
}

TEST_F(SlowClient, NeverGetsAnOlderStateAfterANewerOne) {
    subscription->setState({.maxSize = 1});
    subscription->setSink([this](const Notification& callback) {
        callbacks.push_back(callback);
        if (callbacks.size() == 1) {
            plant->clear({.source = pump, .condition = "TRIP", .message = "newer"});
        }
    });
    fillQueue();
    raise(pump, "older");
    EXPECT_THAT(transcript(), testing::AllOf(testing::Contains("newer"),
                                             testing::Not(testing::Contains("older"))));
}

TEST_F(SlowClient, ShowsInTheHealthUntilEveryQueueIsEmpty) {
    const auto other = server->createSubscription({.maxSize = 1});
    other->setSink([](const Notification&) {});
    fillQueue();
    EXPECT_EQ(health->snapshot().queued, 10U);
    heard();
    EXPECT_EQ(health->snapshot().queued, 0U);
}

TEST_F(SlowClient, GetsNoNoticeThatItsFilterExcludes) {
    subscription->setFilter({.eventTypes = 4});
    plant->flood(1, 30, 1);
    EXPECT_EQ(events().back().message, "Flood 30");
}

TEST_F(SlowClient, WhoseSinkThrowsCountsAsGone) {
    auto held = std::make_shared<int>();
    subscription->setSink([held](const Notification&) { throw Error(Result::ServerUnavailable); });
    say("a");
    heard();
    say("b");
    EXPECT_EQ(held.use_count(), 1);
    EXPECT_EQ(plant->subscribers().longestQueue(), 0U);
}

TEST_F(SlowClient, IsListedByNameUntilItsLastObjectIsGone) {
    server->setClientName("logger");
    server.reset();
    EXPECT_EQ(health->snapshot().clients.at(0).name, "logger");
    subscription.reset();
    EXPECT_TRUE(health->snapshot().clients.empty());
}

TEST_F(SlowClient, CannotHaveUnlimitedSubscriptions) {
    std::vector<std::shared_ptr<Subscription>> many;
    while (many.size() < 1999) {
        many.push_back(server->createSubscription({}));
    }
    EXPECT_EQ(failureOf([&] { server->createSubscription({}); }), Result{0x8007000E});
}

TEST(HungClient, StallsNeitherOthersNorItsOwnRelease) {
    const auto plant = std::make_shared<sim::AePlant>();
    const auto server = connect(plant);
    auto hung = server->createSubscription({});
    const auto healthy = server->createSubscription({});
    const auto entered = std::make_shared<std::promise<void>>();
    const auto heard = std::make_shared<std::promise<void>>();
    std::promise<void> release;
    hung->setSink([entered, released = release.get_future().share()](const Notification&) {
        entered->set_value();
        released.wait();
    });
    plant->emit({});
    entered->get_future().wait();

    healthy->setSink([heard](const Notification&) { heard->set_value(); });
    plant->emit({});
    EXPECT_EQ(heard->get_future().wait_for(std::chrono::minutes(1)), std::future_status::ready);
    hung.reset();
    EXPECT_EQ(plant->subscribers().subscriptions().size(), 1U);
    release.set_value();
}

}  // namespace
}  // namespace opcbridge::classic::ae
