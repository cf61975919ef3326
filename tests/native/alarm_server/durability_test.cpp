#include "plant_rig.hpp"

namespace opcbridge::alarm_server {
namespace {

using testing::HasSubstr;

constexpr auto onePump = "name,source,type,input\nTrip,Pump,Trip,tripped\n";

void limitPages(PlantRig& rig, int pages) {
    rig.database->read([&](const store::Transaction& transaction) {
        transaction.execute("PRAGMA max_page_count = " + std::to_string(pages));
    });
}

TEST(Durability, AMethodIsAnsweredOnlyOnceItIsOnDisk) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    const auto result = rig.begin(PlantRig::about(rig.latest()));
    rig.executor->advance(5s);
    EXPECT_EQ(*result, std::nullopt);
    rig.runAll();
    EXPECT_EQ(*result, "Good");
    rig.restart();
    EXPECT_TRUE(fieldOf<bool>(rig.refresh().at(0), Field::AckedStateId));
}

TEST(Durability, AnAlarmThatCameAndWentSurvivesAKill) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    const auto acknowledge = PlantRig::about(rig.latest());
    rig.set("tripped", 0);
    rig.wait(100ms);
    rig.restart();
    EXPECT_EQ(rig.refresh().size(), 1);
    EXPECT_EQ(rig.call(acknowledge), "Good");
    EXPECT_THAT(rig.refresh(), testing::IsEmpty());
}

TEST(Durability, AnOrderlyStopSavesTheLastMoment) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    rig.server.reset();
    rig.disk->runUntilIdle();
    rig.restart();
    EXPECT_EQ(rig.refresh().size(), 1);
}

TEST(Durability, AShelvingEndsOnTimeAfterARestartWithoutAnyInput) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    rig.wait(1s);
    rig.call(
        {.method = Method::TimedShelve, .object = rig.node("/:Pump:Trip"), .shelvingTime = 5000});
    rig.restart();
    rig.wait(2s);
    EXPECT_EQ(rig.read("/:Pump:Trip:ShelvingState/UnshelveTime").value, ua::Variant(3000.0));
    rig.wait(3s);
    EXPECT_FALSE(fieldOf<bool>(rig.latest(), Field::SuppressedOrShelved));
}

TEST(Durability, OnAFullDiskAMethodWorksButIsUncertainUntilThereIsRoom) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    limitPages(rig, 1);
    auto acknowledge = PlantRig::about(rig.latest());
    acknowledge.comment = {"en", std::string(4000, 'x')};
    EXPECT_EQ(rig.call(acknowledge), "Uncertain");
    EXPECT_EQ(rig.read("/:Pump:Trip:AckedState/Id").value, ua::Variant(true));
    EXPECT_THAT(messageIn(rig.latest()), HasSubstr("Free some space"));
    EXPECT_EQ(fieldOf<std::string>(rig.latest(), Field::ConditionName), "Storage");

    limitPages(rig, 1000);
    rig.wait(1s);
    EXPECT_FALSE(fieldOf<bool>(rig.latest(), Field::ActiveStateId));
    rig.restart();
    EXPECT_EQ(rig.read("/:Pump:Trip:AckedState/Id").value, ua::Variant(true));
}

TEST(Durability, AHungDiskHoldsNoOperatorUpForLong) {
    PlantRig rig(onePump);
    rig.set("tripped", 1);
    const auto result = rig.begin(PlantRig::about(rig.latest()));
    rig.executor->advance(10s);
    EXPECT_EQ(*result, "Uncertain");
    EXPECT_THAT(messageIn(rig.latest()), HasSubstr("the disk has not answered"));
    EXPECT_EQ(*rig.begin({Method::Disable, rig.node("/:Pump:Trip")}), "Uncertain");
    rig.runAll();
    rig.wait(100ms);
    rig.restart();
    EXPECT_EQ(rig.read("/:Pump:Trip:EnabledState/Id").value, ua::Variant(false));
}

constexpr auto oneFan = "name,source,type,input\nTrip,Fan,Trip,tripped\n";

