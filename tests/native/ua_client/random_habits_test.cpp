#include <list>
#include <random>
#include <set>

#include "rig.hpp"

namespace opcbridge::ua::test {
namespace {

using scripted::Habits;

constexpr std::size_t tagCount = 120;
constexpr std::size_t groupCount = 4;
constexpr int alarmCount = 12;

/// Keeps the active alarms as a proxy does: by their events, and by a refresh after each start.
struct AlarmWatcher {
    explicit AlarmWatcher(Client& client)
        : subscription(client, {100},
                       {.events = [this](const auto& received) { onEvents(received); },
                        .flow = [this](Flow flow) { onFlow(flow); }}) {
        std::vector<SelectedField> fields;
        for (const auto* const path : {"EventType", "Alarm", "Retain", "Number"}) {
            fields.push_back(SelectedField::standard(UA_NS0ID_BASEEVENTTYPE, path));
        }
        subscription.monitor({{.node = NodeId(UA_NS0ID_SERVER),
                               .events = std::make_shared<std::vector<SelectedField>>(fields)}});
    }

    void onFlow(Flow flow) {
        isFlowing = flow != Flow::Interrupted;
        if (flow == Flow::Started) {
            isLossTold = needsRefresh = true;
            gapsUntold = 0;
            isRefreshing = false;
        }
        if (isFlowing && needsRefresh) {
            subscription.refreshConditions([](Status) {});
        }
    }

    void onEvents(const std::vector<ReceivedEvent>& received) {
        for (const auto& [handle, fields] : received) {
            const std::uint32_t type = fields[0].as<NodeId>()->standard();
            if (type == UA_NS0ID_REFRESHSTARTEVENTTYPE) {
                isRefreshing = true;
                active.clear();
            } else if (type == UA_NS0ID_REFRESHENDEVENTTYPE) {
                needsRefresh = needsRefresh && !std::exchange(isRefreshing, false);
                isRefreshing = false;
            } else {
                const int alarm = *fields[1].as<int>();
                *fields[2].as<bool>() ? void(active.insert(alarm)) : void(active.erase(alarm));
                onNumber(*fields[3].as<int>(), *fields[2].as<bool>());
            }
        }
    }

    // A refresh repeats the events of active alarms, so only those that clear one show a repeat.
    void onNumber(int number, bool isActive) {
        repeats += number <= last && !isActive ? 1 : 0;
        if (number > last && !isRefreshing) {
            gapsUntold += number != last + 1 && !isLossTold ? 1 : 0;
            isLossTold = needsRefresh;
            last = number;
        }
    }

    std::set<int> active;
    int last = 0;
    int repeats = 0;
    int gapsUntold = 0;
    bool isFlowing = false;
    bool isLossTold = false;
    bool needsRefresh = false;
    bool isRefreshing = false;
    ClientSubscription subscription;
};

struct RandomHabits : testing::TestWithParam<unsigned>, Rig {
    std::size_t below(std::size_t bound) { return random() % bound; }
    bool oneIn(std::size_t cases) { return below(cases) == 0; }

    void chooseHabits() {
        Habits& habits = server.habits;
        for (const auto habit :
             {&Habits::countsReadsTogether, &Habits::hangsUpOverLimits, &Habits::wrapsToZero,
              &Habits::keepAliveUsesNumber, &Habits::keepAliveRepeatsLastNumber,
              &Habits::forgetsMessagesInABreak, &Habits::reusesIds, &Habits::activatesAnyToken,
              &Habits::keepsStartTime, &Habits::republishesEmpty, &Habits::closesSessionWithChannel,
              &Habits::hangsUpOnStaleAcknowledgement, &Habits::hangsUpOnReactivation,
              &Habits::hangsUpOnTransfer, &Habits::hangsUpOnRepublish,
              &Habits::hangsUpOnGetMonitoredItems, &Habits::refusesTransfer}) {
            habits.*habit = oneIn(4);
        }
        habits.statesLimits = !oneIn(3);
        habits.listsAvailableNumbers = !oneIn(4);
        habits.keepsMessages = !oneIn(5);
        habits.firstSequenceNumber = std::array{1U, 1U, 0U, 9U, 0xFFFFFFE0U}[below(5)];
        habits.sequenceStep = std::array{1U, 1U, 1U, 1U, 1U, 1U, 0U, 3U}[below(8)];
        habits.maxOperations = oneIn(2) ? 10 + below(40) : 0;
        habits.maxRequestBytes = oneIn(3) ? 4'096 : 0;
        habits.maxPublishRequests = oneIn(3) ? 1 + below(3) : 0;
        habits.maxItemsPerSubscription = oneIn(4) ? 100 : 0;
        habits.longestSessionMs = oneIn(3) ? 3'000 : 60'000;
        habits.longestLifetimeMs = oneIn(2) ? 4'000 : 120'000;
        // A subscription that no session can take over keeps its place until it expires.
        const bool freesPlaces =
            habits.longestLifetimeMs < 10'000 ||
            !(habits.refusesTransfer || habits.hangsUpOnTransfer || habits.activatesAnyToken);
        if (freesPlaces && habits.maxItemsPerSubscription == 0 && oneIn(2)) {
            habits.maxSubscriptions = 1 + below(3);
        }
        habits.maxSessions = !habits.hangsUpOnReactivation && oneIn(3) ? 1 : 0;
        server.latency = base::Millis{below(3) * 10};
    }

