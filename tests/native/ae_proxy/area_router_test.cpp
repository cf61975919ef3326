#include "store_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

class AreaReports : public StoreTest {
protected:
    static constexpr ua::ItemHandle area = 4;

    AreaReports() { router.setRemembering(true); }

    void emit(const std::string& eventId) {
        const auto record = std::make_shared<ProxyRecord>();
        record->eventId = eventId;
        router.emit(record);
    }

    /// The EventIds that were published for the area.
    std::vector<std::string> sentToArea() {
        std::vector<std::string> ids;
        for (const auto& published : router.takeRecords()) {
            if (published->areas == AreaHandles{area}) {
                ids.push_back(published->eventId);
            }
        }
        return ids;
    }

    void letItForget() {
        clock.advance(std::chrono::seconds(121));
        router.takeRecords();
    }
};

TEST_F(AreaReports, MayComeBeforeOrAfterTheirEvent) {
    router.routeEvent({area, "a"});
    emit("a");
    emit("b");
    emit("elsewhere");
    router.routeEvent({area, "b"});
    EXPECT_THAT(sentToArea(), testing::ElementsAre("a", "b"));
    letItForget();
    EXPECT_EQ(router.takeUnmatched().events, 0U);
}

TEST_F(AreaReports, CountAsALossIfTheirEventIsForgotten) {
    emit("a");
    letItForget();
    router.routeEvent({area, "a"});
    router.routeEvent({area + 1, "repeated by a refresh"});
    router.withhold("repeated by a refresh", 0);
    letItForget();
    const auto lost = router.takeUnmatched();
    EXPECT_EQ(lost.events, 1U);
    EXPECT_THAT(lost.areas, testing::ElementsAre(area));
}

TEST_F(AreaReports, CountAsALossIfNoRootEverReportsTheirCondition) {
    router.routeCondition(condition(), {area + 1, "a"});
    router.routeCondition(condition("Two"), {area, "b"});
    apply({.eventId = "a"});
    EXPECT_EQ(router.takeUnmatched().events, 0U);
    letItForget();
    const auto lost = router.takeUnmatched();
    EXPECT_EQ(lost.events, 1U);
    EXPECT_THAT(lost.areas, testing::ElementsAre(area));
}

TEST_F(AreaReports, BringAllThatAConditionHasDoneSince) {
    apply({.eventId = "a"});
    apply({.eventId = "b", .time = 2, .acked = true});
    router.routeCondition(condition(), {area, "a"});
    EXPECT_THAT(sentToArea(), testing::ElementsAre("a", "b"));
}

TEST_F(AreaReports, AnnounceARetainedAlarmUnderAnotherEventId) {
    apply({.eventId = "a"});
    router.routeCondition(condition(), {area, "as the refresh calls it"});
    EXPECT_THAT(sentToArea(), testing::ElementsAre("a"));
}

TEST_F(AreaReports, AnnounceNothingFromBeforeTheFilterWasSet) {
    apply({.eventId = "a"});
    router.routeCondition(condition(), {area, "a", router.serial()});
    apply({.eventId = "b", .time = 2, .acked = true});
    EXPECT_THAT(sentToArea(), testing::ElementsAre("b"));
}

}  // namespace
}  // namespace opcbridge::ae_proxy
