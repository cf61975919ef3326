// A whole site with its real threads, in which parts stop and start while a UA client is connected.
#include <arpa/inet.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <random>
#include <thread>

#include "app/site/parts.hpp"
#include "app/site/wrapper_parts.hpp"
#include "classic/da/connection.hpp"
#include "sim/ae_plant.hpp"
#include "sim/da_plant.hpp"
#include "ua/client/client.hpp"

namespace opcbridge::app {
namespace {

using ua::Field;

constexpr auto tankLevel = "Plant.Tanks.LI301.PV";
constexpr auto boilerLevel = "Plant.Boilers.Boiler1.LIC101/PVLEVEL";

std::uint16_t freePort() {
    const int probe = socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    EXPECT_EQ(bind(probe, reinterpret_cast<sockaddr*>(&address), size), 0);
    getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size);
    close(probe);
    return ntohs(address.sin_port);
}

template <typename Value>
Value valueIn(const ua::EventPtr& event, Field field) {
    return ua::toVariant(event->field(field, {})).as<Value>().value_or(Value{});
}

bool eventually(const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{60};
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) {
            return false;
        }
        std::this_thread::sleep_for(base::Millis{2});
    }
    return true;
}

class SiteTest : public testing::Test, ua::EventListener {
protected:
    SiteTest() {
        log::setLevel(log::Level::Error);
        site.emplace(configurationWith(""));
        site->start();
        listen(ua::Demand::Active);
        client.start();
        EXPECT_TRUE(client.awaitFirstAttempt().connected);
    }

    ~SiteTest() override {
        client.stop();
        listen(ua::Demand::None);
        site.reset();
        std::filesystem::remove_all(folder);
    }

    [[nodiscard]] Configuration configurationWith(const std::string& tables) const {
        return Configuration::parse(
            folder / "plant.toml",
            base::format("[server]\nlisten = {}\nsecurity = 'None'\nanonymous = 'operator'\n{}",
                         port, tables));
    }

    void startAeWrapper() {
        site->startPart({"ae_wrapper Plant", [this](Site& running) {
                             return makeAeWrapper(
                                 {{.name = "Plant", .namespaceUri = "urn:plant"}},
                                 {{[plant = alarms] { return classic::ae::connect(plant); }}},
                                 *running.uaServer());
                         }});
    }

    void startDaWrapper() {
        site->startPart({"da_wrapper Tags", [this](Site& running) {
                             return makeDaWrapper(
                                 {{.name = "Tags"}}, {{[plant = tags] {
                                     return std::make_shared<classic::da::Connection>(plant);
                                 }}},
                                 *running.uaServer());
                         }});
    }

    /// On the tank's level, which it takes from the DA wrapper. The configuration is gone before
    /// the part has done anything.
    void startAlarmServer(std::string_view limits) {
        const auto configuration =
            configurationWith(base::format("[[upstream]]\nname = 'own'\nserver = '{}'\nsecurity = "
                                           "'None'\n[[alarm]]\nname = 'Level'\n"
                                           "source = 'Tank'\ntype = 'ExclusiveLevel'\ninput = "
                                           "'nsu=urn:opcbridge:da:Tags;s={}'\n{}",
                                           url, tankLevel, limits));
        site->startPart(partsOf(configuration).at(0));
    }

    /// What a refresh gives, by "source/condition".
    std::map<std::string, ua::EventPtr> retained() {
        std::map<std::string, ua::EventPtr> found;
        std::promise<void> done;
        site->uaServer()->run([&] {
            host().events().refresh(
                ua::NodeId(UA_NS0ID_SERVER),
                [&](const std::vector<ua::EventPtr>& events) {
                    for (const auto& event : events) {
                        found[valueIn<std::string>(event, Field::SourceName) + "/" +
                              valueIn<std::string>(event, Field::ConditionName)] = event;
                    }
                },
                [&] { done.set_value(); });
        });
        done.get_future().wait();
        site->uaServer()->run([] {});  // The server's thread has left set_value.
        return found;
    }

    bool isEventuallyRetained(const std::string& name) {
        return eventually([&] { return retained().contains(name); });
    }

    ua::DataValue readTankLevel() {
        const auto node = client.parseNodeId(base::format("ns=3;s={}", tankLevel));
        return client.readAndWait({{node.value()}}).at(0);
    }

    [[nodiscard]] std::vector<std::string> linkNames() const {
        std::vector<std::string> names;
        for (const auto& health : site->healths()) {
            names.push_back(health->name());
        }
        return names;
    }

    ua::Host& host() { return site->uaServer()->host(); }

