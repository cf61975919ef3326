#include "wrapper_rig.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using WrappedCondition = WrapperTest;

TEST_F(WrappedCondition, AnEarlierEventAcknowledgesNoLaterAlarmWhateverTheServerChecks) {
    for (const Habit habit : {Habit::OneCookie, Habit::SteadyActiveTime, Habit::UncheckedAcks}) {
        add(habit);
    }
    Client& client = start();
    const auto raise = [&](const char* subCondition, base::Time time) {
        plant->raise(
            {.source = li301, .condition = "PVLEVEL", .subCondition = subCondition, .time = time});
        return take(client).back();
    };
    const base::Time noon = *base::parseIso8601("2025-01-01T12:00:00Z");
    const auto earlier = raise("HI", noon);
    plant->clear({li301, "PVLEVEL"});
    const auto high = raise("HI", noon + 1h);
    EXPECT_EQ(acknowledge(earlier), "BadEventIdUnknown");
    const auto veryHigh = raise("HI_HI", noon + 2h);
    EXPECT_EQ(acknowledge(high), "BadEventIdUnknown");
    EXPECT_THAT(plant->acks(), IsEmpty());

    plant->update({.source = li301, .condition = "PVLEVEL", .severity = 999});
    take(client);
    EXPECT_EQ(acknowledge(veryHigh), "Good");
}

TEST_F(WrappedCondition, ADisabledOneIsNotRetainedAlthoughItIsActive) {
    add(Habit::ActiveWhenDisabled);
    Client& client = start();
    plant->setEnabled(ae::ElementKind::Source, {lic101}, false);
    EXPECT_FALSE(fieldOf<bool>(take(client).at(0), ua::Field::Retain));
    EXPECT_THAT(refresh(client), IsEmpty());
}

TEST_F(WrappedCondition, AnEventWithoutItsSubConditionKeepsTheLimit) {
    Client& client = start();
    plant->raise({li301, "PVLEVEL", "HI_HI"});
    add(Habit::NoSubConditions);
    plant->update({.source = li301, .condition = "PVLEVEL", .severity = 999});
    EXPECT_EQ(fieldOf<ua::NodeId>(take(client).at(1), ua::Field::LimitStateCurrentStateId),
              ua::NodeId(9329));
}

TEST_F(WrappedCondition, TwoEventsThatDifferOnlyInAnAttributeHaveTwoIds) {
    Client& client = start();
    const base::Time time = *base::parseIso8601("2025-01-01T12:00:00Z");
    for (const double value : {1.0, 2.0}) {
        plant->raise({.source = li301,
                      .condition = "PVLEVEL",
                      .attributes = {{sim::attribute::currentValue, value}},
                      .time = time});
    }
    const auto events = take(client);
    EXPECT_NE(idOf(events.at(0)), idOf(events.at(1)));
    EXPECT_EQ(acknowledge(events[1]), "Good");
}

TEST_F(WrappedCondition, AClientThatComesLaterToAnAreaGetsTheSameEvent) {
    Client& client = start();
    plant->raise({li301, "PVLEVEL", "HI"});
    plant->raise({li301, "PVLEVEL", "HI_HI"});
    const auto live = take(client).at(1);
    EXPECT_THAT(refresh(monitor("Area:Plant.Tanks")), ElementsAre(live));
}

TEST_F(WrappedCondition, ASourceShowsItsConditionsBeforeAnyEvent) {
    connect();
    awaitTree();
    EXPECT_THAT(targets("Source:Plant.Tanks.XV302", 9006),
                UnorderedElementsAre("Alarm:23:CFN", "Alarm:23:COS"));
}

TEST_F(WrappedCondition, ASubtypeOfLimitAlarmTypeDeclaresItsLimitStates) {
    plant->addCondition("FLOW", {sim::category::level});
    connect();
    EXPECT_THAT(
        targets("Alarm:21:FLOW", 47),
        UnorderedElementsAre("State:LimitState:Alarm:21:FLOW", "State:HighHighState:Alarm:21:FLOW",
                             "State:HighState:Alarm:21:FLOW", "State:LowState:Alarm:21:FLOW",
                             "State:LowLowState:Alarm:21:FLOW"));
    EXPECT_THAT(targets("State:HighState:Alarm:21:FLOW", 46),
                ElementsAre("State:HighState/Id:Alarm:21:FLOW"));
    EXPECT_THAT(targets("Alarm:21:PVLEVEL", 47), IsEmpty());
    EXPECT_TRUE(ua::isBad(browse("State:HighState:Alarm:21:PVLEVEL").status));
}

TEST(AttributeOrder, GivesNoAttributeAnothersValueWhenTheServerMiscounts) {
    ua::AddressSpace space("urn:test");
    TypeModel types(space, 2, "");
    types.learn({{ae::EventType::Simple, {7, "Message"}, {{1, "A"}, {2, "B"}}}});
    AttributeOrder order;
    order.select({{7, {2, 1}}}, types);
    const auto ordered = [&](std::vector<classic::Value> attributes) {
        ae::Event event{.category = 7, .attributes = std::move(attributes)};
        order.apply(event);
        return event.attributes;
    };
    EXPECT_EQ(ordered({2.0, 1.0}), (std::vector<classic::Value>{1.0, 2.0}));
    EXPECT_TRUE(ordered({2.0}).empty());
    EXPECT_TRUE(ordered({0.0, 1.0, 2.0}).empty());
}

}  // namespace
}  // namespace opcbridge::ae_wrapper
