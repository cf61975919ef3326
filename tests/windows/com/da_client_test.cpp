// Our COM client, against the simulated plant behind our COM server.
#include "com/client/da/da_client.hpp"

#include <future>

#include "base/thread.hpp"
#include "classic/client/job.hpp"
#include "com/server/da/da_server.hpp"
#include "sim/da_plant.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

namespace da = classic::da;
using classic::Result;
using classic::Value;
using testing::ElementsAre;

class DaClient : public testing::Test {
protected:
    std::shared_ptr<da::Server> connect(DaVersions versions) {
        served.emplace(
            entry.clsid,
            daServerFactory([plant = plant] { return std::make_shared<da::Connection>(plant); },
                            versions));
        return daConnector({entry.protocol, "localhost", entry.clsid})();
    }

    /// The first callback with that transaction id.
    static std::future<da::Callback> callbackOf(da::Group& group, std::uint32_t transaction) {
        const auto heard = std::make_shared<std::promise<da::Callback>>();
        group.setSink([heard, transaction, isFirst = true](da::Callback next) mutable {
            if (next.transaction == transaction && std::exchange(isFirst, false)) {
                heard->set_value(std::move(next));
            }
        });
        return heard->get_future();
    }

    ClassEntry entry = uniqueClass(classic::Protocol::DataAccess);
    std::shared_ptr<sim::DaPlant> plant = std::make_shared<sim::DaPlant>(
        da::startDetachableThread(), sim::DaPlantOptions{.maxItems = 2});
    std::optional<ServedClass> served;
};

TEST_F(DaClient, ReadsAndWritesSubscribedItemsOfAnOldServerThatIsFull) {
    const auto server = connect(DaVersions::Only205a);
    const auto group = server->addGroup({});
    const auto added = group->addItems({{"Types.R8"}, {"Types.R4"}});
    EXPECT_THAT(server->write({{"Types.I4", {1}}, {"Types.R8", {2.5}}}),
                ElementsAre(Result{0x8007000E}, Result::Ok));
    const auto samples = server->read({"Types.R4", "Types.I4", "Types.R8"}, 0);
    EXPECT_TRUE(samples.at(0).value == Value{1.5F});
    EXPECT_EQ(samples.at(1).result, Result{0x8007000E});
    EXPECT_TRUE(samples.at(2).value == Value{2.5});

    group->removeItems({added[0].serverHandle});
    group->addItems({{"Types.I2"}});
    EXPECT_THAT(server->write({{"Types.R8", {3.5}}}), ElementsAre(Result{0x8007000E}));
}

TEST_F(DaClient, SendsNoWriteThatExpiredWhileItsItemWasAdded) {
    const auto server = connect(DaVersions::Only205a);
    plant->faults().hang({"ValidateItems"});
    base::ManualClock clock;
    classic::Job job(clock, clock.instant() + base::Millis{1'000});
    std::packaged_task<std::string()> write([&] {
        return faultOf([&] { job.run([&] { server->write({{"Types.R8", {2.5}}}); }); });
    });
    auto fault = write.get_future();
    const base::Thread writer([&write] { write(); });
    while (!plant->faults().calls().contains("ValidateItems") &&
           fault.wait_for(base::Millis{1}) != std::future_status::ready) {
    }
    clock.advance(base::Millis{1'001});
    plant->faults().resume();
    EXPECT_THAT(fault.get(), testing::HasSubstr("timed out"));
    EXPECT_FALSE(plant->faults().calls().contains("Write"));
    EXPECT_EQ(plant->feeds().at(0).items, 0U);
}

TEST_F(DaClient, CanAskAnOldServerForItsValuesAgain) {
    const auto server = connect(DaVersions::Only205a);
    const auto group = server->addGroup({});
    group->addItems({{"Types.R4", 7}});
    EXPECT_EQ(group->resendValues(), Result{0x80040200});
    auto refreshed = callbackOf(*group, 1);
    ASSERT_EQ(group->resendValues(), Result::Ok);
    EXPECT_EQ(refreshed.get().changes.at(0).clientHandle, 7U);
}

TEST_F(DaClient, ReachesAnyBranchOfAServerThatRefusesBrowseTo) {
    plant->faults().habits().add(sim::Habit::NoBrowseTo);
    const auto server = connect(DaVersions::Only205a);
    EXPECT_THAT(server->browse("Plant.Tanks.LI301"),
                ElementsAre(da::Element{"PV", "Plant.Tanks.LI301.PV", true}));
    EXPECT_EQ(server->browse("").size(), 3U);
    EXPECT_EQ(server->browse("Utilities").size(), 2U);
    EXPECT_THAT(faultOf([&] { server->browse("Plant.Nothing"); }),
                testing::HasSubstr("OPC_E_UNKNOWNITEMID"));
}

TEST_F(DaClient, FallsBackFromEachCallOfDa3ThatIsOfferedButRefused) {
    plant->faults().habits().add(sim::Habit::RefusesDa3);
    const auto server = connect(DaVersions::Both);
    EXPECT_EQ(server->browse("Utilities").size(), 2U);
    EXPECT_TRUE(server->properties({"Types.R8"}, {{1}}).at(0).list.at(0).value ==
                Value{std::int16_t{5}});
    EXPECT_THAT(server->write({{"Types.R8", {2.5}}}), ElementsAre(Result::Ok));
    EXPECT_TRUE(server->read({"Types.R8"}, 0).at(0).value == Value{2.5});
    EXPECT_FALSE(server->writesQualityAndTime());
}

TEST_F(DaClient, RepeatsEachCallThatIsPutOffAndWritesOnce) {
    plant->faults().habits().add(sim::Habit::Busy, 3);
    std::uint64_t writes = 0;
    for (const auto versions : {DaVersions::Only205a, DaVersions::Only30}) {
        entry = uniqueClass(classic::Protocol::DataAccess);
        const auto server = connect(versions);
        for (const double number : {1.0, 2.0, 3.0}) {
            EXPECT_EQ(server->status().state, classic::ServerState::Running);
            EXPECT_EQ(server->browse("Utilities").size(), 2U);
            EXPECT_THAT(server->write({{"Types.R8", {number}}}), ElementsAre(Result::Ok));
            EXPECT_EQ(plant->faults().calls().at("Write"), ++writes);
            EXPECT_TRUE(server->read({"Types.R8"}, 0).at(0).value == Value{number});
        }
    }
}

TEST_F(DaClient, LosesOnlyTheValueThatNoVariantCanHold) {
    const std::vector<std::uint32_t> tooManyDimensions(33, 1);
    plant->add(
        sim::plainTag({"Deep"}, classic::Array(classic::VarType::R8, {1.0}, tooManyDimensions)));
    for (const auto versions : {DaVersions::Only205a, DaVersions::Only30}) {
        entry = uniqueClass(classic::Protocol::DataAccess);
        const auto server = connect(versions);
        const auto samples = server->read({"Deep", "Types.R4"}, 0);
        EXPECT_EQ(samples.at(0).result, Result{0xC0040004});
        EXPECT_TRUE(samples.at(1).value == Value{1.5F});
        EXPECT_EQ(server->properties({"Deep"}, {{1, 2}}).at(0).list.at(1).result,
                  Result{0xC0040004});

        const auto group = server->addGroup({});
        auto changed = callbackOf(*group, 0);
        group->addItems({{"Deep"}});
        ASSERT_EQ(changed.wait_for(std::chrono::seconds{30}), std::future_status::ready);
        EXPECT_EQ(changed.get().changes.at(0).sample.result, Result{0xC0040004});
    }
}

}  // namespace
}  // namespace opcbridge::com
