#include <nlohmann/json.hpp>

#include "base/thread.hpp"
#include "com/server/ae_server.hpp"
#include "sim/ae_activity.hpp"
#include "sim/program/ae_json.hpp"

namespace opcbridge::sim {
namespace {

namespace ae = classic::ae;

AePlantOptions plantOptions(const Options& options) {
    AePlantOptions plant;
    plant.subscribers.queueCapacity = numberOption(options, "--queue", 100'000);
    plant.standingAlarm = !options.contains("--no-standing-alarm");
    plant.filters &= options.contains("--no-area-filter") ? ~ae::filter_by::area : ~0U;
    plant.filters &= options.contains("--no-source-filter") ? ~ae::filter_by::source : ~0U;
    if (options.contains("--delimiter")) {
        plant.delimiter = options.at("--delimiter");
    }
    if (plant.subscribers.queueCapacity == 0) {
        throw std::invalid_argument("--queue must be at least 1");
    }
    return plant;
}

class AeSimulation final : public Simulation {
public:
    explicit AeSimulation(const Options& options)
        : plant_(std::make_shared<AePlant>(plantOptions(options))),
          version_(options.contains("--ae-1.0") ? com::AeVersion::V100 : com::AeVersion::V110) {
        if (options.contains("--no-optional-methods")) {
            plant_->faults().fail(
                classic::Result::NotImplemented,
                {"QueryConditionNames", "QuerySubConditionNames", "QuerySourceConditions",
                 "TranslateToItemIDs", "GetConditionState", "EnableCondition", "DisableCondition",
                 "GetEnableState", "CreateAreaBrowser"});
        }
    }

    com::ObjectFactory factory() override {
        return com::aeServerFactory([plant = plant_] { return ae::connect(plant); }, version_);
    }

    void play(std::uint64_t step) override { playActivity(*plant_, step); }
    [[nodiscard]] base::Millis period() const override { return activityPeriod; }
    Faults& faults() override { return plant_->faults(); }

    Commands commands() override {
        auto& plant = *plant_;
        Commands commands{
            {"raise", [&](const Json& request) { return toJson(plant.raise(toChange(request))); }},
            {"clear", [&](const Json& request) { return toJson(plant.clear(toChange(request))); }},
            {"update",
             [&](const Json& request) { return toJson(plant.update(toChange(request))); }},
            {"retained",
             [&](const Json&) {
                 auto list = Json::array();
                 for (const auto& event : plant.retained()) {
                     list.push_back(toJson(std::optional(event)));
                 }
                 return list;
             }},
            {"acks", [&](const Json&) { return toJson(plant.acks()); }},
            {"subscriptions",
             [&](const Json&) { return toJson(plant.subscribers().subscriptions()); }},
            {"flooded", [this](const Json&) { return floodProgress(); }},
        };
        addAction(commands, "emit", [&](const Json& request) {
            plant.emit(toEvent(request), toAttributes(request));
        });
        addAction(commands, "raiseMany",
                  [&](const Json& request) { plant.raiseMany(request.at("count")); });
        addAction(commands, "addCategory", [&](const Json& request) {
            plant.addCategory(request.at("id"), toCategory(request));
        });
        addAction(commands, "addCondition", [&](const Json& request) {
            plant.addCondition(request.at("name"), toCondition(request));
        });
        addAction(commands, "addSource", [&](const Json& request) {
            plant.addSource({request.at("areas"), request.at("name"),
                             request.value("conditions", std::vector<std::string>{})});
        });
        addAction(commands, "answerAcks", [&](const Json& request) {
            plant.answerAcksWith(request.value("result", classic::Result::Ok));
        });
        addAction(commands, "setState",
                  [&](const Json& request) { plant.setState(request.at("state")); });
        addAction(commands, "shutdown", [&](const Json& request) {
            plant.subscribers().requestShutdown(request.value("reason", ""));
        });
        addAction(commands, "flood", [this](const Json& request) { startFlood(request); });
        addAction(commands, "stopFlood", [this](const Json&) { stopFlood(); });
        return commands;
    }

private:
    void stopFlood() {
        flooding_ = false;
        if (flood_.isJoinable()) {
            flood_.join();
        }
    }

    void startFlood(const Json& request) {
        const std::uint64_t count = request.at("count");
        const std::uint64_t first = request.value("first", 1ULL);
        const std::uint64_t rate = request.value("rate", 0ULL);
        const std::size_t sources = std::max(request.value("sources", 100U), 1U);
        stopFlood();
        sent_ = 0;
        flooding_ = true;
        flood_ = base::Thread([=, this] {
            const auto start = base::systemClock().instant();
            while (flooding_ && sent_ < count) {
                const auto batch = std::min(count - sent_, allowance(rate, start));
                if (batch == 0) {
                    Sleep(rate == 0 ? 25 : 2);
                } else {
                    plant_->flood(first + sent_, static_cast<std::size_t>(batch), sources);
                    sent_ += batch;
                }
            }
            flooding_ = false;
        });
    }

    /// How many may go now: by the clock or, without a rate, by the slowest client's queue.
    std::uint64_t allowance(std::uint64_t rate, base::Instant start) {
        constexpr std::uint64_t largestBatch = 1'000;
        if (rate == 0) {
            auto& subscribers = plant_->subscribers();
            const auto most = std::min<std::size_t>(subscribers.settings().queueCapacity, 6'000);
            return std::min<std::uint64_t>(most - std::min(most, subscribers.longestQueue()),
                                           largestBatch);
        }
        const auto elapsed =
            std::chrono::duration_cast<base::Millis>(base::systemClock().instant() - start);
        return std::min(rate * elapsed.count() / 1'000 - sent_, largestBatch);
    }

    Json floodProgress() {
        const bool running = flooding_;
        return {{"running", running}, {"sent", sent_.load()}};
    }

    std::shared_ptr<AePlant> plant_;
    com::AeVersion version_;
    base::Thread flood_;
    std::atomic<bool> flooding_{false};
    std::atomic<std::uint64_t> sent_{0};
};

const bool aeRegistered = addSimulation(
    {classic::Protocol::AlarmsAndEvents,
     "--ae",
     "OpcBridge.Sim.AE",
     "opcbridge simulated plant, Alarms & Events",
     {{"--delimiter TEXT", "between the parts of qualified A&E names, in place of a dot"},
      {"--no-standing-alarm", "start without any alarm"},
      {"--no-area-filter", "ignore the areas of a filter"},
      {"--no-source-filter", "ignore the sources of a filter"},
      {"--no-optional-methods", "answer E_NOTIMPL wherever A&E allows it, but for AckCondition"},
      {"--ae-1.0", "lack IOPCEventServer2 and IOPCEventSubscriptionMgt2"},
      {"--queue N", "events that may wait for each subscription (100000)"}},
     [](const Options& options) { return std::make_unique<AeSimulation>(options); }});

}  // namespace
}  // namespace opcbridge::sim
