#include "classic/client/supervisor.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "sim/faults.hpp"

namespace opcbridge::classic {
namespace {

using base::Millis;
using Expiry = LaneRules::Expiry;
using testing::ElementsAre;
using testing::HasSubstr;
using namespace std::chrono_literals;

/// A server's program, which the test steers through `faults`.
struct Plant {
    sim::Faults faults;
    std::atomic<ServerState> state{ServerState::Running};
    std::atomic<int> clients{0};
    std::atomic<int> endings{0};  ///< How often its last client has left.
    std::mutex mutex;
    CommonServer::ShutdownHandler shutdown;

    std::uint64_t calls(const std::string& method) const { return faults.calls()[method]; }
};

class FakeServer final : public CommonServer {
public:
    explicit FakeServer(std::shared_ptr<Plant> plant) : plant_(std::move(plant)) {
        call("CreateInstance");
        ++plant_->clients;
    }
    ~FakeServer() override { plant_->endings += --plant_->clients == 0 ? 1 : 0; }

    void call(std::string_view method) const {
        const Result result = Job::call([&] {
            try {
                plant_->faults.admit(method);
                return Result::Ok;
            } catch (const Error& error) {
                return error.result();
            }
        });
        if (failed(result)) {
            throw Error(result);
        }
    }

    ServerStatus status() override {
        call("GetStatus");
        return {.state = plant_->state};
    }
    void onShutdown(ShutdownHandler handler) override {
        const std::lock_guard lock(plant_->mutex);
        plant_->shutdown = std::move(handler);
    }
    void setClientName(const std::string&) override { throw Error(Result::NotImplemented); }
    LocaleId locale() override { return 0; }
    void setLocale(LocaleId) override {}
    std::vector<LocaleId> availableLocales() override { return {}; }

private:
    std::shared_ptr<Plant> plant_;
};

enum class Lanes { Slow, Read, Write };

/// A supervisor, and all that it has told.
struct Client {
    Client(const std::shared_ptr<base::Executor>& home,
           const std::vector<Endpoint<FakeServer>>& endpoints)
        : supervisor(
              home, endpoints, {.lanes = {{}, {Expiry::SlowCall, 3, 2}, {Expiry::Deadline}}},
              [](std::shared_ptr<FakeServer> server) {
                  server->call("Open");
                  return server;
              },
              {[this] { note("up"); }, [this](const auto& why) { note("down: " + why.cause); },
               [this](const auto& why) { note("waiting: " + why.cause); },
               [this](const auto& why) { note(why ? "busy" : "free"); }}) {
        supervisor.start();
    }

    void note(const std::string& news) {
        if (told.empty() || told.back() != news) {
            told.push_back(news);
        }
    }

    void call(Lanes lane, const std::string& method) {
        supervisor.run(
            lane, [method](FakeServer& server) { server.call(method); },
            [this, method](const Failure& failure) {
                results[method] = failure ? failure->result() : Result::Ok;
            });
    }

    std::vector<std::string> told;
    std::map<std::string, Result> results;
    Supervisor<FakeServer, FakeServer> supervisor;
};

class Supervising : public testing::Test {
protected:
    ~Supervising() override { plant->faults.resume(); }

    static Endpoint<FakeServer> endpointOf(const std::shared_ptr<Plant>& served,
                                           const std::string& program = {}) {
        return {[served] { return std::make_shared<FakeServer>(served); },
                [program] { return program; }, program};
    }

    void start() {
        client.emplace(home, std::vector{endpointOf(plant)});
        until([&] { return !client->told.empty(); });
    }

    /// With `moving`, time passes far too slowly for anything to time out by accident.
    void until(const std::function<bool()>& condition, bool moving = false) {
        const auto deadline = std::chrono::steady_clock::now() + 60s;
        while (!condition()) {
            if (std::chrono::steady_clock::now() > deadline) {
                throw std::runtime_error("the condition did not come about");
            }
            home->advance(moving ? 5ms : 0ms);
            std::this_thread::sleep_for(300us);
        }
    }

    void untilCalled(const std::string& method) {
        until([&, before = plant->calls(method)] { return plant->calls(method) > before; }, true);
    }

    /// Lets that many seconds or more pass, in each of which GetStatus arrives.
    void passAnswered(int seconds) {
        for (int i = 0; i < seconds; ++i) {
            const auto before = plant->calls("GetStatus");
            home->advance(1s);
            until([&] { return plant->calls("GetStatus") > before; }, true);
        }
    }

    void beginHungCall(Client& caller, Lanes lane, const std::string& method) {
        plant->faults.hang({method});
        caller.call(lane, method);
        until([&] { return plant->calls(method) == 1; });
    }

