#include "wrapper_fixture.hpp"

namespace opcbridge::da_wrapper {
namespace {

using sim::Habit;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Habits : public WrapperTest {
protected:
    Habits() { plant = std::make_shared<sim::DaPlant>(executor); }
    ~Habits() override { habits().remove(Habit::SlowAddItems); }

    sim::Habits& habits() { return plant->faults().habits(); }
    std::vector<std::string> warnings() { return health->snapshot().warnings; }

    std::vector<ua::NodeId> childrenOf(const std::string& branch) {
        std::vector<ua::NodeId> children;
        for (const auto& reference : browse(branch).references) {
            if (reference.isForward) {
                children.push_back(reference.target);
            }
        }
        return children;
    }
};

TEST_F(Habits, AServerThatLoadsIsWaitedForOnOneConnection) {
    habits().add(Habit::LoadsSlowly);
    wrapper.emplace(host, Settings{.name = "Tags"}, endpoints(), health);
    until([&] { return !health->snapshot().fault.cause.empty(); });
    EXPECT_EQ(health->snapshot().state, base::LinkState::Connecting);
    const auto kept = connection->load();
    watch(level, first);
    until([&] { return first.shows(40); }, Millis{5});
    EXPECT_FALSE(kept.expired());
}

TEST_F(Habits, AServerWithOneThreadKeepsItsLinkThroughASlowAddItems) {
    habits().add(Habit::OneThread);
    habits().add(Habit::SlowAddItems, 25'000);
    start();
    wrapper->watch({{item(level), {}, &first}}, [](const auto&) {});
    until([&] { return callsOf("AddItems") == 1; });
    until([&] { return !warnings().empty(); }, Millis{10});
    EXPECT_THAT(warnings(), ElementsAre(HasSubstr("busy")));
    until([&] { return first.shows(40) && warnings().empty(); }, Millis{10});
    EXPECT_EQ(health->snapshot().connects, 1U);
    EXPECT_EQ(callsOf("AddItems"), 1U);
}

TEST_F(Habits, AWriteOnlyItemThatIsLeftOutOfCallbacksIsNotReadable) {
    habits().add(Habit::SilentWriteOnly);
    start();
    watch("Plant.Boilers.Boiler1.P103.RESET", first);
    until([&] { return first.hasStatus(0x803A0000); });
}

TEST_F(Habits, AnyItemThatIsLeftOutOfCallbacksIsPolled) {
    quirks->omittedHandle = 2;
    start();
    watch(level, first);
    watch(setpoint, second);
    until([&] { return second.shows(50); }, Millis{5});
    plant->set(setpoint, {51.0});
    until([&] { return second.shows(51); }, Millis{5});
    EXPECT_EQ(second.values.size(), 2U);
    EXPECT_EQ(first.values.size(), 1U);
}

TEST_F(Habits, AnEnumeratedItemNeedsItsStrings) {
    habits().add(Habit::AllEnumerated);
    start();
    EXPECT_EQ(describe(item("Types.R8")).summary.typeDefinition, ua::NodeId(2365));
    EXPECT_EQ(describe(item("Plant.Tanks.XV302.PV")).summary.typeDefinition, ua::NodeId(2373));
    EXPECT_EQ(describe(item("Plant.Boilers.Boiler1.LIC101.MODE")).summary.typeDefinition,
              ua::NodeId(2376));
}

TEST_F(Habits, AHintWithAnIdIsNoNode) {
    habits().add(Habit::HintsWithIds);
    plant->addBulk(1'000);
    start();
    EXPECT_THAT(childrenOf("Plant.Tanks.LI301"), ElementsAre(item(level)));
    EXPECT_EQ(childrenOf("Bulk").size(), 1'000U);
}

TEST_F(Habits, AnItemThatIsListedAsABranchAloneIsAVariable) {
    habits().add(Habit::ItemsAsBranches);
    quirks->isOf205a = true;
    plant->add(sim::plainTag({"Unit", "Motor"}, 7.0));
    plant->add(sim::plainTag({"Unit", "Motor", "Speed"}, 8.0));
    plant->add(sim::plainTag({"Unit", "Folder", "Tag"}, 9.0));
    start();
    EXPECT_THAT(
        childrenOf("Unit"),
        ElementsAre(item("Unit.Motor"), wrapper->ids().of({Address::Kind::Branch, "Unit.Folder"})));
    EXPECT_EQ(read("Unit.Motor").value.toNumber(), 7);
    const auto below =
        await<ua::References>([&](auto reply) { wrapper->browse({item("Unit.Motor")}, reply); });
    EXPECT_EQ(below.references.back().target, item("Unit.Motor.Speed"));
}

TEST_F(Habits, OnlyAFewOfManyPlainBranchesAreTakenForItems) {
    for (int i = 0; i < 500; ++i) {
        plant->add(sim::plainTag({"Unit", std::to_string(i), "Tag"}, 9.0));
    }
    start();
    EXPECT_EQ(childrenOf("Unit").size(), 500U);
    EXPECT_EQ(callsOf("GetProperties"), 0U);
    quirks->isOf205a = true;
    EXPECT_EQ(childrenOf("Unit").size(), 500U);
    EXPECT_LE(callsOf("GetProperties"), 2U);
}

TEST_F(Habits, AServerThatRefusesTheSinkIsPolledWithAWarning) {
    habits().add(Habit::NoCallbacks);
    start();
    watch(level, first);
    until([&] { return first.shows(40) && !warnings().empty(); }, Millis{5});
    EXPECT_THAT(warnings(), ElementsAre(HasSubstr("polled")));
    passSecond();
    plant->set(level, {41.0});
    until([&] { return first.shows(41); }, Millis{5});
    plant->set(level, {{}, classic::Quality{0x10}});
    until([&] { return first.hasStatus(0x808C0000); }, Millis{5});
    EXPECT_EQ(first.values.size(), 3U);
    wrapper->unwatch(item(level), first);
    untilGroupsAre({});
    EXPECT_EQ(health->snapshot().connects, 1U);
}

TEST_F(Habits, AServerWhoseCallbacksNeverArriveIsPolledUntilTheyDo) {
    habits().add(Habit::LostCallbacks);
    start();
    watch(level, first);
    until([&] { return first.shows(40) && !warnings().empty(); }, Millis{5});
    plant->set(level, {41.0});
    until([&] { return first.shows(41); }, Millis{5});
    habits().remove(Habit::LostCallbacks);
    plant->set(level, {42.0});
    until([&] { return first.shows(42) && warnings().empty(); }, Millis{5});
    EXPECT_EQ(health->snapshot().connects, 1U);
}

TEST_F(Habits, DeadCallbacksLeaveNoStaleValueEvenWithoutKeepAlivesAndRefreshes) {
    quirks->hasKeepAlives = quirks->resendsValues = false;
    start();
    watch(level, first);
    until([&] { return first.shows(40); });
    habits().add(Habit::LostCallbacks);
    plant->set(level, {41.0});
    until([&] { return first.shows(41); }, Millis{10});
}

TEST_F(Habits, AServerThatTakesNoTimeGetsTheValueAloneIfTheKeySaysSo) {
    const auto writeWith = [&](ua::Status status) {
        return await<ua::Status>([&](auto reply) {
            wrapper->write({{item(setpoint), {ua::Variant(1.0), status, clock.now()}}}, {}, reply);
        });
    };
    quirks->takesTime = false;
    start({.name = "Tags", .writable = true, .writesValueOnly = true});
    EXPECT_EQ(writeWith(0x80000000), 0x80730000U);
    EXPECT_EQ(writeWith(0), 0U);
    EXPECT_EQ(plant->sample(setpoint).value, classic::Value{1.0});
    EXPECT_FALSE(describe(item(setpoint)).writesStatusAndTime);
}

TEST_F(Habits, AnItemThatHasRefusedATimeNoLongerClaimsToTakeOne) {
    quirks->takesTime = false;
    start();
    EXPECT_TRUE(describe(item(setpoint)).writesStatusAndTime);
    EXPECT_FALSE(describe(item(level)).writesStatusAndTime);
    EXPECT_EQ(await<ua::Status>([&](auto reply) {
                  wrapper->write({{item(setpoint), {ua::Variant(1.0), 0, clock.now()}}}, {}, reply);
              }),
              0x80730000U);
    EXPECT_FALSE(describe(item(setpoint)).writesStatusAndTime);
    EXPECT_THAT(warnings(), IsEmpty());
}

}  // namespace
}  // namespace opcbridge::da_wrapper
