#include <gmock/gmock.h>

#include "base/format.hpp"
#include "stream/site_stream.hpp"
#include "ua/events/plain_event.hpp"

namespace opcbridge::stream {
namespace {

using testing::ElementsAre;

struct Recorder final : Reader {
    void onEvents(const Batch& batch) override {
        calls.push_back(base::format("{}: {} from {}", batch.bridge->name, batch.events.size(),
                                     batch.firstSequence));
    }
    void onListKnown(const BridgePtr& bridge, bool isKnown) override {
        calls.push_back(bridge->name + (isKnown ? " known" : " unknown"));
    }
    void onBridgeEnded(const BridgePtr& bridge) override {
        calls.push_back(bridge->name + " ended");
    }

    std::vector<std::string> calls;
};

std::vector<SiteEvent> someEvents(std::size_t count) {
    return {count,
            {std::make_shared<ua::PlainEvent>(ua::standardEventType(2041), base::Time{}, "", 1)}};
}

TEST(SiteStream, NumbersTheEventsOfAllBridgesWithoutGaps) {
    const auto stream = std::make_shared<SiteStream>();
    Publisher first(stream, {"ae_wrapper", "A"}, [](bool) {});
    Recorder recorder;
    const Subscription subscription(stream, recorder);
    {
        Publisher second(stream, {"ae_proxy", "B"}, [](bool) {});
        first.publish(Origin::Live, someEvents(2));
        second.publish(Origin::Refreshed, someEvents(3));
        second.setListKnown(true);
    }
    first.publish(Origin::Live, someEvents(1));
    EXPECT_THAT(recorder.calls, ElementsAre("A unknown", "B unknown", "A: 2 from 1", "B: 3 from 3",
                                            "B known", "B ended", "A: 1 from 6"));
}

TEST(SiteStream, TellsBridgesOfEachReaderThatWantsEverything) {
    const auto stream = std::make_shared<SiteStream>();
    std::vector<bool> demands;
    const Publisher publisher(stream, {"ae_wrapper", "A"},
                              [&](bool isWanted) { demands.push_back(isWanted); });
    Recorder recorder;
    const Subscription passive(stream, recorder, Subscription::Wants::WhatPasses);
    {
        const Subscription page(stream, recorder);
        const Subscription journal(stream, recorder);
    }
    EXPECT_THAT(demands, ElementsAre(true, true, false));
}

}  // namespace
}  // namespace opcbridge::stream
