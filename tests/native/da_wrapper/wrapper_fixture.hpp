#pragma once

#include <gmock/gmock.h>

#include <thread>

#include "base/log.hpp"
#include "bridges/da_wrapper/da_wrapper.hpp"
#include "classic/da/connection.hpp"
#include "quirky_server.hpp"
#include "sim/da_plant.hpp"

namespace opcbridge::da_wrapper {

using base::Millis;

inline const std::string level = "Plant.Tanks.LI301.PV";
inline const std::string setpoint = "Plant.Boilers.Boiler1.LIC101.SP";

struct Recorder final : ua::ValueSink {
    void onValue(ua::DataValue value) override { values.push_back(std::move(value)); }
    [[nodiscard]] bool shows(double number) const {
        return !values.empty() && values.back().value.toNumber() == number;
    }
    [[nodiscard]] bool hasStatus(ua::Status status) const {
        return !values.empty() && values.back().status == status;
    }

    std::vector<ua::DataValue> values;
};

/// The wrapper on a clock that only the test moves, with the simulated plant in process.
class WrapperTest : public testing::Test {
protected:
    WrapperTest() { log::setLevel(log::Level::Error); }
    ~WrapperTest() override { plant->faults().resume(); }

    std::vector<classic::Endpoint<da::Server>> endpoints() {
        return {{[served = plant, latest = connection, quirks = quirks] {
            auto made = std::make_shared<da::Connection>(served);
            *latest = made;
            return std::make_shared<QuirkyServer>(made, quirks);
        }}};
    }

    void start(Settings settings = {.name = "Tags", .writable = true}) {
        wrapper.emplace(host, std::move(settings), endpoints(), health);
        until([&] { return health->snapshot().state != base::LinkState::Connecting; });
    }

    /// Each round moves the clock by `step`, if only time can bring the condition about.
    void until(const std::function<bool()>& condition, Millis step = {}) {
        const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds{60};
        while (!condition()) {
            if (std::chrono::steady_clock::now() > deadline) {
                throw std::runtime_error("the condition did not come about");
            }
            executor->advance(step);
            std::this_thread::sleep_for(std::chrono::microseconds{300});
        }
    }

    /// Moves the clock by a second or more, and lets the server keep up.
    void passSecond() {
        const std::uint64_t before = callsOf("GetStatus");
        executor->advance(Millis{1'000});
        until([&] { return callsOf("GetStatus") > before; }, Millis{10});
    }

    template <typename Result>
    Result await(const std::function<void(ua::Reply<std::vector<Result>>)>& ask, Millis step = {}) {
        std::vector<Result> results;
        ask([&results](std::vector<Result> given) { results = std::move(given); });
        until([&] { return !results.empty(); }, step);
        return results[0];
    }

    ua::NodeId item(const std::string& id) { return wrapper->ids().of({Address::Kind::Item, id}); }

    ua::WatchResult watch(const std::string& id, Recorder& sink, int ms = 0) {
        return await<ua::WatchResult>([&](auto reply) {
            wrapper->watch({{item(id), Millis{ms}, &sink}}, reply);
        });
    }

    ua::DataValue read(const std::string& id, Millis step = {}) {
        return await<ua::DataValue>([&](auto reply) { wrapper->read({item(id)}, {}, {}, reply); },
                                    step);
    }

    ua::Status write(const std::string& id, const ua::Variant& value, Millis step = {}) {
        return await<ua::Status>(
            [&](auto reply) {
                wrapper->write({{item(id), {value}}}, {}, reply);
            },
            step);
    }

    std::uint64_t callsOf(const std::string& method) { return plant->faults().calls()[method]; }

    ua::NodeInfo describe(const ua::NodeId& node) {
        return await<ua::NodeInfo>([&](auto reply) { wrapper->describe({node}, reply); });
    }

    ua::References browse(const std::string& branch) {
        return await<ua::References>([&](auto reply) {
            wrapper->browse({wrapper->ids().of({Address::Kind::Branch, branch})}, reply);
        });
    }

    /// Until the plant has exactly these numbers of items, by rate.
    void untilGroupsAre(const std::map<std::uint32_t, std::size_t>& expected) {
        until([&] {
            std::map<std::uint32_t, std::size_t> found;
            for (const auto& feed : plant->feeds()) {
                found[feed.updateRate] += feed.items;
            }
            return found == expected;
        });
    }

    base::ManualClock clock;
    std::shared_ptr<base::ManualExecutor> executor = std::make_shared<base::ManualExecutor>(clock);
    ua::Host host{executor};
    std::shared_ptr<sim::DaPlant> plant =
        std::make_shared<sim::DaPlant>(da::startDetachableThread());
    std::shared_ptr<std::atomic<std::weak_ptr<da::Connection>>> connection =
        std::make_shared<std::atomic<std::weak_ptr<da::Connection>>>();
    std::shared_ptr<Quirks> quirks = std::make_shared<Quirks>();
    std::shared_ptr<base::Health> health = std::make_shared<base::Health>("da_wrapper", "Tags", "");
    std::optional<DaWrapper> wrapper;
    Recorder first;
    Recorder second;
};

}  // namespace opcbridge::da_wrapper
