#include <random>

#include "base/format.hpp"
#include "wrapper_rig.hpp"

namespace opcbridge::ae_wrapper {
namespace {

using WrapperAreas = WrapperTest;

TEST_F(WrapperAreas, ThreeHundredMonitoredOnesShareOneSubscription) {
    for (int i = 0; i < 300; ++i) {
        plant->addSource({{base::format("Line{}", i)}, "M", {"TRIP"}});
    }
    start();
    awaitTree();
    const auto before = calls("CreateEventSubscription");
    Client* last = nullptr;
    for (int i = 0; i < 300; ++i) {
        last = &monitor(base::format("Area:Line{}", i));
    }
    plant->raise({"Line298.M", "TRIP"});
    plant->raise({"Line299.M", "TRIP"});
    EXPECT_EQ(take(*last, "Line299.M").size(), 1);
    EXPECT_EQ(calls("CreateEventSubscription"), before);
}

TEST_F(WrapperAreas, ABrowseThatNeverEndsHoldsAnAlarmBackForTwoSecondsAtMost) {
    plant->faults().hang({"BrowseOPCAreas"});
    connect();
    Client& parent = monitor("Area:Plant");
    Client& own = monitor("Area:Plant.Tanks");
    plant->raise({li301, "PVLEVEL"});
    until([&] { return own.events.size() == 1; });
    executor->advance(2s);
    EXPECT_THAT(namesOf(parent.events), ElementsAre("PVLEVEL"));
    plant->faults().resume();
    awaitTree();
    EXPECT_THAT(namesOf(take(parent)), ElementsAre("PVLEVEL"));
}

TEST_F(WrapperAreas, ANewOneIsKnownSoonAfterItsFirstEventAlthoughThatNamesNoArea) {
    add(Habit::NoAreasAttribute);
    Client& client = start();
    awaitTree();
    until([&] { return calls("CreateAreaBrowser") == 2; }, 100ms);
    plant->addSource({{"Dock"}, "M1", {"TRIP"}});
    plant->raise({"Dock.M1", "TRIP"});
    take(client);
    until([&] { return ua::isGood(browse("Area:Dock").status); }, 100ms);
    EXPECT_THAT(targets("Area:Dock", UA_NS0ID_HASNOTIFIER), ElementsAre("Source:Dock.M1"));
    EXPECT_THAT(targets("Root", UA_NS0ID_HASNOTIFIER),
                UnorderedElementsAre("Area:Dock", "Area:Plant", "Area:Utilities"));
}

TEST_F(WrapperAreas, AFailedBrowseKeepsTheKnownOnesAndIsRepeated) {
    start();
    awaitTree();
    const auto first = plant;
    replacePlant();
    plant->faults().fail(classic::Result::Fail, {"CreateAreaBrowser"});
    first->faults().fail(classic::Result::ServerUnavailable);
    until([&] { return calls("CreateAreaBrowser") >= 3; }, 100ms);
    EXPECT_THAT(targets("Area:Plant", UA_NS0ID_HASNOTIFIER),
                ElementsAre("Area:Plant.Boilers", "Area:Plant.Tanks"));
}

TEST_F(WrapperAreas, OneThatTheServerHasDroppedGoesAfterTwoBrowses) {
    plant->addSource({{"Dock"}, "M1", {}});
    start();
    awaitTree();
    const auto first = plant;
    replacePlant();
    first->faults().fail(classic::Result::ServerUnavailable);
    until([&] { return ua::isBad(browse("Area:Dock").status); }, 100ms);
    EXPECT_GE(calls("CreateAreaBrowser"), 2);
}

TEST_F(WrapperAreas, ARefusedFilterIsWarnedOfAndCostsNoOtherClientItsEvents) {
    for (const Habit habit :
         {Habit::NoAreasAttribute, Habit::ListsNoSources, Habit::ShortSourceNames}) {
        add(habit);
    }
    Client& client = start();
    awaitTree();
    plant->faults().fail(classic::Result::Fail, {"SetFilter"});
    Client& area = monitor("Area:Utilities");
    plant->raise({k401, "TRIP"});
    EXPECT_THAT(namesOf(take(client)), ElementsAre("TRIP"));
    until([&] { return !health->snapshot().warnings.empty(); }, 100ms);
    plant->faults().recover();
    until([&] { return !area.events.empty() && health->snapshot().warnings.empty(); }, 100ms);
    EXPECT_THAT(namesOf(area.events), ElementsAre("TRIP"));
}

/// A plant with a random tree, random names and random habits.
class RandomPlant {
public:
    explicit RandomPlant(unsigned seed)
        : random_(seed),
          delimiter_(pick({".", "/", "\\", "::"})),
          rig_({.delimiter = delimiter_, .standingAlarm = false}) {
        chooseHabits();
        areas_.emplace_back();
        for (std::size_t i = 1, count = 3 + below(10); i < count; ++i) {
            Area area = areas_[below(areas_.size())];
            area.path.push_back(oddName(true));
            area.name = base::join(area.path, delimiter_);
            addSource(areas_.emplace_back(std::move(area)));
        }
        for (std::size_t i = 0, count = below(8); i < count; ++i) {
            addSource(areas_[below(areas_.size())]);
        }
    }

