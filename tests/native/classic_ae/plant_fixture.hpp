#pragma once

#include <gmock/gmock.h>

#include "sim/ae_plant.hpp"

namespace opcbridge::classic::ae {

/// The result with which `call` fails, or Ok.
inline Result failureOf(const std::function<void()>& call) {
    try {
        call();
        return Result::Ok;
    } catch (const Error& error) {
        return error.result();
    }
}

using Texts = std::vector<std::string>;

/// One subscription to a plant without alarms, whose callbacks run when the test says so.
class PlantTest : public testing::Test {
protected:
    static constexpr const char* tank = "Plant.Tanks.LI301";
    static constexpr const char* pump = "Plant.Boilers.Boiler1.P103";
    static constexpr const char* compressor = "Utilities.K401";

    PlantTest() { listen(); }

    ~PlantTest() override {
        subscription.reset();
        sender.runUntilIdle();
    }

    void listen() {
        subscription->setSink([this](Notification next) { callbacks.push_back(std::move(next)); });
    }

    void say(const std::string& message, std::uint32_t severity = 100) {
        plant->emit({.category = 1, .source = tank, .message = message, .severity = severity});
    }

    /// The callbacks since the last look.
    std::vector<Notification> heard() {
        sender.runUntilIdle();
        return std::exchange(callbacks, {});
    }

    std::vector<Event> events() {
        std::vector<Event> all;
        for (const auto& callback : heard()) {
            all.insert(all.end(), callback.events.begin(), callback.events.end());
        }
        return all;
    }

    /// Each callback as its messages, after "R " for a refresh and "L " for the last of one.
    Texts transcript() {
        Texts lines;
        for (const auto& callback : heard()) {
            Texts messages;
            for (const auto& event : callback.events) {
                messages.push_back(event.message);
            }
            lines.push_back(std::string(callback.refresh ? "R " : "") +
                            (callback.lastRefresh ? "L " : "") + base::join(messages, ","));
        }
        return lines;
    }

    void raise(const std::string& source, const std::string& message) {
        plant->raise({.source = source, .condition = "TRIP", .message = message});
    }

    base::ManualClock clock;
    base::ManualExecutor sender{clock};
    std::shared_ptr<base::Health> health = std::make_shared<base::Health>("test", "plant", "");
    std::shared_ptr<sim::AePlant> plant = std::make_shared<sim::AePlant>(
        sim::AePlantOptions{.subscribers = {health, 10, &clock, &sender}, .standingAlarm = false});
    std::shared_ptr<Server> server = connect(plant);
    std::shared_ptr<Subscription> subscription = server->createSubscription({});
    std::vector<Notification> callbacks;
};

}  // namespace opcbridge::classic::ae
