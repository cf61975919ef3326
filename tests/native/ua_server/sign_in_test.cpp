#include <gmock/gmock.h>

#include <thread>

#include "ua/security/users.hpp"
#include "ua/server/certificate_alarm.hpp"
#include "ua/server/password_checker.hpp"

namespace opcbridge::ua {
namespace {

using namespace std::chrono_literals;

class PasswordCheckerTest : public testing::Test {
protected:
    void attempt(const std::string& station, const std::string& password,
                 const std::string& user = "shift-lead") {
        checker.check({station, user},
                      {hash, password, [this, password] { return password != leavers; },
                       [this, station](PasswordChecker::Outcome outcome) {
                           constexpr std::array words{" in", " out", " gone"};
                           answers.push_back(station + words.at(static_cast<int>(outcome)));
                       }});
    }

    void awaitAnswers(std::size_t count) {
        while (answers.size() < count) {
            executor->runUntilIdle();
            std::this_thread::yield();
        }
    }

    const std::string hash = hashPassword("right", 1);
    base::ManualClock clock;
    std::shared_ptr<base::ManualExecutor> executor = std::make_shared<base::ManualExecutor>(clock);
    std::vector<std::string> answers;
    std::string leavers;  ///< The clients that gave this password have left.
    PasswordChecker checker{executor};
};

TEST_F(PasswordCheckerTest, AFailureDelaysThatStationAlone) {
    attempt("a", "wrong");
    attempt("a", "right");
    awaitAnswers(1);
    executor->advance(999ms);
    attempt("b", "right");
    awaitAnswers(2);
    executor->advance(1ms);
    awaitAnswers(3);
    EXPECT_THAT(answers, testing::ElementsAre("a out", "b in", "a in"));
}

TEST_F(PasswordCheckerTest, AStationThatTriesManyNamesGoesLast) {
    for (const char* const user : {"one", "two", "three"}) {
        attempt("a", "wrong", user);
    }
    attempt("b", "right");
    awaitAnswers(4);
    EXPECT_THAT(answers, testing::ElementsAre("a out", "b in", "a out", "a out"));
}

TEST_F(PasswordCheckerTest, ManyMaySignInAtOnceAsOneUser) {
    for (int i = 0; i < 50; ++i) {
        attempt("a", "right");
    }
    attempt("a", "wrong");
    awaitAnswers(51);
    EXPECT_EQ(std::count(answers.begin(), answers.end(), "a in"), 50);
    EXPECT_EQ(answers.back(), "a out");
}

TEST_F(PasswordCheckerTest, AttemptsOfClientsThatHaveLeftDelayNobody) {
    attempt("a", "wrong");
    awaitAnswers(1);
    attempt("a", "guess");
    attempt("a", "guess");
    attempt("a", "right");
    leavers = "guess";
    executor->advance(1s);
    awaitAnswers(4);
    EXPECT_THAT(answers, testing::ElementsAre("a out", "a gone", "a gone", "a in"));
}

TEST_F(PasswordCheckerTest, LeavingDoesNotEndTheWaitAfterAFailure) {
    attempt("a", "wrong");
    awaitAnswers(1);
    leavers = "guess";
    attempt("a", "guess");
    attempt("a", "right");
    attempt("b", "right");
    awaitAnswers(3);
    EXPECT_THAT(answers, testing::ElementsAre("a out", "a gone", "b in"));
}

TEST(CertificateAlarm, IsActiveFromTheExpirationLimitOn) {
    base::ManualClock clock;
    const auto executor = std::make_shared<base::ManualExecutor>(clock);
    Host host(executor);
    const base::Time expiry = clock.now() + 14 * 24h + 1h;
    const CertificateAlarm alarm(host, {.der = "der", .notAfter = expiry}, std::chrono::days{14});
    std::vector<EventPtr> retained;
    const auto refreshAfter = [&](base::Ticks duration) {
        executor->advance(duration);
        host.events().refresh(NodeId(2253), [&](auto events) { retained = std::move(events); }, {});
        return retained.size();
    };
    EXPECT_EQ(refreshAfter(59min), 0);
    ASSERT_EQ(refreshAfter(2min), 1);
    const auto field = [&](Field which) { return toVariant(retained[0]->field(which, {})); };
    EXPECT_EQ(retained[0]->type().id, NodeId(13225));
    EXPECT_EQ(field(Field::ExpirationDate), Variant(expiry));
    EXPECT_EQ(field(Field::ExpirationLimit), Variant(1'209'600'000.0));
    EXPECT_EQ(field(Field::CertificateType), Variant(NodeId(12560)));
    EXPECT_EQ(field(Field::Certificate), Variant(ByteString{"der"}));
}

}  // namespace
}  // namespace opcbridge::ua
