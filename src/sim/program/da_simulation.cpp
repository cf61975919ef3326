#include <nlohmann/json.hpp>

#include "base/thread.hpp"
#include "com/server/da/da_server.hpp"
#include "sim/da_plant.hpp"
#include "sim/program/simulation.hpp"

namespace opcbridge::sim {
namespace {

namespace da = classic::da;

com::DaVersions versionsOf(const Options& options) {
    if (options.contains("--da-2.05a") && options.contains("--da-3.0")) {
        throw std::invalid_argument("--da-2.05a and --da-3.0 exclude each other");
    }
    return options.contains("--da-2.05a") ? com::DaVersions::Only205a
           : options.contains("--da-3.0") ? com::DaVersions::Only30
                                          : com::DaVersions::Both;
}

da::Vqt toVqt(const Json& request) {
    da::Vqt vqt{toValue(request.value("value", Json()))};
    if (request.contains("quality")) {
        vqt.quality = request.at("quality").get<classic::Quality>();
    }
    if (request.contains("time")) {
        vqt.time = base::parseIso8601(request.at("time").get<std::string>());
        if (!vqt.time) {
            throw std::invalid_argument("the time must follow ISO 8601");
        }
    }
    return vqt;
}

class DaSimulation final : public Simulation {
public:
    explicit DaSimulation(const Options& options)
        : plant_(std::make_shared<DaPlant>(
              da::startDetachableThread(),
              DaPlantOptions{options.contains("--flat"),
                             numberOption(options, "--max-items", UINT32_MAX)})),
          versions_(versionsOf(options)) {
        plant_->addBulk(numberOption(options, "--bulk", 0));
    }

    com::ObjectFactory factory() override {
        return com::daServerFactory(
            [this] {
                auto connection = std::make_shared<da::Connection>(plant_);
                const std::lock_guard lock(mutex_);
                std::erase_if(connections_, [](const auto& weak) { return weak.expired(); });
                connections_.push_back(connection);
                return connection;
            },
            versions_);
    }

    void play(std::uint64_t step) override {
        for (const auto& [id, value] : tagActivity(step)) {
            plant_->set(id, {value});
        }
    }
    [[nodiscard]] base::Millis period() const override { return base::Millis{500}; }
    Faults& faults() override { return plant_->faults(); }

    Commands commands() override {
        Commands commands{
            {"groups", [this](const Json&) { return groups(); }},
            {"lastMaxAge", [this](const Json&) { return Json(plant_->lastMaxAge()); }}};
        addAction(commands, "set",
                  [this](const Json& request) { plant_->set(request.at("id"), toVqt(request)); });
        addAction(commands, "addTag", [this](const Json& request) {
            Tag tag = plainTag(request.at("path"), toValue(request.at("value")));
            tag.id = request.value("id", "");
            plant_->add(std::move(tag));
        });
        addAction(commands, "setState",
                  [this](const Json& request) { plant_->setState(request.at("state")); });
        addAction(commands, "shutdown",
                  [this](const Json& request) { requestShutdown(request.value("reason", "")); });
        addAction(commands, "flood", [this](const Json& request) { flood(request.at("rate")); });
        addAction(commands, "toggle",
                  [this](const Json& request) { plant_->flood(request.at("count"), true); });
        return commands;
    }

private:
    Json groups() {
        auto list = Json::array();
        for (const FeedSnapshot& feed : plant_->feeds()) {
            list.push_back({{"rate", feed.updateRate}, {"items", feed.items}});
        }
        return list;
    }

    void requestShutdown(const std::string& reason) {
        const std::lock_guard lock(mutex_);
        for (const auto& weak : connections_) {
            if (const auto connection = weak.lock()) {
                connection->requestShutdown(reason);
            }
        }
    }

    /// Changes that many bulk tags a second until it is told another rate; 0 stops it.
    void flood(std::uint64_t rate) {
        flooding_ = false;
        if (flood_.isJoinable()) {
            flood_.join();
        }
        flooding_ = rate != 0;
        flood_ = base::Thread([this, rate] {
            const auto start = base::systemClock().instant();
            for (std::uint64_t sent = 0; flooding_; Sleep(10)) {
                const auto elapsed =
                    std::chrono::duration_cast<base::Millis>(base::systemClock().instant() - start);
                const std::uint64_t due = rate * elapsed.count() / 1'000;
                plant_->flood(static_cast<std::size_t>(std::min(due - sent, rate)));
                sent = due;
            }
        });
    }

    std::shared_ptr<DaPlant> plant_;
    com::DaVersions versions_;
    std::mutex mutex_;
    std::vector<std::weak_ptr<da::Connection>> connections_;
    base::Thread flood_;
    std::atomic<bool> flooding_{false};
};

const bool daRegistered =
    addSimulation({classic::Protocol::DataAccess,
                   "--da",
                   "OpcBridge.Sim.DA",
                   "opcbridge simulated plant, Data Access",
                   {{"--da-2.05a", "offer the interfaces of DA 2.05a alone"},
                    {"--da-3.0", "offer the interfaces of DA 3.0 alone"},
                    {"--flat", "have no branches"},
                    {"--bulk N", "add N tags: Bulk.Tag0, Bulk.Tag1 ..."},
                    {"--max-items N", "refuse items beyond N in all groups together"}},
                   [](const Options& options) { return std::make_unique<DaSimulation>(options); }});

}  // namespace
}  // namespace opcbridge::sim
