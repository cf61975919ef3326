#include "classic/client/call_size.hpp"

#include <gmock/gmock.h>

#include <numeric>

namespace opcbridge::classic {
namespace {

using namespace std::chrono_literals;
using testing::Each;
using testing::ElementsAre;
using testing::Le;

class CallSizing : public testing::Test {
protected:
    /// Returns the size of each call.
    std::vector<std::size_t> ask(std::size_t count, base::Millis forEach, base::Millis fixed = {}) {
        std::vector<int> entries(count);
        std::iota(entries.begin(), entries.end(), 0);
        std::vector<std::size_t> sizes;
        const auto results = size.inParts(entries, [&](const std::vector<int>& part) {
            sizes.push_back(part.size());
            clock.advance(fixed + forEach * part.size());
            size.review();
            return part;
        });
        EXPECT_EQ(results, entries);
        return sizes;
    }

    base::ManualClock clock;
    CallSize size{clock, 10s, 8};
};

TEST_F(CallSizing, GrowsQuicklyForAQuickServer) {
    EXPECT_THAT(ask(5'000, 0ms), ElementsAre(8, 32, 128, 512, 2'000, 2'000, 320));
    EXPECT_THAT(ask(0, 0ms), ElementsAre());
}

TEST_F(CallSizing, NeverOutgrowsASlowServer) {
    EXPECT_THAT(ask(1'000, 100ms), Each(Le(50)));
}

TEST_F(CallSizing, StaysLargeIfOnlyTheCallIsSlow) {
    EXPECT_THAT(ask(5'000, 0ms, 2s).size(), Le(14));
}

TEST_F(CallSizing, ShrinksAfterAnOverdueCallAndGrowsOnlyOnceSlowCallsHaveCeased) {
    ask(5'000, 0ms);
    EXPECT_THAT(ask(152, 100ms), ElementsAre(152));
    for (int round = 0; round < 10; ++round) {
        ask(5'000, 0ms);
        EXPECT_THAT(ask(152, 100ms), Each(Le(50)));
    }
    clock.advance(61s);
    EXPECT_THAT(ask(5'000, 0ms), testing::Contains(2'000));
}

}  // namespace
}  // namespace opcbridge::classic
