#include <gmock/gmock.h>

#include <random>

#include "base/thread.hpp"
#include "site.hpp"
#include "status/alarm_query.hpp"

namespace opcbridge::status {
namespace {

using namespace std::chrono_literals;
using stream::Origin;
using testing::ElementsAre;

class List : public testing::Test, protected TestSite {
protected:
    std::vector<std::string> sources(const Parameters& parameters = {}) {
        const AlarmView view = list.view();
        std::vector<std::string> names;
        for (const auto* alarm : selectAlarms(view, parameters).alarms) {
            names.emplace_back(alarm->source());
        }
        return names;
    }

    std::vector<std::string> search(const std::string& words) {
        return sources({{"search", words}});
    }

    /// How many of these events count as raised.
    std::uint64_t raisedBy(std::initializer_list<Report> reports, Origin origin = Origin::Live) {
        const std::uint64_t before = list.summary().raised;
        line.send(reports, origin);
        return list.summary().raised - before;
    }

    void flicker(const std::string& source, int times) {
        for (int i = 0; i < times; ++i) {
            line.send({{source}, normal(source)});
        }
    }
};

TEST_F(List, HoldsEachBranchOfEachBridgeUntilItIsNotRetained) {
    TestBridge proxy(stream, "Line2", "ae_proxy");
    line.send({{"tank"}, {.source = "tank", .branch = 7}, {"pump"}, normal("pump")});
    proxy.send({{"tank"}, {.source = "a", .hasId = false}, {.source = "b", .hasId = false}},
               Origin::Refreshed);
    line.publish(Origin::Live,
                 {std::make_shared<ua::PlainEvent>(ua::standardEventType(UA_NS0ID_BASEEVENTTYPE),
                                                   clock.now(), "No condition", 500)});
    EXPECT_THAT(sources(), ElementsAre("a", "b", "tank", "tank", "tank"));
    line.send({normal("tank")});
    EXPECT_THAT(search("line1"), ElementsAre("tank"));
    EXPECT_EQ(list.summary().counts.retained, 4);
}

TEST_F(List, DropsABridgeThatEndsButAViewKeepsIt) {
    std::optional<TestBridge> other(std::in_place, stream, "Line2");
    other->send({{"tank"}});
    const AlarmView view = list.view();
    other.reset();
    EXPECT_THAT(sources(), ElementsAre());
    EXPECT_THAT(list.summary().unknown, ElementsAre());
    EXPECT_EQ(selectAlarms(view, {}).alarms.at(0)->bridge->name, "Line2");
}

TEST_F(List, IgnoresABridgeThatRepeatsOthers) {
    TestBridge own(stream, "Own", "ae_proxy");
    own.send({{"tank"}});
    EXPECT_THAT(sources(), ElementsAre());
    EXPECT_THAT(list.summary().unknown, ElementsAre());
}

TEST_F(List, KeepsTheLastKnownStateWhenAnEventHasNone) {
    line.send({{"tank"}});
    EXPECT_EQ(raisedBy({{.source = "tank", .active = {}, .acked = {}}, {"tank"}}), 0);
    line.send({{.source = "tank", .active = {}, .acked = {}}});
    EXPECT_EQ(list.summary().counts.unacknowledged, 1);
}

TEST_F(List, EqualsAPlainMapWhileAnotherThreadReadsIt) {
    std::atomic<bool> isDone = false;
    base::Thread reader([&] {
        while (!isDone) {
            const AlarmView view = list.view();
            const std::size_t total = selectAlarms(view, {{"search", "1"}}).total;
            EXPECT_EQ(selectAlarms(view, {{"limit", "1"}}).total, total);
        }
    });
    std::mt19937 random(13);
    std::map<std::string, bool> isAcked;
    for (int i = 0; i < 5'000; ++i) {
        const Report report{.source = std::to_string(random() % 1'500),
                            .acked = random() % 2 == 0,
                            .retain = random() % 3 > 0};
        line.send({report});
        isAcked[report.source] = *report.acked;
        if (!report.retain) {
            isAcked.erase(report.source);
        }
    }
    isDone = true;
    reader.join();
    std::map<std::string, bool> listed;
    for (const auto& block : list.view().blocks) {
        for (const Alarm& alarm : *block) {
            listed.emplace(alarm.source(), alarm.isAcked);
        }
    }
    EXPECT_EQ(listed, isAcked);
    EXPECT_EQ(list.summary().counts.retained, isAcked.size());
    EXPECT_EQ(list.summary().counts.unacknowledged,
              std::erase_if(isAcked, [](const auto& entry) { return !entry.second; }));
}

TEST_F(List, ListsUnacknowledgedFirstAndShelvedLast) {
    line.send({{.source = "shelved", .severity = 1000, .hidden = true},
               {.source = "acked", .severity = 900, .acked = true},
               {"Mild", 100},
               {"severe", 800}});
    EXPECT_THAT(sources(), ElementsAre("severe", "Mild", "acked", "shelved"));
    EXPECT_THAT(sources({{"sort", "source"}}), ElementsAre("acked", "Mild", "severe", "shelved"));
    EXPECT_THAT(sources({{"sort", "severity"}, {"order", "desc"}, {"offset", "1"}, {"limit", "2"}}),
                ElementsAre("acked", "severe"));
    EXPECT_THAT(sources({{"offset", "9"}}), ElementsAre());
    EXPECT_EQ(list.summary().counts.unacknowledged, 2);
    EXPECT_EQ(list.summary().counts.hidden, 1);
}

TEST_F(List, SortsNumbersAsNumbersAndLettersInAnyCase) {
    line.send({{"T1043"}, {"t105"}, {"T0099b"}, {"T99a"}, {"T123456789012345678901"}, {"T"}});
    line.send({{"Öl"}, {"Ящик"}, {"насос"}});
    EXPECT_THAT(sources({{"sort", "source"}}),
                ElementsAre("Öl", "T", "T99a", "T0099b", "t105", "T1043", "T123456789012345678901",
                            "насос", "Ящик"));
}

TEST_F(List, FindsAlarmsThatHaveEveryWordInAnyCase) {
    line.send({{.source = "Pump1", .message = "ÖLDRUCK low"},
               {.source = "Pump2", .message = "Cooling \xFF"}});
    EXPECT_THAT(search(" öl  PUMP"), ElementsAre("Pump1"));
    EXPECT_THAT(search("pump"), ElementsAre("Pump1", "Pump2"));
    EXPECT_THAT(search("line"), ElementsAre());

    const auto spellings = std::to_array<std::pair<const char*, const char*>>({
        {"basınç", "BASINÇ"},
        {"ikaz", "İKAZ"},
        {"șoc", "ȘOC"},
        {"șoc", "ŞOC"},
        {"ατμος", "ΑΤΜΟΣ"},
        {"ατμός", "ΑΤΜΟΣ"},
        {"größe", "GRÖSSE"},
        {"nhiệt", "NHIE\u0323\u0302T"},
        {"ґрунт", "ҐРУНТ"},
        {"fic7", "ＦＩＣ７"},
    });
    for (const auto& [one, other] : spellings) {
        for (const auto& [typed, message] : {std::pair(one, other), std::pair(other, one)}) {
            line.send({{.source = "X", .message = message}});
            EXPECT_THAT(search(typed), ElementsAre("X")) << typed << " in " << message;
        }
    }
}

TEST_F(List, PutsTheExactNameFirst) {
    line.send({{"T1043", 900}, {"Plant.T104", 200}, {"T104", 100}, {"Oven 1", 100}, {"Oven 12"}});
    EXPECT_THAT(search("t104"), ElementsAre("T104", "Plant.T104", "T1043"));
    EXPECT_THAT(search("level t104"), ElementsAre("T104", "Plant.T104", "T1043"));
    EXPECT_THAT(search("oven 1"), ElementsAre("Oven 1", "Oven 12"));
}

TEST_F(List, CountsOnlyWhatCallsForTheOperator) {
    const Report high{"tank"};
    const Report acked{.source = "tank", .acked = true};
    EXPECT_EQ(raisedBy({high, high, acked, {.source = "tank", .active = false, .acked = true}}), 1);
    EXPECT_EQ(raisedBy({high, {"tank", 800}, acked, high}), 3);
    EXPECT_EQ(raisedBy({{.source = "tank", .active = false, .since = {5}}}), 0);
    EXPECT_EQ(raisedBy({{.source = "shelved", .hidden = true}, {.source = "b", .branch = 1}}), 0);
    EXPECT_EQ(raisedBy({{"shelved"}}), 1);
    EXPECT_EQ(raisedBy({{.source = "needs no ack", .acked = true}}), 1);
}

TEST_F(List, CountsEachSwingButNoReturnToAnInnerLimit) {
    const Report high{.source = "tank", .severity = 700, .level = "HI"};
    const Report low{.source = "tank", .level = "LO"};
    const Report lowLow{.source = "tank", .level = "LO_LO"};
    EXPECT_EQ(raisedBy({high, low, high, low, low, lowLow}), 5);
    EXPECT_EQ(raisedBy({low}), 0);
}

TEST_F(List, CountsWhatWasRaisedDuringAnOutage) {
    line.send({{"same"}, {"again"}, {"cleared"}, {.source = "flickered", .acked = true}});
    line.setListKnown(false);
    EXPECT_EQ(raisedBy({{"same"}, {.source = "cleared", .active = false, .since = {9}}},
                       Origin::Recovered),
              0);
    EXPECT_EQ(raisedBy({{"new"},
                        {.source = "came and went", .active = false},
                        {.source = "again", .since = {9}},
                        {.source = "flickered", .active = false, .since = {9}}},
                       Origin::Recovered),
              4);
    EXPECT_EQ(raisedBy({{"same"}, {"new"}}, Origin::Refreshed), 0);
}

TEST_F(List, DoesNotCountWhatWasActiveBeforeTheStart) {
    TestBridge late(stream, "Line2");
    late.send({{"old"}, {.source = "since the start", .since = clock.now() + 1s}},
              Origin::Refreshed);
    late.send({{"commented"}, {.source = "live", .time = {1}}});
    const auto frequent = list.summary().mostFrequent;
    ASSERT_EQ(frequent.size(), 2);
    EXPECT_EQ(frequent[0].source, "live");
    EXPECT_EQ(frequent[1].source, "since the start");
    EXPECT_EQ(frequent[1].bridge, "Line2");
}

TEST_F(List, SeesAFloodAcrossATenMinuteMark) {
    clock.advance(10min - 5s);
    flicker("a", 9);
    clock.advance(6s);
    flicker("a", 9);
    const AlarmSummary summary = list.summary();
    EXPECT_EQ(summary.lastTenMinutes, 18);
    ASSERT_EQ(summary.periods.size(), 72);
    EXPECT_EQ(base::toIso8601(summary.periods[71].start), "2026-01-01T00:10:00.000Z");
    EXPECT_EQ(summary.periods[70].count, 9);
    clock.advance(10min - 7s);
    EXPECT_EQ(list.summary().lastTenMinutes, 18);
    clock.advance(1s);
    EXPECT_EQ(list.summary().lastTenMinutes, 9);
}

TEST_F(List, NamesTheTenMostFrequentOfTwelveHours) {
    for (int i = 1; i <= 12; ++i) {
        flicker(std::to_string(i), i);
    }
    clock.advance(11h);
    flicker("1", 3);
    const auto frequent = list.summary().mostFrequent;
    ASSERT_EQ(frequent.size(), 10);
    EXPECT_EQ(frequent.front().source, "12");
    EXPECT_EQ(frequent.front().condition, "Level");
    EXPECT_EQ(frequent.back().count, 4);
    clock.advance(1h);
    const AlarmSummary later = list.summary();
    ASSERT_EQ(later.mostFrequent.size(), 1);
    EXPECT_EQ(later.mostFrequent[0].count, 3);
    EXPECT_EQ(later.periods[71].count, 0);
}

TEST(FrequentAlarms, FindAChatteringAlarmAmongMoreOthersThanTheyCanHold) {
    const auto bridge = std::make_shared<const stream::Bridge>();
    FrequentAlarms frequent(100);
    const auto raise = [&](std::uint64_t number) {
        frequent.add(bridge, {{number, 0}, Report{std::to_string(number)}.event().event}, 0);
    };
    for (std::uint64_t i = 1; i <= 1'000; ++i) {
        raise(i);
        if (i > 500 && i % 10 == 0) {
            raise(0);
        }
    }
    EXPECT_EQ(frequent.ranking(0).at(0).source, "0");
    EXPECT_EQ(frequent.ranking(0).at(0).count, 50);
}

}  // namespace
}  // namespace opcbridge::status
