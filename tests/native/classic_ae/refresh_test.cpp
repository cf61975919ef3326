#include <thread>

#include "base/thread.hpp"
#include "plant_fixture.hpp"

namespace opcbridge::classic::ae {
namespace {

using Refresh = PlantTest;

TEST_F(Refresh, SendsWhatIsActiveOrUnacknowledged) {
    const auto acknowledge = [&](const std::optional<Event>& event) {
        server->acknowledge("op", "", {{event->source, "TRIP", event->activeTime, event->cookie}});
    };
    acknowledge(plant->raise({.source = "A", .condition = "TRIP", .message = "active"}));
    raise("B", "");
    plant->clear({.source = "B", .condition = "TRIP", .message = "unacked"});
    raise("C", "");
    acknowledge(plant->clear({"C", "TRIP"}));
    raise(pump, "disabled");
    server->setEnabled(ElementKind::Source, {pump}, false);
    say("simple");
    heard();
    subscription->refresh();
    EXPECT_EQ(transcript(), Texts{"R L active,unacked"});
}

TEST_F(Refresh, ObeysFilterAndMaxSizeOnAnInactiveSubscription) {
    subscription->setState({.active = false, .bufferTime = 9000, .maxSize = 2});
    for (const auto* source : {"A1", "A2", "A3", "B1"}) {
        raise(source, source);
    }
    plant->raise({.source = "A4", .condition = "TRIP", .severity = 5});
    subscription->setFilter({.lowSeverity = 6, .sources = {"A#"}});
    subscription->refresh();
    EXPECT_EQ(transcript(), (Texts{"R A1,A2", "R L A3"}));
}

TEST_F(Refresh, EndsEvenIfThereIsNothing) {
    subscription->refresh();
    EXPECT_EQ(transcript(), Texts{"R L "});
}

TEST_F(Refresh, KeepsItsPlaceAmongLiveEvents) {
    raise(pump, "before");
    subscription->refresh();
    plant->clear({.source = pump, .condition = "TRIP", .message = "after"});
    EXPECT_EQ(transcript(), (Texts{"before", "R L before", "after"}));
}

TEST_F(Refresh, GoesToTheCallerAlone) {
    raise(pump, "a");
    heard();
    const auto other = server->createSubscription({});
    other->setSink([](const Notification&) {});
    other->refresh();
    EXPECT_EQ(transcript(), Texts{});
}

TEST_F(Refresh, IsBusyUntilItsLastCallback) {
    subscription->setSink([this](const Notification& callback) {
        callbacks.push_back(callback);
        if (callbacks.size() == 1) {
            subscription->refresh();
        }
    });
    subscription->refresh();
    EXPECT_EQ(failureOf([&] { subscription->refresh(); }), Result{0xC0040205});
    EXPECT_EQ(failureOf([&] { subscription->setFilter({}); }), Result{0xC0040205});
    EXPECT_EQ(transcript(), (Texts{"R L ", "R L "}));
}

TEST_F(Refresh, CanBeCancelledMidway) {
    plant->raiseMany(3);
    heard();
    subscription->setState({.maxSize = 1});
    subscription->setSink([this](const Notification& callback) {
        callbacks.push_back(callback);
        if (!callback.lastRefresh) {
            subscription->cancelRefresh();
        }
    });
    subscription->refresh();
    EXPECT_EQ(transcript(), (Texts{"R Level high", "R L "}));
    EXPECT_EQ(failureOf([&] { subscription->cancelRefresh(); }), Result{0x80004005});
}

TEST_F(Refresh, CanBeCancelledWhileTheBackendCollectsIt) {
    raise(pump, "a");
    heard();
    plant->faults().hang({"CollectRefresh"});
    base::Thread caller([&] { subscription->refresh(); });
    while (!plant->faults().calls().contains("CollectRefresh")) {
        std::this_thread::yield();
    }
    say("live");
    subscription->cancelRefresh();
    EXPECT_EQ(transcript(), (Texts{"R L ", "live"}));
    plant->faults().resume();
    caller.join();
    EXPECT_EQ(transcript(), Texts{});
}

TEST_F(Refresh, NeedsASinkAndEndsWithIt) {
    subscription->refresh();
    subscription->setSink({});
    EXPECT_EQ(failureOf([&] { subscription->refresh(); }), Result{0x80004005});
    listen();
    EXPECT_EQ(transcript(), Texts{});
}

TEST_F(Refresh, MayBeFarLongerThanTheQueue) {
    subscription->setState({.active = false});
    plant->raiseMany(2500);
    subscription->refresh();
    EXPECT_EQ(events().size(), 2500U);
    EXPECT_EQ(health->snapshot().lost, 0U);
}

}  // namespace
}  // namespace opcbridge::classic::ae