    void check() {
        const bool isBrowseSlow = below(2) == 0;
        if (isBrowseSlow) {
            rig_.plant->faults().hang({"BrowseOPCAreas"});
        }
        Client& all = rig_.start();
        if (!isBrowseSlow) {
            rig_.awaitTree();
        }
        for (Area& area : areas_) {
            area.client = &rig_.monitor(area.path.empty() ? "Root" : "Area:" + area.name);
        }
        play();
        rig_.until([&] { return all.events.size() == areas_[0].live.size(); });
        rig_.plant->faults().resume();
        rig_.awaitTree();
        for (const Area& area : areas_) {
            rig_.refresh(*area.client, 10ms);
        }
        play();
        for (Area& area : areas_) {
            SCOPED_TRACE(area.name);
            rig_.until([&] { return area.client->events.size() >= area.live.size(); }, 10ms);
            EXPECT_THAT(messagesOf(rig_.refresh(*area.client, 10ms)),
                        testing::UnorderedElementsAreArray(area.retained));
        }
        for (Area& area : areas_) {
            EXPECT_THAT(messagesOf(area.client->events),
                        testing::UnorderedElementsAreArray(area.live))
                << area.name;
        }
    }

private:
    struct Area {
        Names path;
        std::string name;
        Client* client = nullptr;
        Names live;
        Names retained;
    };

    struct Source {
        Names path;
        std::string qualifiedName;
    };

    static Names messagesOf(const std::vector<ua::EventPtr>& events) {
        Names messages;
        for (const auto& event : events) {
            messages.push_back(fieldOf<ua::LocalizedText>(event, ua::Field::Message).text);
        }
        return messages;
    }

    std::size_t below(std::size_t limit) { return random_() % limit; }
    std::string pick(const Names& names) { return names[below(names.size())]; }

    bool maybe(Habit habit) {
        const bool has = below(2) == 0;
        if (has) {
            rig_.add(habit);
        }
        return has;
    }

    void chooseHabits() {
        for (const Habit habit :
             {Habit::LiteralFilters, Habit::ShortSourceNames, Habit::BrowsesDownOnly,
              Habit::RefreshAtActiveTime, Habit::OneBatchPerWakeUp, Habit::LargeAttributeIds}) {
            maybe(habit);
        }
        const bool hasNoAttribute = maybe(Habit::NoAreasAttribute);
        // If only its filters can place a source, nobody can tell when they are wrong.
        if (!maybe(Habit::ListsNoSources) || !hasNoAttribute) {
            maybe(Habit::RootPassesFilters);
            maybe(Habit::IgnoresFilters);
            maybe(Habit::FewSubscriptions);
        }
    }

    std::string oddName(bool mayHoldDelimiter) {
        const std::string stem = pick({"Unit", "Unit #", "Line[2]", "a*", "Why?", "Kessel ü", "[!x",
                                       "A&B", mayHoldDelimiter ? "x" + delimiter_ + "y" : "x"});
        return base::format("{} {}q", stem, ++lastName_);
    }

    void addSource(const Area& area) {
        const std::string name = oddName(false);
        rig_.plant->addSource({area.path, name, {}});
        sources_.push_back({area.path, area.path.empty() ? name : area.name + delimiter_ + name});
    }

    void play() {
        for (const Source& source : sources_) {
            const std::string message = base::format("Event {}", ++lastEvent_);
            const bool isAlarm = below(2) == 0;
            if (isAlarm) {
                rig_.plant->raise(
                    {.source = source.qualifiedName, .condition = message, .message = message});
            } else {
                rig_.plant->emit({.category = sim::category::systemMessage,
                                  .source = source.qualifiedName,
                                  .message = message});
            }
            for (Area& area : areas_) {
                if (area.path.size() <= source.path.size() &&
                    std::equal(area.path.begin(), area.path.end(), source.path.begin())) {
                    area.live.push_back(message);
                    if (isAlarm) {
                        area.retained.push_back(message);
                    }
                }
            }
        }
    }

    std::mt19937 random_;
    std::string delimiter_;
    WrapperRig rig_;
    std::vector<Area> areas_;
    std::vector<Source> sources_;
    int lastName_ = 0;
    int lastEvent_ = 0;
};

TEST(WrapperAreaProperty, EachAreaGetsExactlyTheEventsInAndBelowItOnce) {
    for (unsigned seed = 1; seed <= 60 && !testing::Test::HasFailure(); ++seed) {
        SCOPED_TRACE(base::format("seed {}", seed));
        RandomPlant(seed).check();
    }
}

}  // namespace
}  // namespace opcbridge::ae_wrapper
