#include <random>

#include "base/format.hpp"
#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

class RandomAlarms : public ProxyTest, public testing::WithParamInterface<unsigned> {
protected:
    bool oneIn(unsigned count) { return random_() % count == 0; }

    void changeOne(bool dropsRetain) {
        Alarm& alarm = alarms.at(random_() % alarms.size());
        if (!alarm.acked && oneIn(2)) {
            alarm.acked = true;
        } else {
            alarm.active = !alarm.active;
            alarm.acked = alarm.acked && !alarm.active;
        }
        alarm.retain = !alarm.acked || (alarm.active && !dropsRetain);
        oneIn(8) ? changeInSilence(alarm) : emit(alarm);
    }

    void fail() {
        switch (random_() % 5) {
            case 0: return server.cut();
            case 1: return server.restart();
            case 2: return server.dropSubscriptions();
            case 3: return server.emit({ua::NodeId(UA_NS0ID_REFRESHREQUIREDEVENTTYPE)});
            default: return answerRefresh(oneIn(2) ? UA_STATUSCODE_BADREFRESHINPROGRESS : 0);
        }
    }

    base::Millis pause() { return base::Millis(1 + random_() % 900); }

    std::vector<Alarm> alarms;

private:
    std::mt19937 random_{GetParam()};
};

TEST_P(RandomAlarms, EndEqualToTheServersInEachList) {
    settings.auditInterval = 5s;
    scripted::Habits& habits = server.habits;
    for (bool* const habit : {&habits.keepAliveUsesNumber, &habits.forgetsMessagesInABreak,
                              &habits.reusesIds, &habits.republishesEmpty, &habits.refusesTransfer,
                              &habits.hangsUpOnStaleAcknowledgement}) {
        *habit = oneIn(3);
    }
    server.latency = base::Millis(GetParam() % 3 * 20);
    for (const std::string source : {"A", "B", "C", "D"}) {
        addSource(source, "Tanks");
        expose(source);
        alarms.push_back({source, false, true});
    }
    startAndSettle();
    auto& all = subscribe();
    auto& tanks = subscribe({.areas = {"/2:Plant/2:Tanks"}});
    const bool dropsRetain = GetParam() % 2 == 0;
    for (int step = 0; step < 80; ++step) {
        oneIn(6) ? fail() : changeOne(dropsRetain);
        pass(pause());
    }
    answerRefresh(UA_STATUSCODE_GOOD);
    pass(90s);

    Texts expected;
    std::set<std::string> retained;
    for (const Alarm& alarm : alarms) {
        // No client can know of one that came and lost Retain while no event got through.
        if (alarm.retain.value_or(false) || (alarm.active && log.retained.contains(alarm.source))) {
            expected.push_back(base::format("{} {}", alarm.source,
                                            1 + (alarm.active ? 2 : 0) + (alarm.acked ? 4 : 0)));
            retained.insert(alarm.source);
        }
    }
    EXPECT_TRUE(log.isListKnown);
    EXPECT_EQ(log.retained, retained);
    EXPECT_EQ(all.list(), expected);
    EXPECT_EQ(tanks.list(), expected);
    EXPECT_EQ(all.refresh(), expected);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomAlarms, testing::Range(1U, 7U));

}  // namespace
}  // namespace opcbridge::ae_proxy