    const std::filesystem::path folder = std::filesystem::temp_directory_path() /
                                         base::format("opcbridge-site-{}", std::random_device{}());
    const std::uint16_t port = freePort();
    const std::string url = base::format("opc.tcp://127.0.0.1:{}", port);
    const std::shared_ptr<sim::AePlant> alarms = std::make_shared<sim::AePlant>();
    const std::shared_ptr<sim::DaPlant> tags =
        std::make_shared<sim::DaPlant>(classic::da::startDetachableThread());
    std::optional<Site> site;
    ua::Client client{{.connection = {.url = url, .security = ua::SecurityChoice::None}}};
    std::atomic<int> refreshesRequired = 0;

private:
    void listen(ua::Demand demand) {
        site->uaServer()->run(
            [&] { host().events().listen(ua::NodeId(UA_NS0ID_SERVER), *this, demand); });
    }

    void onEvents(std::span<const ua::EventPtr> /*events*/, stream::Origin /*origin*/) override {}
    void onRefreshRequired(const ua::EventPtr& /*event*/) override { ++refreshesRequired; }
};

TEST_F(SiteTest, AnAlarmWrapperGoesAndComesBackWhileTheOthersRun) {
    startDaWrapper();
    startAlarmServer("high = 10");
    for (int round = 0; round < 3; ++round) {
        startAeWrapper();
        ASSERT_TRUE(isEventuallyRetained(boilerLevel));
        ASSERT_TRUE(isEventuallyRetained("Tank/Level"));
        EXPECT_THAT(linkNames(), testing::ElementsAre("Tags", "own", "Plant"));

        refreshesRequired = 0;
        ASSERT_TRUE(site->stopPart("ae_wrapper Plant"));
        alarms->raise({"Utilities.K401", "TRIP"});
        EXPECT_GT(refreshesRequired, 0);
        EXPECT_THAT(retained(), testing::ElementsAre(testing::Key("Tank/Level")));
        EXPECT_THAT(linkNames(), testing::ElementsAre("Tags", "own"));
        EXPECT_EQ(readTankLevel().value.toNumber(), 40);
    }
    startAeWrapper();
    EXPECT_TRUE(isEventuallyRetained("Utilities.K401/TRIP"));
    EXPECT_FALSE(site->stopPart("ae_wrapper Other"));
}

TEST_F(SiteTest, ADataWrapperComesBackInItsNamespaceAndFeedsItsSubscribersAgain) {
    startDaWrapper();
    startAlarmServer("high = 10\nhigh_high = 50");
    ASSERT_TRUE(isEventuallyRetained("Tank/Level"));
    ASSERT_TRUE(site->stopPart("da_wrapper Tags"));
    EXPECT_TRUE(ua::isBad(readTankLevel().status));
    EXPECT_TRUE(eventually([&] {
        return ua::isBad(
            valueIn<ua::StatusValue>(retained().at("Tank/Level"), Field::Quality).code);
    }));

    tags->set(tankLevel, {60.0});
    startDaWrapper();
    EXPECT_EQ(readTankLevel().value.toNumber(), 60);
    EXPECT_TRUE(eventually([&] {
        return valueIn<std::uint16_t>(retained().at("Tank/Level"), Field::Severity) == 800;
    }));
}

TEST_F(SiteTest, TheAlarmServerStartsAgainWithANewLimitAndKeepsItsStates) {
    startDaWrapper();
    startAlarmServer("high = 10");
    ASSERT_TRUE(isEventuallyRetained("Tank/Level"));
    const auto event = retained().at("Tank/Level");
    ASSERT_TRUE(site->stopPart("alarm_server"));
    EXPECT_THAT(retained(), testing::IsEmpty());

    startAlarmServer("high = 20");
    EXPECT_EQ(valueIn<double>(retained().at("Tank/Level"), Field::HighLimit), 20);
    EXPECT_EQ(valueIn<double>(event, Field::HighLimit), 10);
    const auto outcomes = client.callAndWait(
        {{valueIn<ua::NodeId>(event, Field::ConditionId),
          ua::NodeId(UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE_ACKNOWLEDGE),
          {ua::toVariant(event->field(Field::EventId, {})), ua::Variant(ua::LocalizedText{})}}});
    EXPECT_EQ(ua::statusName(outcomes.at(0).status), "Good");
}

TEST_F(SiteTest, APartThatCannotStartLeavesNothingBehind) {
    startDaWrapper();
    const auto statusOn = [this](std::uint16_t statusPort) {
        const auto configuration =
            configurationWith(base::format("[status]\nlisten = {}", statusPort));
        site->startPart(partsOf(configuration).at(0));
    };
    EXPECT_THROW(statusOn(port), base::FaultError);
    EXPECT_FALSE(site->stopPart("status"));
    statusOn(freePort());
    EXPECT_THROW(startDaWrapper(), std::logic_error);
    EXPECT_TRUE(site->stopPart("status"));
    EXPECT_EQ(readTankLevel().value.toNumber(), 40);
}

}  // namespace
}  // namespace opcbridge::app
