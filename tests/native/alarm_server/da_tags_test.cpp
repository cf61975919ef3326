#include "bridges/alarm_server/da_tags.hpp"

#include <gmock/gmock.h>

#include <future>

#include "base/log.hpp"
#include "base/signal.hpp"
#include "bridges/alarm_server/tag_probe.hpp"
#include "classic/da/connection.hpp"
#include "sim/da_plant.hpp"

namespace opcbridge::alarm_server {
namespace {

namespace da = classic::da;
using sim::Habit;

constexpr std::string_view level = "Plant.Tanks.LI301.PV";

class DaTagsTest : public testing::Test {
protected:
    DaTagsTest() { log::setLevel(log::Level::Error); }
    ~DaTagsTest() override { plant->faults().resume(); }

    std::unique_ptr<TagSource> makeSource(const base::Clock& clock) {
        const auto connect = [served = plant, count = connections] {
            ++*count;
            return std::make_shared<da::Connection>(served);
        };
        return makeDaTags({{{connect}}, health}, {}, clock);
    }

    void start(const std::vector<std::string_view>& tags = {level}) {
        source = makeSource(clock_);
        source->start(tags, feed_);
    }

    /// Lets time pass until the feed gives an entry that starts with `wanted`.
    void awaitEntry(std::string_view wanted) {
        for (int round = 0; round < 60'000; ++round) {
            for (auto batch = feed_->take(1); !batch.entries.empty(); batch = feed_->take(1)) {
                if (describe(batch.entries[0]).starts_with(wanted)) {
                    return;
                }
            }
            arrived_.waitFor(base::Millis{1});
            clock_.advance(base::Millis{15});
        }
        FAIL() << "no " << wanted;
    }

    std::string write(std::string_view tag) {
        std::promise<ua::Status> result;
        source->write(std::string(tag), alarms::Literal::parse("true"),
                      [&](ua::Status status) { result.set_value(status); });
        return ua::statusName(result.get_future().get());
    }

    static std::string describe(const TagFeed::Entry& entry) {
        if (const auto* const tag = std::get_if<TagValue>(&entry)) {
            const auto number = tag->value.value.toNumber();
            return base::format(
                "{}: {}", tag->tag,
                number ? base::format("{}", *number) : ua::statusName(tag->value.status));
        }
        const auto& link = *std::get<1>(entry);
        return link.kind == LinkChange::Kind::Started ? "link started"
                                                      : "link: " + link.fault.cause;
    }

private:
    base::ManualClock clock_;
    base::Signal arrived_;
    std::shared_ptr<TagFeed> feed_ = std::make_shared<TagFeed>(100, [this] { arrived_.raise(); });

protected:
    std::shared_ptr<sim::DaPlant> plant =
        std::make_shared<sim::DaPlant>(da::startDetachableThread());
    sim::Habits& habits = plant->faults().habits();
    std::shared_ptr<std::atomic<int>> connections = std::make_shared<std::atomic<int>>(0);
    std::shared_ptr<base::Health> health =
        std::make_shared<base::Health>("upstream", "plc", "opcda://localhost/Plc");
    std::unique_ptr<TagSource> source;
};

TEST_F(DaTagsTest, AsksAgainForARefusedItem) {
    start({"Late"});
    awaitEntry("0: BadNodeIdUnknown");
    plant->add(sim::plainTag({"Late"}, 7.0));
    awaitEntry("0: 7");
}

TEST_F(DaTagsTest, TakesCurrencyAndDecimalForNumbers) {
    start({"Types.CY"});
    awaitEntry("0: 12.34");
    start({"Types.DECIMAL"});
    awaitEntry("0: -12.345");
}

TEST_F(DaTagsTest, GivesUpAHungServerAndConnectsAnew) {
    start();
    awaitEntry("0: 40");
    plant->faults().hang({"GetStatus"});
    awaitEntry("link: the server has not answered");
    plant->faults().resume();
    awaitEntry("0: 40");
}

TEST_F(DaTagsTest, WaitsOnOneConnectionForAServerThatLoads) {
    plant->setState(classic::ServerState::NoConfig);
    start();
    awaitEntry("link: the server reports that it has no configuration");
    plant->setState(classic::ServerState::Running);
    awaitEntry("0: 40");
    EXPECT_EQ(*connections, 1);
}

TEST_F(DaTagsTest, IsProbedOnlyOnceTheServerHasLoaded) {
    habits.add(Habit::LoadsSlowly, 500);
    EXPECT_NO_THROW(probeTags(*makeSource(base::systemClock()), std::array{level}));
    EXPECT_EQ(*connections, 1);
}

TEST_F(DaTagsTest, PollsAServerThatHasStoppedCallingBack) {
    start();
    awaitEntry("0: 40");
    habits.add(Habit::LostCallbacks);
    plant->set(std::string(level), {41.0});
    awaitEntry("link: the server has stopped calling back");
    awaitEntry("0: 41");
    plant->set(std::string(level), {42.0});
    awaitEntry("0: 42");
}

TEST_F(DaTagsTest, WritesOnlyToAServerThatRuns) {
    start();
    awaitEntry("0: 40");
    EXPECT_EQ(write("Types.I4"), "Good");
    EXPECT_EQ(plant->sample("Types.I4").value, classic::Value{1});
    EXPECT_EQ(write(level), "BadNotWritable");
    plant->setState(classic::ServerState::Suspended);
    awaitEntry("link: the server reports that it is suspended");
    EXPECT_EQ(write("Types.I4"), "BadNoCommunication");
    plant->setState(classic::ServerState::Running);
    awaitEntry("0: 40");
}

}  // namespace
}  // namespace opcbridge::alarm_server
