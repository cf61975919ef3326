#include "classic/da/properties.hpp"
#include "wrapper_fixture.hpp"

namespace opcbridge::da_wrapper {
namespace {

using Requests = WrapperTest;

TEST_F(Requests, ThatHangTimeOutAndStallNoOthers) {
    start();
    plant->faults().hang({"Read"});
    std::vector<ua::DataValue> stuck;
    wrapper->read({item(level)}, {}, {},
                  [&](std::vector<ua::DataValue> values) { stuck = std::move(values); });
    EXPECT_EQ(browse("Plant").references.size(), 2U);
    EXPECT_EQ(describe(item(level)).status, 0U);
    until([&] { return !stuck.empty(); }, Millis{20});
    EXPECT_EQ(stuck[0].status, 0x800A0000U);
    EXPECT_EQ(read(level).status, 0x800A0000U);
    plant->faults().resume();
    until([&] { return read(level).status == 0; }, Millis{1});
}

TEST_F(Requests, ToWriteAreNeverSentLate) {
    start();
    plant->faults().hang({"Write"});
    std::vector<ua::Status> results;
    for (const double value : {1.0, 2.0}) {
        wrapper->write({{item(setpoint), {ua::Variant(value)}}}, {},
                       [&](const std::vector<ua::Status>& given) { results.push_back(given[0]); });
    }
    until([&] { return results.size() == 2; }, Millis{20});
    EXPECT_THAT(results, testing::Each(0x800A0000U));
    plant->faults().resume();
    until(
        [&] {
            return await<ua::Status>([&](auto reply) {
                       wrapper->write({{item("Types.R8"), {ua::Variant(0.0)}}}, {}, reply);
                   }) == 0;
        },
        Millis{1});
    EXPECT_EQ(plant->sample(setpoint).value, classic::Value{1.0});
}

TEST_F(Requests, ToWriteAreNotSentAfterTheirTimeOut) {
    start();
    plant->faults().hang({"GetProperties"});
    std::vector<ua::Status> results;
    wrapper->write({{item(setpoint), {ua::Variant(1.0)}}}, {},
                   [&](std::vector<ua::Status> given) { results = std::move(given); });
    until([&] { return callsOf("GetProperties") == 1; });
    until([&] { return !results.empty(); }, Millis{20});
    EXPECT_EQ(results[0], 0x800A0000U);
    plant->faults().resume();
    until([&] { return write("Types.R8", ua::Variant(0.0)) == 0; }, Millis{1});
    EXPECT_EQ(plant->sample(setpoint).value, classic::Value{50.0});
}

TEST_F(Requests, ToWriteAreNotSentAfterTheLinkWasLost) {
    start();
    const std::weak_ptr<da::Connection> old = connection->load();
    plant->faults().hang({"GetProperties"});
    std::vector<ua::Status> results;
    wrapper->write({{item(setpoint), {ua::Variant(1.0)}}}, {},
                   [&](std::vector<ua::Status> given) { results = std::move(given); });
    until([&] { return callsOf("GetProperties") == 1; });
    old.lock()->requestShutdown("maintenance");
    until([&] { return !results.empty(); });
    EXPECT_EQ(results[0], 0x80310000U);
    plant->faults().resume();
    until([&] { return old.expired(); });
    EXPECT_EQ(callsOf("Write"), 0U);
}

TEST_F(Requests, ToWriteNeedTheNodesOwnDataType) {
    start();
    EXPECT_EQ(write("Types.BSTR", ua::Variant(ua::LocalizedText{{}, "a"})), 0x80740000U);
    EXPECT_EQ(write("Types.BSTR", ua::Variant(ua::NodeId(85))), 0x80740000U);
    EXPECT_EQ(write("Types.Arrays.UI1", ua::Variant::of(UA_Range{0, 1})), 0x80740000U);
    EXPECT_EQ(write("Types.Arrays.R8", ua::Variant(1.0)), 0x80740000U);
    EXPECT_EQ(write("Types.R8", {}), 0x80740000U);
    EXPECT_EQ(callsOf("Write"), 0U);
    EXPECT_EQ(write("Types.VARIANT", ua::Variant(1.0)), 0U);
}

TEST_F(Requests, ForAttributesAndPropertiesDoNotWaitForABrowse) {
    start();
    plant->faults().hang({"Browse"});
    std::vector<ua::References> stuck;
    wrapper->browse({wrapper->ids().root()},
                    [&](std::vector<ua::References> given) { stuck = std::move(given); });
    const ua::NodeId range = wrapper->ids().of({Address::Kind::Property, level, "EURange"});
    EXPECT_EQ(describe(item(level)).status, 0U);
    EXPECT_EQ(describe(range).status, 0U);
    EXPECT_EQ(
        await<ua::DataValue>([&](auto reply) { wrapper->read({range}, {}, {}, reply); }).status,
        0U);
    until([&] { return !stuck.empty(); }, Millis{20});
    EXPECT_EQ(stuck[0].status, 0x800A0000U);
}

TEST_F(Requests, ForAttributesTimeOut) {
    start();
    plant->faults().hang({"GetProperties"});
    EXPECT_EQ(await<ua::NodeInfo>([&](auto reply) { wrapper->describe({item(level)}, reply); },
                                  Millis{20})
                  .status,
              0x800A0000U);
}

TEST_F(Requests, ToBrowseMayTakeLongWhileEachCallIsAnswered) {
    const auto steps = std::make_shared<std::atomic<int>>(0);
    const auto allowed = std::make_shared<std::atomic<int>>(0);
    quirks->beforeBrowse = [steps, allowed] {
        for (int step = 1; step <= 100; ++step) {
            classic::Job::step();
            *steps = step;
            allowed->wait(step - 1);
        }
    };
    start();
    std::vector<ua::References> results;
    wrapper->browse({wrapper->ids().root()},
                    [&](std::vector<ua::References> given) { results = std::move(given); });
    for (int step = 1; step <= 100; ++step) {
        until([&] { return *steps == step; });
        passSecond();
        *allowed = step;
        allowed->notify_all();
    }
    until([&] { return !results.empty(); });
    EXPECT_EQ(results[0].status, 0U);
}

TEST_F(Requests, FindAnItemWhoseTypeIsNotTold) {
    quirks->tellsTypes = false;
    start();
    EXPECT_EQ(describe(item(level)).dataType, ua::NodeId(11));
    EXPECT_EQ(describe(item(level)).euRange.value().high, 100);
    EXPECT_EQ(describe(item("Plant")).status, 0x80340000U);
}

TEST_F(Requests, FindAnItemOfAServerWithoutProperties) {
    plant->faults().fail(classic::Result::NotImplemented, {"GetProperties"});
    start();
    EXPECT_EQ(describe(item(level)).dataType, ua::NodeId(11));
    EXPECT_EQ(describe(item("Nothing")).status, 0x80340000U);
    EXPECT_EQ(write(setpoint, ua::Variant(1.0)), 0U);
}

TEST_F(Requests, ToWriteNeedAnOperator) {
    start();
    const auto writeAs = [&](ua::Role role) {
        return await<ua::Status>([&](auto reply) {
            host.nodes().write({{item(setpoint), {ua::Variant(1.0)}}}, {.role = role}, reply);
        });
    };
    EXPECT_EQ(writeAs(ua::Role::Viewer), 0x801F0000U);
    EXPECT_EQ(plant->sample(setpoint).value, classic::Value{50.0});
    EXPECT_EQ(writeAs(ua::Role::Operator), 0U);
}

TEST_F(Requests, AreCutIntoFewCalls) {
    plant->addBulk(5'000);
    start();
    std::vector<ua::NodeId> nodes;
    nodes.reserve(5'000);
    for (int i = 0; i < 5'000; ++i) {
        nodes.push_back(item("Bulk.Tag" + std::to_string(i)));
    }
    await<ua::DataValue>([&](auto reply) { wrapper->read(nodes, {}, {}, reply); });
    EXPECT_EQ(plant->faults().calls().at("Read"), 7U);
}

TEST_F(Requests, FillTheCacheNoFurtherThanItsSize) {
    plant->addBulk(1'000);
    start({.name = "Tags", .cacheSize = 100});
    EXPECT_EQ(browse("Bulk").references.size(), 1'000U);
    EXPECT_LE(wrapper->cachedNodes(), 100U);
    EXPECT_EQ(describe(item("Bulk.Tag999")).summary.browseName.name, "Tag999");
    EXPECT_EQ(describe(item("Bulk.Tag0")).summary.browseName.name, "Bulk.Tag0");
}

TEST_F(Requests, NameAColdNodeByTheSeparator) {
    start({.name = "Tags", .separator = "."});
    EXPECT_EQ(describe(item(level)).summary.browseName.name, "PV");
    EXPECT_FALSE(describe(item(setpoint)).writable);
}

TEST_F(Requests, PreferAnalogToEnumeratedToTwoState) {
    sim::Tag tag = sim::plainTag({"Both"}, 1);
    tag.info.euType = da::EuType::Enumerated;
    tag.info.enumTexts = std::make_shared<std::vector<std::string>>(2, "State");
    tag.properties = {da::standardProperty(106, std::string("On")),
                      da::standardProperty(107, std::string("Off"))};
    plant->add(tag);
    tag.path = {"All"};
    tag.properties.push_back(da::standardProperty(102, 10.0F));
    tag.properties.push_back(da::standardProperty(103, 0));
    plant->add(tag);
    start();
    EXPECT_EQ(describe(item("Both")).summary.typeDefinition, ua::NodeId(2376));
    EXPECT_EQ(describe(item("All")).summary.typeDefinition, ua::NodeId(2368));
    EXPECT_EQ(describe(item("All")).euRange.value().high, 10);
}

TEST_F(Requests, NeverReachAnotherItemThanTheyName) {
    start();
    EXPECT_EQ(read(level + std::string(1, '\0') + "x").status, 0x80340000U);
    EXPECT_EQ(read("\xFF").status, 0x80340000U);
    EXPECT_EQ(callsOf("Read"), 0U);
    EXPECT_EQ(describe(item("Plant")).status, 0x80340000U);
}

}  // namespace
}  // namespace opcbridge::da_wrapper