bool isPumpEnabled(PlantRig& rig) {
    return rig.read("/:Pump:Trip:EnabledState/Id").value.as<bool>().value();
}

std::int64_t savedStates(PlantRig& rig) {
    std::int64_t count = 0;
    rig.database->read([&](const store::Transaction& transaction) {
        auto row = transaction.prepare("SELECT count(*) FROM alarm_states");
        count = row.next() ? row.integer(0) : -1;
    });
    return count;
}

TEST(Removal, AWrongListErasesNoShelving) {
    for (const auto* wrong :
         {oneFan, "name,source,type,input,high\nTrip,Pump,ExclusiveLevel,tripped,1\n"}) {
        PlantRig rig(onePump);
        rig.set("tripped", 1);
        const auto acknowledge = PlantRig::about(rig.latest());
        EXPECT_EQ(rig.call({Method::OneShotShelve, rig.node("/:Pump:Trip")}), "Good");
        rig.restart(wrong);
        EXPECT_THAT(rig.refresh(), testing::IsEmpty());
        rig.set("tripped", 5);
        rig.wait(1s);
        rig.clock.advance(std::chrono::days{30} - 1s);
        rig.restart(onePump);
        EXPECT_TRUE(fieldOf<bool>(rig.refresh().at(0), Field::SuppressedOrShelved));
        EXPECT_EQ(rig.call(acknowledge), "Good");
    }
}

TEST(Removal, AfterThirtyDaysAnAlarmComesBackEnabled) {
    PlantRig rig(onePump);
    EXPECT_EQ(rig.call({Method::Disable, rig.node("/:Pump:Trip")}), "Good");
    rig.restart(oneFan);
    rig.clock.advance(std::chrono::days{20});
    rig.restart(oneFan);
    EXPECT_EQ(savedStates(rig), 1);
    rig.clock.advance(std::chrono::days{10} + 1s);
    rig.restart(onePump);
    EXPECT_TRUE(isPumpEnabled(rig));
    EXPECT_EQ(savedStates(rig), 0);
}

TEST(Removal, TheDaysCountFromTheLatestRemoval) {
    PlantRig rig(onePump);
    EXPECT_EQ(rig.call({Method::Disable, rig.node("/:Pump:Trip")}), "Good");
    for (const auto* list : {onePump, oneFan, onePump, onePump, oneFan, onePump}) {
        rig.clock.advance(std::chrono::days{25});
        rig.restart(list);
    }
    EXPECT_FALSE(isPumpEnabled(rig));
}

TEST(Durability, TheTableOfRelease1OpensWithItsStates) {
    PlantRig rig("name,source,type,input,high\nDisabled,Tank1,ExclusiveLevel,level,10\n");
    rig.database->write([](const store::Transaction& transaction) {
        transaction.execute(
            "DROP TABLE alarm_states; UPDATE parts SET version = 1 WHERE name = 'alarms';"
            "CREATE TABLE alarm_states (path TEXT PRIMARY KEY, state BLOB NOT NULL) WITHOUT ROWID;"
            "INSERT INTO alarm_states VALUES('/:Tank1:Disabled',X'"
            "01000000000001000000000000000000D2C560C71591DD01D2C560C71591DD015229E2C81591DD01"
            "005229E2C81591DD0101D2C560C71591DD0100D2C560C71591DD0101000000000000000000000000"
            "000000000000000000000000000002000200000034300000000000000000D2C560C71591DD010000"
            "0000000000000000000000000000F40100000000000000000000FFFF000000000000000000000000"
            "000000000000000000"
            "')");
    });
    rig.restart();
    EXPECT_EQ(rig.read("/:Tank1:Disabled:EnabledState/Id").value, ua::Variant(false));
    EXPECT_EQ(rig.call({Method::Enable, rig.node("/:Tank1:Disabled")}), "Good");
    rig.restart();
    EXPECT_EQ(rig.read("/:Tank1:Disabled:EnabledState/Id").value, ua::Variant(true));
}

}  // namespace
}  // namespace opcbridge::alarm_server
