#pragma once

#include <gtest/gtest.h>

#include "tests/native/scripted_ua/server.hpp"
#include "ua/client/subscription.hpp"

namespace opcbridge::ua::test {

using namespace std::chrono_literals;
using scripted::Reaction;

inline NodeId tag(std::size_t number) {
    return {2, "Plant.Line.Machine.Tag" + std::to_string(number)};
}

/// A subscription, and all that it has been told.
struct Watcher {
    explicit Watcher(Client& client, double intervalMs = 100)
        : subscription(client, {intervalMs},
                       {.values = [this](const auto& changes) { onValues(changes); },
                        .events = [this](const auto& received) { onEvents(received); },
                        .outcomes = [this](const auto& news) { onOutcomes(news); },
                        .flow = [this](Flow flow) { flows.push_back(flow); }}) {}

    /// Each tag's handle is its number.
    void watchTags(std::size_t first, std::size_t count, std::uint32_t queueSize = 1) {
        std::vector<ItemRequest> items;
        for (std::size_t i = first; i < first + count; ++i) {
            items.push_back(
                {.handle = static_cast<ItemHandle>(i), .node = tag(i), .queueSize = queueSize});
        }
        subscription.monitor(std::move(items));
    }

    void watchEvents() {
        subscription.monitor({{.handle = UINT32_MAX,
                               .node = NodeId(UA_NS0ID_SERVER),
                               .events = std::make_shared<std::vector<SelectedField>>(
                                   1, SelectedField::standard(UA_NS0ID_BASEEVENTTYPE, "Number"))}});
    }

    [[nodiscard]] bool isFlowing() const {
        return !flows.empty() && flows.back() != Flow::Interrupted;
    }

    [[nodiscard]] std::size_t starts() const {
        return std::count(flows.begin(), flows.end(), Flow::Started);
    }

    void onValues(const std::vector<ValueChange>& changes) {
        for (const auto& change : changes) {
            values[change.handle] = change.value.value.as<int>().value_or(-1);
        }
    }

    void onEvents(const std::vector<ReceivedEvent>& received) {
        for (const auto& event : received) {
            events.push_back(event.fields.at(0).as<int>().value_or(-1));
        }
    }

    void onOutcomes(const std::vector<ItemOutcome>& news) {
        for (const auto& outcome : news) {
            outcomes[outcome.handle] = outcome.status;
        }
    }

    std::map<ItemHandle, int> values;
    std::map<ItemHandle, Status> outcomes;
    std::vector<int> events;
    std::vector<Flow> flows;
    ClientSubscription subscription;
};

/// A scripted server with numbered tags and events, and a client of it.
struct Rig {
    /// Each tag starts with its number as its value.
    void addTags(std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) {
            server.nodes.addVariable(NodeId(2, "Plant"), UA_NS0ID_HASCOMPONENT, tag(i),
                                     "Tag" + std::to_string(i), Variant(static_cast<int>(i)));
        }
    }

    Client& connect(const std::function<void(ClientOptions&)>& adjust = {}) {
        ClientOptions options = server.clientOptions();
        options.health = health;
        if (adjust) {
            adjust(options);
        }
        client.emplace(std::move(options));
        client->start();
        client->awaitFirstAttempt();
        return *client;
    }

    /// They are numbered from 1.
    void emit(int count = 1) {
        while (count-- > 0) {
            server.emit({.fields = {{"Number", Variant(++emitted)}}});
        }
    }

    [[nodiscard]] std::vector<int> allEvents() const {
        std::vector<int> numbers;
        for (int number = 1; number <= emitted; ++number) {
            numbers.push_back(number);
        }
        return numbers;
    }

    [[nodiscard]] std::uint64_t connects() const { return health->snapshot().connects; }

    base::ManualClock clock;
    scripted::Server server{clock};
    std::shared_ptr<base::Health> health =
        std::make_shared<base::Health>("test", "test", "", clock);
    std::optional<Client> client;
    int emitted = 0;
};

}  // namespace opcbridge::ua::test
