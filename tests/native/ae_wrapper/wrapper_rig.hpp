#pragma once

#include <gmock/gmock.h>

#include <list>
#include <thread>

#include "base/log.hpp"
#include "bridges/ae_wrapper/wrapper.hpp"
#include "sim/ae_plant.hpp"

namespace opcbridge::ae_wrapper {

using namespace std::chrono_literals;
using sim::Habit;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::UnorderedElementsAre;
using Names = std::vector<std::string>;

constexpr const char* lic101 = "Plant.Boilers.Boiler1.LIC101";
constexpr const char* li301 = "Plant.Tanks.LI301";
constexpr const char* k401 = "Utilities.K401";

template <typename Value>
Value fieldOf(const ua::EventPtr& event, ua::Field field) {
    return ua::toVariant(event->field(field, {})).as<Value>().value_or(Value{});
}

inline std::string idOf(const ua::EventPtr& event) {
    return fieldOf<ua::ByteString>(event, ua::Field::EventId).bytes;
}

/// The condition's name, or else the message.
inline Names namesOf(const std::vector<ua::EventPtr>& events) {
    Names names;
    for (const auto& event : events) {
        const auto name = fieldOf<std::string>(event, ua::Field::ConditionName);
        names.push_back(name.empty() ? fieldOf<ua::LocalizedText>(event, ua::Field::Message).text
                                     : name);
    }
    return names;
}

/// A MonitoredItem.
struct Client final : ua::EventListener {
    void onEvents(std::span<const ua::EventPtr> received, stream::Origin /*origin*/) override {
        std::copy_if(received.begin(), received.end(), std::back_inserter(events),
                     [](const auto& event) { return !event->type().isA(UA_NS0ID_AUDITEVENTTYPE); });
    }
    void onRefreshRequired(const ua::EventPtr& /*event*/) override { ++refreshesRequired; }

    ua::NodeId node;
    std::vector<ua::EventPtr> events;
    int refreshesRequired = 0;
    bool isReady = false;
};

/// The wrapper on a clock that only the test moves, with the simulated plant in process. Calls run
/// on real threads, so no time-out is near unless a test sets one.
class WrapperRig {
public:
    explicit WrapperRig(sim::AePlantOptions plantOptions = {}) {
        log::setLevel(log::Level::Error);
        replacePlant(std::move(plantOptions));
    }

    ~WrapperRig() {
        plant->faults().resume();
        wrapper.reset();
    }

    WrapperRig(const WrapperRig&) = delete;
    WrapperRig& operator=(const WrapperRig&) = delete;

    /// The next connection goes to the new plant. Its keep-alives would follow the real clock.
    void replacePlant(sim::AePlantOptions plantOptions = {}, std::optional<Habit> habit = {}) {
        plant = std::make_shared<sim::AePlant>(std::move(plantOptions));
        plant->faults().fail(classic::Result::NotImplemented, {"SetKeepAlive"});
        if (habit) {
            plant->faults().habits().add(*habit, 1'000'000);
        }
        const std::lock_guard lock(latest_->mutex);
        latest_->plant = plant;
    }

    void add(Habit habit, std::uint32_t amount = 0) { plant->faults().habits().add(habit, amount); }

    void connect() {
        const auto toLatest = [latest = latest_] {
            const std::lock_guard lock(latest->mutex);
            return ae::connect(latest->plant);
        };
        wrapper.emplace(host, options, std::vector<classic::Endpoint<ae::Server>>{{toLatest}},
                        health);
        until([&] { return health->snapshot().connects > 0; });
    }

    /// Connects, and returns a client of the Server object that has refreshed once.
    Client& start() {
        connect();
        Client& client = monitor("");
        refresh(client);
        return client;
    }

    /// The Server object for an empty name.
    ua::NodeId node(std::string_view name) {
        return name.empty() ? ua::NodeId(2253)
                            : ua::NodeId(host.nodes().reserve("urn:plant"), name);
    }

    Client& monitor(std::string_view name) {
        Client& client = clients_.emplace_back();
        client.node = node(name);
        host.events().listen(client.node, client, ua::Demand::Active,
                             [&client] { client.isReady = true; });
        until([&] { return client.isReady; });
        return client;
    }

