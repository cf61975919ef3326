#include "ua/client/message_order.hpp"

#include <gmock/gmock.h>

namespace opcbridge::ua {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

Owned<UA_NotificationMessage> numbered(std::uint32_t number, std::size_t notifications = 1) {
    Owned<UA_NotificationMessage> message;
    message->sequenceNumber = number;
    allocate(message->notificationData, message->notificationDataSize, notifications);
    return message;
}

std::vector<std::uint32_t> takeAll(MessageOrder& order) {
    std::vector<std::uint32_t> numbers;
    while (const auto message = order.take()) {
        numbers.push_back((*message)->sequenceNumber);
    }
    return numbers;
}

TEST(MessageOrder, HoldsBackWhatComesEarlyAndDropsRepeats) {
    MessageOrder order;
    order.add(numbered(2));
    EXPECT_THAT(takeAll(order), IsEmpty());
    EXPECT_TRUE(order.isBehind());
    order.add(numbered(1));
    EXPECT_THAT(takeAll(order), ElementsAre(1, 2));
    order.add(numbered(2));
    EXPECT_THAT(takeAll(order), IsEmpty());
    EXPECT_FALSE(order.isBehind());
}

TEST(MessageOrder, LearnsOfALossFromAKeepAlive) {
    MessageOrder order;
    order.add(numbered(1, 0));
    EXPECT_FALSE(order.isBehind());
    order.add(numbered(2, 0));
    EXPECT_TRUE(order.isBehind());
    order.skip();
    EXPECT_FALSE(order.isBehind());
}

TEST(MessageOrder, GoesFromTheHighestNumberToOne) {
    MessageOrder order;
    order.add(numbered(0xFFFFFFFE));
    order.add(numbered(1));
    order.add(numbered(0xFFFFFFFF));
    EXPECT_THAT(takeAll(order), ElementsAre(0xFFFFFFFE, 0xFFFFFFFF, 1));
    EXPECT_FALSE(order.takeLoss());
}

TEST(MessageOrder, SkipsAHugeGapInFewStepsAndTellsTheLoss) {
    MessageOrder order;
    order.add(numbered(1));
    order.add(numbered(2));
    order.add(numbered(1'000'000));
    EXPECT_THAT(takeAll(order), ElementsAre(1, 2));
    for (int steps = 0; steps < 40 && order.isBehind(); ++steps) {
        order.skip();
    }
    EXPECT_THAT(takeAll(order), ElementsAre(1'000'000));
    EXPECT_TRUE(order.takeLoss());
}

TEST(MessageOrder, AGapAfterAKeepAliveIsALossOnceTheServerHasShownThatItUsesNoNumber) {
    MessageOrder order;
    order.add(numbered(1, 0));
    order.add(numbered(1));
    takeAll(order);
    order.add(numbered(2, 0));
    order.add(numbered(3));
    order.skip();
    EXPECT_THAT(takeAll(order), ElementsAre(3));
    EXPECT_TRUE(order.takeLoss());
}

}  // namespace
}  // namespace opcbridge::ua
