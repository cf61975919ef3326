#include <gmock/gmock.h>

#include "ua/host/host.hpp"

namespace opcbridge::ua {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr Status noCommunication = 0x80310000;

struct Listener final : EventListener, ValueSink {
    void onEvents(std::span<const EventPtr> events, stream::Origin /*origin*/) override {
        for (const auto& event : events) {
            seen.push_back(toVariant(event->field(Field::Message, {})).as<LocalizedText>()->text);
            last = event;
        }
    }
    void onRefreshRequired(const EventPtr& /*event*/) override { seen.emplace_back("refresh"); }
    void onValue(DataValue value) override { statuses.push_back(value.status); }

    std::vector<std::string> seen;
    std::vector<Status> statuses;
    EventPtr last;
};

/// Answers nothing but watches.
struct SlowBridge final : NodeProvider, ConditionSource {
    SlowBridge(Host& host, NamespaceIndex ns)
        : nodes(host.nodes().serve(ns, *this)), conditions(host.addConditions(ns, *this)) {}

    // NOLINTBEGIN(performance-unnecessary-value-param)
    void describe(std::vector<NodeId>, Reply<std::vector<NodeInfo>>) override {}
    void browse(std::vector<NodeId>, Reply<std::vector<References>>) override {}
    void read(std::vector<NodeId>, base::Millis, const Caller&,
              Reply<std::vector<DataValue>>) override {}
    void refresh(const NodeId&, Reply<std::vector<EventPtr>>) override {}
    void call(std::vector<ConditionCall>, const Caller&,
              Reply<std::vector<ConditionResult>>) override {}
    void watch(std::vector<Watch> watches, Reply<std::vector<WatchResult>> reply) override {
        watches.at(0).sink->onValue({});
        reply({{}});
    }
    void demandChanged(const NodeId&, Demand wanted, base::Task) override { demand = wanted; }
    // NOLINTEND(performance-unnecessary-value-param)

    Demand demand = Demand::None;
    Registration nodes;
    Registration conditions;
};

struct Hosting : testing::Test {
    void publish(std::string_view message, stream::AreasPtr areas,
                 stream::Origin origin = stream::Origin::Live) {
        publisher.publish(
            origin, {std::make_shared<PlainEvent>(standardEventType(2041), clock.now(), message, 1),
                     std::move(areas)});
    }

    base::ManualClock clock;
    Listener atServer;
    Listener atArea;
    Host host{std::make_shared<base::ManualExecutor>(clock)};
    NamespaceIndex ns = host.nodes().reserve("urn:plant");
    NodeId server{2253};
    NodeId area{ns, "Area"};
    stream::Publisher publisher{host.stream(), {"test", "Plant", true}, [](bool) {}};
};

TEST_F(Hosting, AnEventReachesTheServerObjectAndItsOwnAreas) {
    host.events().listen(server, atServer, Demand::Active);
    host.events().listen(area, atArea, Demand::Active);
    const auto in = [](stream::Areas areas) {
        return std::make_shared<stream::Areas>(std::move(areas));
    };
    publish("root", nullptr);
    publish("inside", in({{}, {area}}));
    publish("beside", in({{}, {NodeId(ns, "Other")}}));
    publish("bridge", in({{}, {}, ns}));
    publish("list", in({{}, {area}}), stream::Origin::Refreshed);
    EXPECT_THAT(atServer.seen, ElementsAre("root", "inside", "beside", "bridge"));
    EXPECT_THAT(atArea.seen, ElementsAre("inside", "bridge"));
}

TEST_F(Hosting, ABridgeThatStopsFailsItsOpenCalls) {
    std::optional<SlowBridge> bridge(std::in_place, host, ns);
    std::vector<Status> statuses;
    int answered = 0;
    host.events().listen(area, atArea, Demand::Active, [&] { ++answered; });
    host.events().refresh(
        area, [](const auto&) {}, [&] { ++answered; });
    host.nodes().read({area}, {}, {}, [&](auto values) { statuses.push_back(values[0].status); });
    host.call({{.object = area}}, {.role = Role::Operator},
              [&](auto results) { statuses.push_back(results[0]); });
    EXPECT_THAT(statuses, IsEmpty());
    EXPECT_EQ(answered, 0);

    bridge.reset();
    EXPECT_THAT(statuses, ElementsAre(noCommunication, noCommunication));
    EXPECT_EQ(answered, 2);
    EXPECT_THAT(atArea.seen, ElementsAre("refresh"));
}

TEST_F(Hosting, ABridgeThatStartsAgainServesTheItemsOfTheOneBefore) {
    std::optional<SlowBridge> bridge(std::in_place, host, ns);
    host.events().listen(area, atArea, Demand::Active);
    host.nodes().watch({{area, {}, &atArea}}, [](const auto&) {});
    bridge.reset();
    bridge.emplace(host, ns);
    EXPECT_EQ(bridge->demand, Demand::Active);
    EXPECT_THAT(atArea.statuses, ElementsAre(0, noCommunication, 0));
    EXPECT_THAT(atArea.seen, ElementsAre("refresh", "refresh"));
}

// Part 9, 5.14.2
TEST_F(Hosting, ALinkAlarmNamesItsNormalStateAndEndsWithItsBridge) {
    host.events().listen(server, atServer, Demand::Active);
    {
        SystemAlarm alarm(host.systemAlarms(), {.sourceName = "Plant"});
        alarm.raise("No link");
    }
    EXPECT_EQ(toVariant(atServer.last->field(Field::Retain, {})).as<bool>(), false);
    std::optional<bool> normal;
    host.nodes().read({*toVariant(atServer.last->field(Field::NormalState, {})).as<NodeId>()}, {},
                      {}, [&](std::vector<DataValue> read) { normal = read[0].value.as<bool>(); });
    EXPECT_EQ(normal, true);
}

}  // namespace
}  // namespace opcbridge::ua
