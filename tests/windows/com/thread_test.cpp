#include <gtest/gtest.h>

#include <atomic>

#include "base/signal.hpp"
#include "base/thread.hpp"

namespace opcbridge::base {
namespace {

TEST(Thread, EachOneRunsAlthoughItIsDetachedAtOnce) {
    constexpr int threads = 50;
    struct Round {
        std::atomic<int> left{threads};
        Signal done;
    };
    for (int i = 0; i < 20; ++i) {
        const auto round = std::make_shared<Round>();
        for (int j = 0; j < threads; ++j) {
            startDetached([round] {
                if (--round->left == 0) {
                    round->done.raise();
                }
            });
        }
        ASSERT_TRUE(round->done.waitFor(Millis{60'000})) << round->left << " never ran";
    }
}

}  // namespace
}  // namespace opcbridge::base
