#include "bridges/alarm_server/tag_probe.hpp"
#include "plant_rig.hpp"

namespace opcbridge::alarm_server {
namespace {

using Kind = LinkChange::Kind;

constexpr auto twoTanks =
    "name,area,source,type,input,high,message,output\n"
    "Level,Plant/North,Tank1,ExclusiveLevel,level1,80\n"
    "Level,Plant/South,Tank2,ExclusiveLevel,level2,80\n"
    "Drain,Plant/South,Tank2,Dialog,ask,,Drain it?,answer\n";

ua::Status qualityIn(const ua::EventPtr& event) {
    return fieldOf<ua::StatusValue>(event, Field::Quality).code;
}

TEST(Upstream, ALostLinkShowsInQualityAndInASystemAlarm) {
    PlantRig rig(twoTanks);
    rig.set("level1", 85);
    rig.set("level2", 50);
    rig.link(Kind::Lost);
    ASSERT_EQ(rig.seen.events.size(), 3);
    EXPECT_EQ(qualityIn(rig.seen.events[1]), 0x80310000);
    EXPECT_TRUE(fieldOf<bool>(rig.seen.events[1], Field::ActiveStateId));
    EXPECT_EQ(rig.latest()->type().id.standard(), 11753);
    EXPECT_THAT(messageIn(rig.latest()), testing::HasSubstr("the cable is cut"));
    EXPECT_EQ(rig.read("/Plant/North:Tank1:Level:Input"), ua::DataValue{.status = 0x80050000});

    rig.link(Kind::Resumed);
    ASSERT_EQ(rig.refresh().size(), 1);
    EXPECT_EQ(qualityIn(rig.refresh()[0]), 0);
}

TEST(Upstream, AfterAFreshStartOnlyNewValuesAreGood) {
    PlantRig rig(twoTanks);
    rig.set("level1", 85);
    for (const Kind kind : {Kind::Lost, Kind::Started, Kind::Lost, Kind::Resumed}) {
        rig.link(kind);
    }
    EXPECT_EQ(qualityIn(rig.refresh().at(0)), 0x80310000);
    rig.set("level1", 85);
    EXPECT_EQ(qualityIn(rig.refresh().at(0)), 0);
}

TEST(Upstream, TagsThatAreUnknownOrSilentRaiseASystemAlarm) {
    PlantRig rig(twoTanks);
    rig.link(Kind::Started);
    rig.set("level1", 0, 0x80340000);
    rig.set("level2", 0, 0x808C0000);
    rig.wait(1s);
    EXPECT_EQ(
        messageIn(rig.latest()),
        "1 of the 3 tags of plc cannot be used, such as level1 of Tank1 Level: BadNodeIdUnknown");
    rig.set("level1", 0);
    rig.wait(1s);
    ASSERT_EQ(rig.refresh().size(), 1);
    EXPECT_THAT(
        messageIn(rig.refresh()[0]),
        testing::EndsWith("have bad values, such as level2 of Tank2 Level: BadSensorFailure"));
    rig.set("level2", 0);
    rig.wait(1s);
    EXPECT_THAT(rig.refresh(), testing::IsEmpty());
    rig.wait(60s);
    EXPECT_THAT(messageIn(rig.latest()), testing::HasSubstr("ask of Tank2 Drain: BadWaitingFor"));
}

TEST(Upstream, TheListIsKnownOnceEachTagHasAValueOrIsListedAsBad) {
    struct : stream::Reader {
        void onEvents(const stream::Batch& /*batch*/) override {}
        void onListKnown(const stream::BridgePtr& bridge, bool known) override {
            isKnown = bridge->kind == "alarm_server" ? known : isKnown;
        }
        bool isKnown = false;
    } reader;
    PlantRig rig(twoTanks);
    const stream::Subscription subscription(rig.host->stream(), reader);
    rig.link(Kind::Started);
    rig.set("level1", 85);
    rig.set("level2", 0, 0x808C0000);
    EXPECT_FALSE(reader.isKnown);
    rig.set("ask", 0);
    EXPECT_TRUE(reader.isKnown);

    rig.link(Kind::Lost);
    EXPECT_FALSE(reader.isKnown);
    rig.link(Kind::Started);
    rig.set("level2", 0, 0x808C0000);
    rig.wait(59s);
    EXPECT_FALSE(reader.isKnown);
    rig.wait(1s);
    EXPECT_TRUE(reader.isKnown);
    const auto tags = *rig.health->snapshot().badTags;
    ASSERT_EQ(tags.size(), 3);
    EXPECT_EQ(tags[1].tag + " " + tags[1].source + " " + tags[1].status,
              "level2 Tank2 BadSensorFailure");
}

TEST(Upstream, ASourceThatNeverStartsRaisesASystemAlarm) {
    PlantRig rig(twoTanks);
    rig.wait(61s);
    EXPECT_THAT(messageIn(rig.latest()),
                testing::StartsWith("3 of the 3 tags of plc cannot be used"));
}

TEST(Upstream, AfterAReconnectARefusedTagStaysRefusedAndASilentOneIsNoticed) {
    PlantRig rig(twoTanks);
    rig.link(Kind::Started);
    rig.set("level1", 0, 0x80340000);
    rig.set("level2", 0);
    rig.set("ask", 0);
    rig.wait(1s);
    EXPECT_EQ(rig.call(PlantRig::about(rig.latest())), "Good");
    rig.link(Kind::Lost);
    rig.link(Kind::Started);
    rig.set("ask", 0);
    rig.wait(2s);
    EXPECT_THAT(messageIn(rig.refresh().at(0)), testing::StartsWith("1 of the 3 tags"));
    rig.wait(60s);
    EXPECT_THAT(messageIn(rig.latest()), testing::StartsWith("2 of the 3 tags"));
    EXPECT_FALSE(fieldOf<bool>(rig.latest(), Field::AckedStateId));
}

TEST(Upstream, ValuesReplayedAfterAnOutageShowAnExcursionButNoRate) {
    PlantRig rig(
        "name,source,type,input,setpoint,high\n"
        "Off,Tank,ExclusiveDeviation,level,wanted,5\n"
        "Fast,Tank,ExclusiveRateOfChange,level,,0.1\n");
    rig.set("wanted", 50);
    rig.set("level", 50);
    rig.link(Kind::Lost);
    for (const double value : {52, 60, 54}) {
        rig.set("level", value);
    }
    rig.link(Kind::Resumed);
    ASSERT_EQ(rig.refresh().size(), 1);
    EXPECT_EQ(fieldOf<std::string>(rig.refresh()[0], Field::ConditionName), "Off");
}

TEST(Upstream, AFloodLosesExcursionsButNeverTheLatestValue) {
    PlantRig rig(twoTanks);
    rig.source->feed->push(std::vector<TagValue>(100'000, {.tag = 99}));
    for (const double value : {85, 50, 86}) {
        rig.source->send("level2", {ua::Variant(value)});
    }
    rig.runAll();
    EXPECT_EQ(messageIn(rig.latest()), "Tank2 Level is high: 86, limit 80");
    EXPECT_EQ(rig.health->snapshot().lost, 2);
    rig.set("level2", 87, 0x480);
    EXPECT_EQ(rig.health->snapshot().lost, 3);
}

TEST(Areas, GetTheEventsAndTheRefreshOfWhatLiesBelowThem) {
    Recorder plant;
    Recorder north;
    PlantRig rig(twoTanks);
    rig.host->events().listen(rig.node("/Plant"), plant, ua::Demand::Active);
    rig.host->events().listen(rig.node("/Plant/North"), north, ua::Demand::Active);
    rig.set("level1", 85);
    rig.set("level2", 85);
    EXPECT_EQ(plant.events.size(), 2);
    EXPECT_EQ(north.events.size(), 1);
    EXPECT_EQ(rig.refresh(rig.node("/")).size(), 2);
    ASSERT_EQ(rig.refresh(rig.node("/Plant/South")).size(), 1);
    EXPECT_EQ(fieldOf<std::string>(rig.refresh(rig.node("/Plant/South"))[0], Field::SourceName),
              "Tank2");
}

TEST(Respond, EndsTheDialogOnlyOnceTheAnswerIsWritten) {
    PlantRig rig(twoTanks);
    rig.set("ask", 1);
    const ua::ConditionCall cancel{.method = Method::Respond,
                                   .object = rig.node("/Plant/South:Tank2:Drain"),
                                   .selectedResponse = 1};
    const auto first = rig.begin(cancel);
    EXPECT_EQ(rig.call(cancel), "BadDialogNotActive");
    rig.source->writes.at(0).done(0x803B0000);
    rig.runAll();
    EXPECT_EQ(*first, "BadNotWritable");
    EXPECT_EQ(rig.refresh().size(), 1);

    const auto second = rig.begin(cancel);
    EXPECT_EQ(rig.source->writes.at(1).tag + "=" + rig.source->writes.at(1).value, "answer=1");
    rig.source->writes.at(1).done(0);
    rig.runAll();
    EXPECT_EQ(*second, "Good");
    EXPECT_THAT(rig.refresh(), testing::IsEmpty());
}

TEST(Probe, NamesTagsThatStaySilent) {
    ScriptedSource source;
    const std::array<std::string_view, 1> tags{"level1"};
    EXPECT_THAT([&] { probeTags(source, tags, 0ms); },
                testing::ThrowsMessage<base::FaultError>(
                    testing::HasSubstr("1 of 1 tags are bad: level1 (BadWaitingForInitialData)")));
}

}  // namespace
}  // namespace opcbridge::alarm_server
