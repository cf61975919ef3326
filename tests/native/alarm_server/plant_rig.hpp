#pragma once

#include <gmock/gmock.h>

#include <random>

#include "alarms/lists/csv.hpp"
#include "base/log.hpp"
#include "bridges/alarm_server/alarm_server.hpp"

namespace opcbridge::alarm_server {

using namespace std::chrono_literals;
using Method = ua::ConditionMethod;
using ua::Field;

template <typename Value>
Value fieldOf(const ua::EventPtr& event, Field field) {
    return ua::toVariant(event->field(field, {})).as<Value>().value();
}

class ScriptedSource final : public TagSource {
public:
    struct Write {
        std::string tag;
        std::string value;
        std::function<void(ua::Status)> done;
    };

    void start(std::span<const std::string_view> ids, std::shared_ptr<TagFeed> given) override {
        tags.assign(ids.begin(), ids.end());
        feed = std::move(given);
    }

    void write(const std::string& tag, const alarms::Literal& value,
               std::function<void(ua::Status)> done) override {
        writes.push_back({tag, value.text, std::move(done)});
    }

    void stop() override {}

    void send(std::string_view tag, ua::DataValue value) {
        const auto index = std::find(tags.begin(), tags.end(), tag) - tags.begin();
        feed->push({{static_cast<std::uint32_t>(index), std::move(value)}});
    }

    std::vector<std::string> tags;
    std::shared_ptr<TagFeed> feed;
    std::vector<Write> writes;
};

/// The conditions' events, without those of the audit.
class Recorder final : public ua::EventListener {
public:
    void onEvents(std::span<const ua::EventPtr> received, stream::Origin /*origin*/) override {
        std::copy_if(received.begin(), received.end(), std::back_inserter(events),
                     [](const auto& event) { return event->type().isA(UA_NS0ID_CONDITIONTYPE); });
    }

    void onRefreshRequired(const ua::EventPtr& /*event*/) override {}

    std::vector<ua::EventPtr> events;
};

/// An alarm server on a host and a disk that run only when told to.
class PlantRig {
public:
    explicit PlantRig(std::string csv) : csv_(std::move(csv)) {
        log::setLevel(log::Level::Error);
        std::filesystem::create_directory(folder_);
        database = std::make_shared<store::Database>(folder_ / "state.db");
        restart();
    }

    ~PlantRig() {
        server.reset();
        database.reset();
        std::filesystem::remove_all(folder_);
    }

    /// As after a kill: what the disk has not yet written is gone.
    void restart(const std::string& newCsv = {}) {
        csv_ = newCsv.empty() ? csv_ : newCsv;
        server.reset();
        seen.events.clear();
        host.reset();
        executor = std::make_shared<base::ManualExecutor>(clock);
        disk.emplace(clock);
        host.emplace(executor);
        alarms::AlarmList alarmList({{"plc"}});
        EXPECT_THAT(alarms::readCsv(csv_, "rig", alarmList), testing::IsEmpty());
        health = std::make_shared<base::Health>("upstream", "plc", "opc.tcp://plc", clock);
        std::vector<UpstreamSettings> upstreams;
        upstreams.push_back({health, std::make_unique<ScriptedSource>()});
        source = static_cast<ScriptedSource*>(upstreams[0].source.get());
        const auto definitions = std::move(alarmList).take();
        server.emplace(*host, definitions, std::move(upstreams),
                       loadStates(*database, definitions, clock.now()), database, *disk);
        server->start();
        host->events().listen(ua::NodeId(UA_NS0ID_SERVER), seen, ua::Demand::Active);
    }

    void set(std::string_view tag, double value, ua::Status status = 0) {
        source->send(tag, {ua::Variant(value), status});
        executor->runUntilIdle();
    }

    void link(LinkChange::Kind kind) {
        source->feed->push(LinkChange{kind, {"the cable is cut"}});
        executor->runUntilIdle();
    }

    void runAll() {
        for (int round = 0; round < 3; ++round) {
            disk->runUntilIdle();
            executor->runUntilIdle();
        }
    }

    void wait(base::Ticks duration) {
        executor->advance(duration);
        runAll();
    }

    /// The result is filled in when it comes.
    std::shared_ptr<std::optional<std::string>> begin(ua::ConditionCall call) {
        auto result = std::make_shared<std::optional<std::string>>();
        host->call({std::move(call)}, {"shift-lead", ua::Role::Operator},
                   [result](const auto& statuses) { *result = ua::statusName(statuses.at(0)); });
        return result;
    }

    std::string call(ua::ConditionCall call) {
        const auto result = begin(std::move(call));
        runAll();
        return result->value();
    }

    static ua::ConditionCall about(const ua::EventPtr& event, Method method = Method::Acknowledge) {
        return {method, fieldOf<ua::NodeId>(event, Field::ConditionId),
                fieldOf<ua::ByteString>(event, Field::EventId).bytes};
    }

    std::vector<ua::EventPtr> refresh(const ua::NodeId& notifier = ua::NodeId(UA_NS0ID_SERVER)) {
        std::vector<ua::EventPtr> all;
        host->events().refresh(
            notifier, [&](const auto& part) { all.insert(all.end(), part.begin(), part.end()); },
            {});
        return all;
    }

    ua::NodeId node(std::string_view path) {
        return {host->nodes().reserve("urn:opcbridge:alarms"), path};
    }

    ua::DataValue read(std::string_view path) {
        ua::DataValue value;
        host->nodes().read({node(path)}, {}, {}, [&](const auto& values) { value = values.at(0); });
        return value;
    }

    [[nodiscard]] ua::EventPtr latest() const { return seen.events.at(seen.events.size() - 1); }

    base::ManualClock clock;
    std::shared_ptr<store::Database> database;
    std::shared_ptr<base::ManualExecutor> executor;
    std::optional<base::ManualExecutor> disk;
    std::optional<ua::Host> host;
    std::shared_ptr<base::Health> health;
    std::optional<AlarmServer> server;
    ScriptedSource* source = nullptr;
    Recorder seen;

private:
    std::string csv_;
    std::filesystem::path folder_ = std::filesystem::temp_directory_path() /
                                    ("opcbridge-alarms-" + std::to_string(std::random_device{}()));
};

inline std::string messageIn(const ua::EventPtr& event) {
    return fieldOf<ua::LocalizedText>(event, Field::Message).text;
}

}  // namespace opcbridge::alarm_server
