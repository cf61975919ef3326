#include "bridges/ae_proxy/upstream/refresher.hpp"

#include <gmock/gmock.h>

namespace opcbridge::ae_proxy {
namespace {

using namespace std::chrono_literals;

class Refreshing : public testing::Test {
protected:
    static constexpr ua::ItemHandle server = 0;
    static constexpr ua::ItemHandle vendor = 1;
    static constexpr ua::ItemHandle area = 2;

    Refreshing() {
        refresher.resume();
        executor.advance(1ms);
    }

    void refreshOf(ua::ItemHandle item, std::size_t items) {
        refresher.onStart(item);
        refresher.onEnd(item);
        refresher.review(items);
    }

    void backlogFor(base::Millis duration, std::size_t items) {
        for (; duration > 0ms; duration -= 100ms) {
            refresher.onEvent(server);
            refresher.review(items);
            executor.advance(100ms);
        }
    }

    base::ManualClock clock;
    base::ManualExecutor executor{clock};
    std::vector<std::function<void(ua::Status)>> requests;
    int completed = 0;
    int failed = 0;
    Refresher refresher{executor,
                        {[this](auto reply) { requests.push_back(std::move(reply)); },
                         [this] { ++completed; }, [this](const RefreshFailure&) { ++failed; },
                         [] { return false; }, [](ua::ItemHandle item) { return item != area; }}};
};

TEST_F(Refreshing, CompletesWhenEveryItemHasEnded) {
    refreshOf(server, 2);
    EXPECT_EQ(completed, 0);
    refreshOf(area, 2);
    EXPECT_EQ(completed, 1);
    EXPECT_FALSE(refresher.isPending());
}

TEST_F(Refreshing, DoesWithoutTheMarkersOfAnArea) {
    refreshOf(server, 2);
    executor.advance(1s);
    EXPECT_EQ(completed, 1);
}

TEST_F(Refreshing, WaitsForARootWhoseMarkersAreBehindABacklog) {
    refreshOf(area, 2);
    backlogFor(30s, 2);
    EXPECT_EQ(completed, 0);
    refreshOf(server, 2);
    EXPECT_EQ(completed, 1);
    EXPECT_EQ(requests.size(), 1U);
}

TEST_F(Refreshing, WaitsForOneRootsBacklogThoughAnotherHasEnded) {
    refreshOf(vendor, 2);
    backlogFor(5s, 2);
    EXPECT_EQ(completed, 0);
    refreshOf(server, 2);
    EXPECT_EQ(completed, 1);
}

TEST_F(Refreshing, TriesAgainIfOnlyAnAreaAnswers) {
    refreshOf(area, 2);
    executor.advance(16s);
    EXPECT_EQ(completed, 0);
    EXPECT_EQ(requests.size(), 2U);
}

TEST_F(Refreshing, DoesNotTakeEndlessEventsForABacklog) {
    backlogFor(80s, 1);
    EXPECT_EQ(requests.size(), 2U);
}

TEST_F(Refreshing, DoesNotWaitForAnAreaThatIsGone) {
    refresher.onStart(area);
    refreshOf(server, 2);
    refresher.forget(area);
    refresher.review(1);
    EXPECT_EQ(completed, 1);
}

TEST_F(Refreshing, IsVoidAfterALoss) {
    refresher.onStart(server);
    refresher.restart();
    refresher.onEnd(server);
    refresher.review(1);
    executor.advance(1s);
    EXPECT_EQ(completed, 0);
    EXPECT_EQ(requests.size(), 2U);
}

TEST_F(Refreshing, TriesAgainAfterARefusal) {
    requests.at(0)(UA_STATUSCODE_BADREFRESHINPROGRESS);
    EXPECT_EQ(failed, 1);
    executor.advance(1s);
    EXPECT_EQ(requests.size(), 2U);
}

TEST_F(Refreshing, DoesNotAskASlowServerAgainWhileItWorks) {
    executor.advance(10s);
    requests.at(0)(UA_STATUSCODE_BADTIMEOUT);
    executor.advance(30s);
    refreshOf(server, 1);
    EXPECT_EQ(completed, 1);
    EXPECT_EQ(requests.size(), 1U);
}

TEST_F(Refreshing, IsStillPendingAfterABreak) {
    refresher.suspend();
    executor.advance(600s);
    EXPECT_EQ(requests.size(), 1U);
    refresher.resume();
    executor.advance(1ms);
    EXPECT_EQ(requests.size(), 2U);
}

TEST_F(Refreshing, RunsAgainForADemandThatCameMeanwhile) {
    refresher.demand();
    refreshOf(server, 1);
    executor.advance(1ms);
    EXPECT_EQ(requests.size(), 2U);
}

}  // namespace
}  // namespace opcbridge::ae_proxy
