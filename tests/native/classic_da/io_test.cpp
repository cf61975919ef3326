#include "group_fixture.hpp"

namespace opcbridge::classic::da {
namespace {

using Reads = GroupTest;
using Transactions = GroupTest;

TEST_F(Reads, UseTheCacheWhileItIsYoungEnough) {
    const Handle item = watch(level);
    plant->set(level, {1.0}, true);
    EXPECT_EQ(read(item, 0xFFFFFFFF).value, Value{40.0});
    EXPECT_EQ(read(item, 100).value, Value{40.0});
    EXPECT_EQ(read(item, 99).value, Value{1.0});
    EXPECT_EQ(read(item, 0xFFFFFFFF).value, Value{1.0});
    plant->set(level, {2.0}, true);
    EXPECT_EQ(read(item, 0).value, Value{2.0});
}

TEST_F(Reads, GoToTheDeviceWhileNothingIsCached) {
    EXPECT_EQ(read(add(level), 0xFFFFFFFF).quality, Quality{0xC0});
}

TEST_F(Reads, OfTheCacheAreOutOfServiceWhenInactive) {
    const Handle item = watch(level);
    group->setState({.active = false});
    EXPECT_EQ(read(item, 0xFFFFFFFF), (Sample{0.0, Quality{0x1C}, clock.now()}));
    EXPECT_EQ(read(item, 0).value, Value{40.0});
    EXPECT_EQ(read(item, 0xFFFFFFFF).quality, Quality{0x1C});
}

TEST_F(Reads, NeverPutAnOlderValueInTheCache) {
    const Handle item = watch(level);
    source->whileAnswerTravels = [&] { plant->set(level, {41.0}); };
    EXPECT_EQ(read(item, 0).value, Value{41.0});
    EXPECT_EQ(read(item, 0xFFFFFFFF).value, Value{41.0});
    EXPECT_THAT(values(), ElementsAre(Value{41.0}));
}

TEST_F(Reads, OfTheDeviceAreNeverFollowedByAnOlderValueOfTheFeed) {
    const Handle item = watch(level);
    const auto feed = [&](double number, base::Time time) {
        std::array samples{FeedSample{item, {number, Quality::Good, time}}};
        source->feed.samples(samples);
    };
    for (const auto age : {Millis{700}, Millis{0}}) {
        plant->set(level, {104.0}, true);
        group->refresh(0, 1);
        const base::Time written = clock.now();
        EXPECT_THAT(values(), testing::Each(Value{104.0}));
        feed(103, written - age);
        EXPECT_EQ(read(item, 0xFFFFFFFF).value, Value{104.0});
        EXPECT_THAT(values(), IsEmpty());
        feed(105, clock.now());
        EXPECT_THAT(values(), ElementsAre(Value{105.0}));
    }
}

TEST_F(Reads, AreKeptIfTheFeedBringsAnOlderValueMeanwhile) {
    const Handle item = watch(level);
    plant->set(level, {104.0}, true);
    source->whileAnswerTravels = [&] {
        std::array samples{FeedSample{item, {103.0, Quality::Good, clock.now() - Millis{50}}}};
        source->feed.samples(samples);
    };
    EXPECT_EQ(read(item, 0).value, Value{104.0});
    EXPECT_EQ(read(item, 0xFFFFFFFF).value, Value{104.0});
}

TEST_F(Reads, HoldTheFeedBackOnlyBrieflyIfTheSourcesClockStepsBack) {
    const Handle item = watch(level);
    plant->set(level, {1.0}, true);
    read(item, 0);
    plant->set(level, {2.0, {}, clock.now() - std::chrono::hours{1}});
    EXPECT_THAT(values(3'000), ElementsAre(Value{1.0}, Value{2.0}));
}

TEST_F(Reads, NeverMakeAnInterruptedItemGood) {
    const Handle item = watch(level);
    source->whileAnswerTravels = source->feed.interrupted;
    read(item, 0);
    EXPECT_EQ(read(item, 0xFFFFFFFF).quality, Quality{0x18});
    source->whileAnswerTravels = [] {};
    EXPECT_EQ(read(item, 0).quality, Quality{0xC0});
    EXPECT_EQ(read(item, 0xFFFFFFFF).quality, Quality{0x18});
    source->feed.resumed();
    run();
    EXPECT_EQ(read(item, 0xFFFFFFFF).quality, Quality{0xC0});
}

TEST_F(Reads, ConvertOrFailEachEntry) {
    EXPECT_EQ(read(add(level, VarType::String), 0).value, Value{std::string("40")});
    const Sample overflow = read(add("Types.UI4", VarType::I2), 0);
    EXPECT_EQ(overflow.result, Result{0x8002000A});
    EXPECT_EQ(overflow.value, Value{});
    EXPECT_EQ(overflow.quality, Quality{0});
    EXPECT_EQ(read(add("Types.BSTR", VarType::R8), 0).result, Result{0x80020005});
    EXPECT_EQ(read(add("Plant.Boilers.Boiler1.P103.RESET"), 0).result, Result{0xC0040006});
    EXPECT_EQ(read(999, 0).result, Result{0xC0040001});
}

TEST_F(Transactions, NeedASinkAndAnActiveItem) {
    const std::array item{add(level)};
    EXPECT_EQ(codeOf([&] { group->readAsync(item, std::array{0U}, 1); }), 0x80040200U);
    EXPECT_EQ(codeOf([&] { group->writeAsync(item, {{1.0}}, 1); }), 0x80040200U);
    EXPECT_EQ(codeOf([&] { group->refresh(0, 1); }), 0x80040200U);
    listen();
    group->setActive(item, false);
    EXPECT_EQ(codeOf([&] { group->refresh(0, 1); }), 0x80004005U);
}

TEST_F(Transactions, LeaveRefusedEntriesOutOfTheirCallback) {
    const Handle item = watch(level);
    EXPECT_THAT(group->readAsync(std::array{999U, item}, std::array{0U, 0U}, 5).results,
                ElementsAre(Result{0xC0040001}, Result::Ok));
    group->readAsync(std::array{999U}, std::array{0U}, 6);
    const auto callbacks = run();
    ASSERT_EQ(callbacks.size(), 1U);
    EXPECT_EQ(callbacks[0].kind, Callback::Kind::ReadComplete);
    EXPECT_EQ(callbacks[0].transaction, 5U);
    EXPECT_EQ(callbacks[0].changes.size(), 1U);
}

TEST_F(Transactions, EndInErrorsIfTheSourceFails) {
    const std::array item{watch(setpoint)};
    plant->faults().fail(Result::Fail, {"Read", "Write"});
    group->readAsync(item, std::array{0U}, 1);
    group->writeAsync(item, {{1.0}}, 2);
    const auto callbacks = run();
    ASSERT_EQ(callbacks.size(), 2U);
    for (const auto& callback : callbacks) {
        EXPECT_EQ(callback.changes.at(0).clientHandle, 101U);
        EXPECT_EQ(callback.changes.at(0).sample.result, Result{0x80004005});
    }
}

TEST_F(Transactions, CanBeCancelledUntilAWriteHasBegun) {
    const std::array item{watch(setpoint)};
    const auto first = group->writeAsync(item, {{1.0}}, 5).cancelId;
    group->cancel(first);
    EXPECT_EQ(codeOf([&] { group->cancel(first); }), 0x80004005U);
    const auto callbacks = run();
    ASSERT_EQ(callbacks.size(), 1U);
    EXPECT_EQ(callbacks[0].kind, Callback::Kind::CancelComplete);
    EXPECT_EQ(callbacks[0].transaction, 5U);
    EXPECT_EQ(plant->sample(setpoint).value, Value{50.0});

    const auto second = group->writeAsync(item, {{50.0}}, 6).cancelId;
    device->runUntilIdle();
    EXPECT_EQ(codeOf([&] { group->cancel(second); }), 0x80004005U);
    EXPECT_EQ(run().at(0).kind, Callback::Kind::WriteComplete);
}

TEST_F(Transactions, DoNotWriteLate) {
    group->writeAsync(std::array{watch(setpoint)}, {{1.0}}, 5);
    clock.advance(Millis{5'001});
    EXPECT_EQ(run().at(0).changes.at(0).sample.result, Result{0x80004005});
    EXPECT_EQ(plant->sample(setpoint).value, Value{50.0});
}

TEST_F(Transactions, ThatWriteAreNotOvertaken) {
    const std::array item{watch(setpoint)};
    group->writeAsync(item, {{1.0}}, 5);
    group->write(item, {{2.0}});
    EXPECT_THAT(run(), testing::Contains(testing::Field(&Callback::transaction, 5U)));
    EXPECT_EQ(plant->sample(setpoint).value, Value{2.0});
    group->writeAsync(item, {{3.0}}, 6);
    connection->write({{setpoint, {4.0}}});
    run();
    EXPECT_EQ(plant->sample(setpoint).value, Value{4.0});
    EXPECT_EQ(plant->faults().calls().at("Write"), 4U);
}

TEST_F(Transactions, ThatGoWithTheirGroupAreCountedAsLost) {
    group->writeAsync(std::array{watch(setpoint)}, {{1.0}}, 5);
    connection->removeGroup(group->state().serverHandle);
    EXPECT_THAT(run(), IsEmpty());
    EXPECT_EQ(plant->sample(setpoint).value, Value{50.0});
    EXPECT_EQ(health->snapshot().lost, 1U);
}

TEST_F(Transactions, AreBounded) {
    watch(level);
    for (int i = 0; i < 100; ++i) {
        group->refresh(fromCache, 1);
    }
    EXPECT_EQ(codeOf([&] { group->refresh(fromCache, 1); }), 0x80040201U);
    EXPECT_EQ(run().size(), 100U);
    EXPECT_EQ(codeOf([&] { group->refresh(fromCache, 1); }), 0U);
}

TEST_F(Transactions, DoNotReachALaterSink) {
    group->readAsync(std::array{watch(level)}, std::array{0U}, 5);
    listen();
    const auto callbacks = run();
    ASSERT_EQ(callbacks.size(), 1U);
    EXPECT_EQ(callbacks[0].transaction, 0U);
}

TEST_F(GroupTest, AClientHasTenThousandGroupsAtMost) {
    for (int count = 1; count < 10'000; ++count) {
        connection->openGroup({});
    }
    EXPECT_EQ(codeOf([&] { connection->openGroup({}); }), 0x8007000E);
}

TEST_F(GroupTest, AnAsynchronousWriteIsMadeInItsCallersName) {
    const std::array handles{watch(setpoint)};
    {
        const Caller caller("PLANT\\operator");
        group->writeAsync(handles, {{1.0}}, 1);
    }
    run();
    group->write(handles, {{2.0}});
    EXPECT_THAT(source->writers, ElementsAre("PLANT\\operator", "a Classic client"));
}

}  // namespace
}  // namespace opcbridge::classic::da
