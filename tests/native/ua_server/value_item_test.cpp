#include <gmock/gmock.h>

#include <numeric>

#include "drain.hpp"
#include "ua/server/value_feeds.hpp"

namespace opcbridge::ua {
namespace {

using testing::ElementsAre;
using testing::Pair;

class ValueItemTest : public testing::Test {
protected:
    Status configure(std::uint32_t queueSize, bool discardOldest,
                     UA_DataChangeFilter filter = {UA_DATACHANGETRIGGER_STATUSVALUE}) {
        Owned<UA_ExtensionObject> wrapped;
        *wrapped = wrap(Owned(filter));
        item.setMode(UA_MONITORINGMODE_REPORTING);
        return item
            .configure({1, 0, *wrapped, queueSize, discardOldest}, UA_TIMESTAMPSTORETURN_BOTH)
            .status;
    }

    std::vector<std::pair<double, Status>> feed(std::initializer_list<double> values,
                                                Status status = 0) {
        for (const double value : values) {
            item.onValue({Variant(value), status});
        }
        auto list = drainOnce<UA_DataChangeNotification>(item);
        std::vector<std::pair<double, Status>> reported;
        for (auto& each : spanOf(list->monitoredItems, list->monitoredItemsSize)) {
            const auto value = DataValue::take(each.value);
            reported.emplace_back(*value.value.toNumber(), value.status);
        }
        return reported;
    }

    base::ManualClock clock;
    base::ManualExecutor executor{clock};
    base::Health health{"server", "test", ""};
    AddressSpace space{"urn:test"};
    ValueFeeds feeds{space, executor};
    ValueItem::Context context{feeds, clock, health};
    ValueItem item{
        context, NodeId(3, 1), {.dataType = NodeId(UA_NS0ID_DOUBLE), .euRange = UA_Range{100, 300}},
        {},      {},           {}};
};

TEST_F(ValueItemTest, AQueueOfOneHoldsTheNewestWithoutTheOverflowBit) {
    configure(1, false);
    EXPECT_THAT(feed({1, 2, 3}), ElementsAre(Pair(3, 0)));
    EXPECT_THAT(feed({3}), ElementsAre());
}

TEST_F(ValueItemTest, TheOverflowBitMarksTheGap) {
    configure(2, true);
    EXPECT_THAT(feed({1, 2, 3, 4, 5, 6}), ElementsAre(Pair(5, 0x480), Pair(6, 0)));
    configure(2, false);
    EXPECT_THAT(feed({1, 2, 3, 4}), ElementsAre(Pair(1, 0), Pair(4, 0x480)));
    EXPECT_THAT(feed({4}), ElementsAre());
}

TEST_F(ValueItemTest, ADeadbandMeasuresFromTheLastReportAndLetsAStatusThrough) {
    ASSERT_EQ(configure(9, true, {UA_DATACHANGETRIGGER_STATUSVALUE, UA_DEADBANDTYPE_PERCENT, 10}),
              0);
    EXPECT_THAT(feed({100, 110, 120, 121}), ElementsAre(Pair(100, 0), Pair(121, 0)));
    EXPECT_THAT(feed({121}, 0x80310000), ElementsAre(Pair(121, 0x80310000)));
    EXPECT_EQ(statusName(configure(
                  9, true, {UA_DATACHANGETRIGGER_STATUSVALUE, UA_DEADBANDTYPE_PERCENT, 101})),
              "BadDeadbandFilterInvalid");
}

TEST_F(ValueItemTest, EnablingOrResendingRepeatsTheValue) {
    configure(5, true);
    feed({1});
    item.resend();
    EXPECT_THAT(feed({}), ElementsAre(Pair(1, 0)));
    item.setMode(UA_MONITORINGMODE_DISABLED);
    item.setMode(UA_MONITORINGMODE_REPORTING);
    EXPECT_THAT(feed({1}), ElementsAre(Pair(1, 0)));
}

TEST_F(ValueItemTest, ResendingDoesNotApplyTheRangeAgain) {
    ValueItem part(context, NodeId(3, 1), {}, "1:3", {}, {});
    part.setMode(UA_MONITORINGMODE_REPORTING);
    Variant array = Variant::array(dataTypeOf<std::int32_t>(), 6);
    std::iota(array.items<std::int32_t>().begin(), array.items<std::int32_t>().end(), 10);
    part.onValue({array});
    for (int round = 0; round < 3; ++round, part.resend()) {
        auto list = drainOnce<UA_DataChangeNotification>(part);
        ASSERT_EQ(list->monitoredItemsSize, 1);
        const auto sent = DataValue::take(list->monitoredItems[0].value);
        const auto items = sent.value.items<std::int32_t>();
        EXPECT_THAT(std::vector(items.begin(), items.end()), ElementsAre(11, 12, 13));
    }
}

}  // namespace
}  // namespace opcbridge::ua