    base::ManualClock clock;
    std::shared_ptr<base::ManualExecutor> home = std::make_shared<base::ManualExecutor>(clock);
    std::shared_ptr<Plant> plant = std::make_shared<Plant>();
    std::optional<Client> client;
    std::optional<Client> other;
};

TEST_F(Supervising, RunsJobsAndKeepsTheLinkWhenOneIsRefused) {
    start();
    plant->faults.fail(Result::InvalidArgument, {"Refused"});
    client->call(Lanes::Slow, "Refused");
    std::optional<int> answer;
    client->supervisor.ask(
        Lanes::Slow, [](FakeServer&) { return 7; },
        [&](const Outcome<int>& outcome) { answer = outcome.value; });
    until([&] { return answer == 7; });
    EXPECT_EQ(client->results["Refused"], Result::InvalidArgument);
    EXPECT_THAT(client->told, ElementsAre("up"));
    client.reset();
    EXPECT_EQ(plant->clients, 0);
}

TEST_F(Supervising, LosesTheLinkWithADisconnectionAndFailsTheOpenJobs) {
    start();
    beginHungCall(*client, Lanes::Slow, "Browse");
    client->call(Lanes::Slow, "Later");
    plant->faults.fail(Result{0x80010108}, {"Read"});
    client->call(Lanes::Read, "Read");
    until([&] { return client->results.size() == 3; });
    client->call(Lanes::Write, "Write");
    EXPECT_THAT(client->results, testing::Each(testing::Pair(testing::_, Result{0x800706BA})));
    until([&] { return client->supervisor.isUp(); }, true);
    plant->faults.resume();
    until([&] { return plant->clients == 1; });
    EXPECT_EQ(plant->calls("Later") + plant->calls("Write"), 0U);
}

TEST_F(Supervising, TakesASilentServerForLostAfterTheTimeOut) {
    start();
    plant->faults.hang();
    untilCalled("GetStatus");
    home->advance(3s);
    EXPECT_FALSE(client->supervisor.isAnswering());
    client->call(Lanes::Slow, "Browse");  // It came later, so it is no excuse.
    home->advance(3s);
    EXPECT_TRUE(client->supervisor.isUp());
    home->advance(4200ms);
    EXPECT_THAT(client->told, ElementsAre("up", "down: the server has not answered for 10 s"));
}

TEST_F(Supervising, DoesNotBlameTheServerForItsOwnPause) {
    start();
    plant->faults.hang();
    untilCalled("GetStatus");
    clock.advance(1h);
    home->runUntilIdle();
    EXPECT_THAT(client->told, ElementsAre("up"));
}

TEST_F(Supervising, TakesAServerWithOneThreadForBusyDuringALongCall) {
    plant->faults.habits().add(sim::Habit::OneThread);
    start();
    beginHungCall(*client, Lanes::Slow, "AddItems");
    untilCalled("GetStatus");
    client->call(Lanes::Read, "Read");
    home->advance(45s);
    EXPECT_EQ(client->results["Read"], timedOut);
    plant->faults.resume();
    until([&] { return client->told.size() == 3 && client->results.contains("AddItems"); });
    EXPECT_THAT(client->told, ElementsAre("up", "busy", "free"));
    EXPECT_EQ(client->results["AddItems"], Result::Ok);
}

TEST_F(Supervising, GivesUpACallThatOutlastsItsLanesPatience) {
    start();
    beginHungCall(*client, Lanes::Read, "Read");
    plant->faults.hang();
    home->advance(29s);
    EXPECT_TRUE(client->supervisor.isUp());
    home->advance(1200ms);
    EXPECT_EQ(client->told.back(), "down: the server has not answered for 30 s");
}

TEST_F(Supervising, AllowsForALongCallOfAnotherConnectionToTheSameProgram) {
    plant->faults.habits().add(sim::Habit::OneThread);
    client.emplace(home, std::vector{endpointOf(plant, "both.exe")});
    other.emplace(home, std::vector{endpointOf(plant, "both.exe")});
    until([&] { return client->supervisor.isUp() && other->supervisor.isUp(); }, true);
    beginHungCall(*other, Lanes::Slow, "AddItems");
    home->advance(45s);
    EXPECT_THAT(client->told, ElementsAre("up", "busy"));
}

TEST_F(Supervising, RepeatsCallsThatArePutOff) {
    start();
    plant->faults.fail(retryLater, {"Browse", "GetStatus"});
    until(
        [&, before = plant->calls("GetStatus")] { return plant->calls("GetStatus") > before + 1; },
        true);
    home->advance(20s);
    client->call(Lanes::Slow, "Browse");
    until([&] { return plant->calls("Browse") > 1; });
    plant->faults.recover();
    until([&] { return client->told.size() == 3 && !client->results.empty(); });
    EXPECT_THAT(client->told, ElementsAre("up", "busy", "free"));
    EXPECT_EQ(client->results["Browse"], Result::Ok);
}

TEST_F(Supervising, NeverSendsAWriteLate) {
    start();
    plant->faults.fail(retryLater, {"First"});
    client->call(Lanes::Write, "First");
    client->call(Lanes::Write, "Second");
    until([&] { return plant->calls("First") > 0; });
    passAnswered(11);
    until([&] { return client->results.size() == 2; });
    EXPECT_THAT(client->results, testing::Each(testing::Pair(testing::_, timedOut)));
    until([&] {
        client->call(Lanes::Write, "Third");
        return client->results["Third"] == Result::Ok && plant->calls("Third") > 0;
    });
    EXPECT_EQ(plant->calls("Second"), 0U);
}

TEST_F(Supervising, KeepsLanesApartAndBoundsTheirQueues) {
    start();
    beginHungCall(*client, Lanes::Read, "Read");
    for (const auto* const method : {"Second", "Third", "Fourth"}) {
        client->call(Lanes::Read, method);
    }
    EXPECT_THAT(client->results, ElementsAre(testing::Pair("Fourth", queueFull)));
    client->call(Lanes::Write, "Write");
    until([&] { return client->results.contains("Write"); });
    EXPECT_EQ(client->results["Write"], Result::Ok);
}

TEST_F(Supervising, StaysConnectedToAServerThatLoadsAtFirstOrLater) {
    plant->state = ServerState::NoConfig;
    start();
    for (int round = 0; round < 2; ++round) {
        plant->state = ServerState::NoConfig;
        passAnswered(40);
        EXPECT_EQ(client->told.back(), "waiting: the server reports that it has no configuration");
        EXPECT_EQ(plant->calls("Open"), round);
        plant->state = ServerState::Running;
        until([&] { return client->supervisor.isUp(); }, true);
    }
    EXPECT_EQ(plant->endings, 0);
}

TEST_F(Supervising, LetsAFailedServerEndAfterAWhile) {
    plant->state = ServerState::Failed;
    start();
    passAnswered(5);
    EXPECT_THAT(client->told, ElementsAre("down: the server reports that it has failed"));
    EXPECT_EQ(plant->endings, 0);
    passAnswered(30);
    until([&] { return plant->endings == 1; });
}

TEST_F(Supervising, LeavesAServerAloneThatShutsDown) {
    start();
    plant->shutdown("maintenance");
    until([&] { return plant->clients == 0; });
    EXPECT_EQ(client->told.back(), "down: the server has shut down: maintenance");
    home->advance(2900ms);
    EXPECT_EQ(plant->calls("CreateInstance"), 1U);
    until([&] { return client->supervisor.isUp(); }, true);
}

TEST_F(Supervising, ConnectsAgainAfterAReportedLossOrARefusedSession) {
    start();
    plant->faults.fail(Result::OutOfMemory, {"Open"});
    client->supervisor.reportLost({"no keep-alive", {}});
    until([&] { return client->told.size() == 3; }, true);
    plant->faults.recover();
    until([&] { return client->supervisor.isUp(); }, true);
    EXPECT_THAT(client->told,
                ElementsAre("up", "down: no keep-alive", HasSubstr("E_OUTOFMEMORY"), "up"));
}

TEST_F(Supervising, ActivatesOneProgramInTurnAndTriesAHungActivationAfresh) {
    const auto second = std::make_shared<Plant>();
    plant->faults.hang({"CreateInstance"});
    client.emplace(home, std::vector{endpointOf(plant, "one.exe")});
    until([&] { return plant->calls("CreateInstance") == 1; });
    other.emplace(home, std::vector{endpointOf(second, "one.exe")});
    until([&] { return !other->told.empty(); }, true);
    EXPECT_THAT(client->told, ElementsAre("waiting: the server has not answered for 10 s"));
    EXPECT_EQ(second->calls("CreateInstance"), 0U);
    until([&] { return other->supervisor.isUp() && plant->calls("CreateInstance") == 2; }, true);
    plant->faults.resume();
    until([&] { return client->supervisor.isUp() && plant->clients == 1; });
}

TEST_F(Supervising, SendsOnlySoManyThreadsAfterAHungServer) {
    plant->faults.hang();
    client.emplace(home, std::vector{endpointOf(plant)});
    for (unsigned stuck = 1; stuck <= 8; ++stuck) {
        until([&] { return plant->calls("CreateInstance") == stuck; }, true);
        home->advance(30s);
    }
    home->advance(10min);
    EXPECT_EQ(client->told.back(), "down: the server still hangs in earlier calls");
    plant->faults.resume();
    until([&] { return client->supervisor.isUp(); }, true);
}

TEST_F(Supervising, GoesRoundItsEndpoints) {
    const auto partner = std::make_shared<Plant>();
    plant->state = ServerState::Suspended;
    client.emplace(home, std::vector{endpointOf(plant, "first"), endpointOf(partner, "second")});
    until([&] { return client->supervisor.isUp(); }, true);
    EXPECT_EQ(client->supervisor.url(), "second");
    plant->state = ServerState::Running;
    partner->faults.fail(Result::ServerUnavailable);
    until([&] { return client->supervisor.isUp() && client->supervisor.url() == "first"; }, true);
}

}  // namespace
}  // namespace opcbridge::classic