    /// Each round moves the clock by `step`, if only time can bring the condition about.
    template <typename Condition>
    void until(Condition condition, base::Millis step = {}) {
        const auto deadline = std::chrono::steady_clock::now() + 60s;
        for (executor->runUntilIdle(); !condition(); executor->advance(step)) {
            if (std::chrono::steady_clock::now() > deadline) {
                throw std::runtime_error("the awaited condition never held");
            }
            std::this_thread::sleep_for(200us);
        }
    }

    std::shared_ptr<std::optional<std::vector<ua::EventPtr>>> askForRefresh(const Client& client) {
        auto result = std::make_shared<std::optional<std::vector<ua::EventPtr>>>();
        auto events = std::make_shared<std::vector<ua::EventPtr>>();
        host.events().refresh(
            client.node,
            [events](const auto& part) { events->insert(events->end(), part.begin(), part.end()); },
            [events, result] { *result = *events; });
        return result;
    }

    std::vector<ua::EventPtr> refresh(const Client& client, base::Millis step = {}) {
        const auto result = askForRefresh(client);
        until([&] { return result->has_value(); }, step);
        return **result;
    }

    /// All that has come, and before which nothing more can come.
    std::vector<ua::EventPtr> take(Client& client, const std::string& source = lic101) {
        plant->emit(
            {.category = sim::category::systemMessage, .source = source, .message = "Fence"});
        until([&] {
            return !client.events.empty() && namesOf({client.events.back()})[0] == "Fence";
        });
        auto events = std::exchange(client.events, {});
        std::erase_if(events, [](const auto& each) { return namesOf({each})[0] == "Fence"; });
        return events;
    }

    std::string acknowledge(const ua::EventPtr& event) {
        std::optional<ua::Status> status;
        host.call({{ua::ConditionMethod::Acknowledge,
                    fieldOf<ua::NodeId>(event, ua::Field::ConditionId), idOf(event)}},
                  {.role = ua::Role::Operator}, [&](const auto& results) { status = results[0]; });
        until([&] { return status.has_value(); });
        return ua::statusName(*status);
    }

    ua::References browse(std::string_view name) {
        std::optional<ua::References> found;
        host.nodes().browse({node(name)}, [&](auto results) { found = std::move(results[0]); });
        until([&] { return found.has_value(); });
        return *found;
    }

    Names targets(std::string_view name, std::uint32_t referenceType) {
        Names names;
        for (const auto& reference : browse(name).references) {
            if (reference.isForward && reference.type == referenceType) {
                names.emplace_back(reference.target.text());
            }
        }
        return names;
    }

    void awaitTree() {
        until([&] { return ua::isBad(browse("Area:No such area").status); });
    }

    /// Kills the server, and waits until the wrapper knows.
    void loseServer() {
        plant->faults().fail(classic::Result::ServerUnavailable);
        until([&] { return health->snapshot().state == base::LinkState::Faulted; }, 50ms);
    }

    std::uint64_t calls(const char* method) { return plant->faults().calls()[method]; }

    // Static, as a thread that the wrapper has left behind may still read it.
    static inline base::ManualClock clock;
    Options options{.name = "Plant", .namespaceUri = "urn:plant", .timeout = 1h, .auditInterval{}};
    std::shared_ptr<base::ManualExecutor> executor = std::make_shared<base::ManualExecutor>(clock);
    std::shared_ptr<sim::AePlant> plant;
    std::shared_ptr<base::Health> health =
        std::make_shared<base::Health>("ae_wrapper", "Plant", "");
    ua::Host host{executor};
    std::optional<Wrapper> wrapper;

private:
    struct Latest {
        std::mutex mutex;
        std::shared_ptr<sim::AePlant> plant;
    };

    std::shared_ptr<Latest> latest_ = std::make_shared<Latest>();
    std::list<Client> clients_;
};

struct WrapperTest : testing::Test, WrapperRig {};

}  // namespace opcbridge::ae_wrapper