    void runPlant(base::Millis duration) {
        for (base::Millis passed{}; passed < duration;) {
            if (!oneIn(3)) {
                server.setValue(tag(below(tagCount)), Variant(static_cast<int>(below(1000))));
            } else {
                toggleAlarm(static_cast<int>(below(alarmCount)));
            }
            const base::Millis pause{oneIn(20) ? 1'500 : 1 + below(120)};
            server.advance(pause);
            passed += pause;
        }
    }

    void toggleAlarm(int alarm) {
        const bool isActive = active.insert(alarm).second || active.erase(alarm) == 0;
        server.emit({NodeId(UA_NS0ID_ALARMCONDITIONTYPE),
                     {2, static_cast<std::uint32_t>(alarm)},
                     {{"Alarm", Variant(alarm)},
                      {"Retain", Variant(isActive)},
                      {"Number", Variant(++emitted)}}});
    }

    void causeFault() {
        const base::Millis outage{oneIn(2) ? 0 : below(6'000)};
        switch (below(7)) {
            case 0: server.restart(); break;
            case 1: return server.dropSessions();
            case 2: return server.dropSubscriptions();
            default: server.cut();
        }
        server.isListening = false;
        runPlant(outage);
        server.isListening = true;
    }

    [[nodiscard]] bool isAllRight() {
        return client->status().connected && alarms->isFlowing && !alarms->needsRefresh &&
               alarms->active == active &&
               std::all_of(groups.begin(), groups.end(), [this](const Watcher& group) {
                   return group.isFlowing() && group.values.size() == tagCount &&
                          std::all_of(group.values.begin(), group.values.end(), [&](auto entry) {
                              return Variant(entry.second) ==
                                     server.nodes.find(tag(entry.first))->value.value;
                          });
               });
    }

    /// --gtest_random_seed=N gives other cases.
    std::mt19937 random{GetParam() + 1000U * static_cast<unsigned>(GTEST_FLAG_GET(random_seed))};
    std::set<int> active;
    std::optional<AlarmWatcher> alarms;
    std::list<Watcher> groups;
};

TEST_P(RandomHabits, AllIsRightSoonAfterTheLastFaultAndEachLossWasTold) {
    addTags(tagCount);
    chooseHabits();
    alarms.emplace(connect());
    for (std::size_t count = 1 + below(groupCount); count > 0; --count) {
        groups.emplace_back(*client, 100.0 * static_cast<double>(count)).watchTags(0, tagCount);
    }
    for (std::size_t faults = 1 + below(6); faults > 0; --faults) {
        runPlant(base::Millis{oneIn(3) ? below(400) : below(7'000)});
        causeFault();
    }
    runPlant(13s);
    server.advance(2s);
    ASSERT_TRUE(isAllRight());

    const auto connectsSoFar = connects();
    runPlant(4s);
    server.advance(1s);
    EXPECT_TRUE(isAllRight());
    EXPECT_EQ(connects(), connectsSoFar);
    EXPECT_EQ(alarms->last, emitted);
    EXPECT_EQ(alarms->repeats, 0);
    EXPECT_EQ(alarms->gapsUntold, 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomHabits, testing::Range(0U, 30U));

}  // namespace
}  // namespace opcbridge::ua::test
