#include "alarms/saved_state.hpp"
#include "rig.hpp"

namespace opcbridge::alarms {
namespace {

TEST(Restart, KeepsAcksCommentsAndBranchesAndTheirEventIds) {
    Rig rig("type=Trip confirm=true max_branches=3");
    rig.set(1);
    rig.set(0);
    rig.set(1);
    rig.acknowledge(4, {"de", "Geprüft"}, "shift-lead");
    ASSERT_TRUE(rig.restart());
    EXPECT_EQ(rig.now().quality, badWaitingForInitialData);
    rig.set(1);
    EXPECT_EQ(rig.table().back(), "0 true true false true");
    EXPECT_EQ(rig.now().comment->text, (ua::LocalizedText{"de", "Geprüft"}));
    EXPECT_EQ(rig.now().comment->user, "shift-lead");
    EXPECT_EQ(rig.confirm(5), good);
    EXPECT_EQ(rig.acknowledge(3), good);
    rig.set(0);
    rig.set(1);
    rig.set(0);
    EXPECT_EQ(rig.events.back().branch, 2);
}

TEST(Restart, ClearsWhatEndedMeanwhileButKeepsItUnacknowledged) {
    Rig rig("type=Trip");
    rig.set(1);
    rig.restart();
    rig.set(0);
    EXPECT_EQ(rig.table().back(), "0 false false true true");
    EXPECT_EQ(rig.acknowledge(1), good);
}

TEST(Restart, KeepsDisablingAndTheEndOfAShelving) {
    Rig rig("type=Trip");
    rig.call(&Condition::timedShelve, 60'000.0);
    rig.call(&Condition::disable);
    rig.clock.advance(45s);
    rig.restart();
    EXPECT_FALSE(rig.now().enabled);
    EXPECT_EQ(rig.condition->unshelveTime(rig.clock.instant()), 15'000);
    rig.clock.advance(1h);
    rig.restart();
    rig.wait(0s);
    EXPECT_FALSE(rig.now().isHidden());
}

TEST(Restart, FollowsAChangedDefinition) {
    Rig rig("type=ExclusiveLevel high=80 confirm=true");
    rig.set(85);
    rig.acknowledge(1);
    rig.call(&Condition::oneShotShelve);
    ASSERT_TRUE(rig.restart("type=ExclusiveLevel low=20 shelving=false"));
    EXPECT_FALSE(rig.now().isHidden());
    rig.set(85);
    EXPECT_EQ(rig.table().back(), "0 false true true false");
    EXPECT_FALSE(rig.restart("type=Trip"));
}

TEST(Restart, RefusesEveryTruncatedState) {
    Rig rig("type=Trip max_branches=1");
    rig.set(1);
    rig.set(0);
    while (!rig.saved.empty()) {
        rig.saved.pop_back();
        EXPECT_FALSE(rig.restart());
    }
    EXPECT_TRUE(rig.condition->branches().empty());
}

std::string bytesOfHex(std::string hex) {
    std::erase(hex, ' ');
    std::string bytes;
    for (std::size_t i = 0; i < hex.size(); i += 2) {
        bytes.push_back(static_cast<char>(std::stoi(hex.substr(i, 2), nullptr, 16)));
    }
    return bytes;
}

TEST(Restart, TakesAllThatRelease1SavedAndKeepsItsEventIds) {
    Rig rig("type=ExclusiveLevel high=80");
    rig.set(85);
    rig.call(&Condition::addComment, Remark{rig.idOf(1), {"en", "Seen"}, "operator"});
    EXPECT_EQ(base::toHex(rig.idOf(1)),
              "00008192b17adc0100008192b17adc010000000000010201f4379e769c023f34");
    const std::string tagged = rig.saved;
    rig.saved = bytesOfHex(
        "0100000000000100000000000000000000008192b17adc0100008192b17adc0101008192b17adc01"
        "0100000000000000000100008192b17adc010000008192b17adc0101000000000000000000000000"
        "00000000000000000000000000000200020000003835000000000000000000008192b17adc010000"
        "0000000000000000000000000000f40100000000000000000000ffff0002000000656e0400000053"
        "65656e080000006f70657261746f7201008192b17adc01");
    const SavedState old = decodeState(rig.saved).value();
    EXPECT_EQ(encodeState(old.family, old.lastBranch, old.states.at(0), {}), tagged);
    EXPECT_EQ(decodeState(rig.saved.substr(0, rig.saved.size() - 1)), std::nullopt);
    EXPECT_TRUE(rig.restart());
    EXPECT_EQ(rig.acknowledge(1), good);
}

// Written out from docs/state.md.
TEST(Restart, SkipsUnknownTagsAndLeavesMissingFieldsAtTheirDefaults) {
    const auto saved =
        decodeState(bytesOfHex("02 010104 7702abcd 020107 0314 080101 0a00 19022003 "
                               "1f026f6b 200161 c802abcd 0400"));
    ASSERT_TRUE(saved);
    EXPECT_EQ(saved->family, Family::OffNormal);
    EXPECT_EQ(saved->lastBranch, 7);
    const State& state = saved->states.at(0);
    EXPECT_TRUE(state.enabled && state.active && !state.acked && state.confirmed);
    EXPECT_EQ(state.severity, 800);
    EXPECT_EQ(state.comment->text.text, "ok");
    EXPECT_EQ(state.comment->user, "a");
}

TEST(Restart, KeepsTheLongestComment) {
    Rig rig("type=Trip");
    rig.set(1);
    rig.acknowledge(1, {"", std::string(4'096, 'x')}, "maria");
    ASSERT_TRUE(rig.restart());
    EXPECT_EQ(rig.now().comment->text.text.size(), 4'096);
}

}  // namespace
}  // namespace opcbridge::alarms
