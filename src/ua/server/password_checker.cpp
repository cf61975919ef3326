#include "ua/server/password_checker.hpp"

#include <algorithm>

#include "ua/security/users.hpp"

namespace opcbridge::ua {

PasswordChecker::PasswordChecker(std::shared_ptr<base::Executor> executor)
    : executor_(std::move(executor)), provenExpiry_(*executor_) {}

void PasswordChecker::check(const Key& key, Attempt attempt) {
    for (auto& entry : queues_) {
        dropAbandoned(entry.second);
    }
    const auto [entry, isNew] = queues_.try_emplace(key, *executor_);
    namesOfStation_[key.station] += isNew ? 1 : 0;
    entry->second.attempts.push_back(std::move(attempt));
    if (!entry->second.isScheduled) {
        schedule(key);
    }
}

void PasswordChecker::dropAbandoned(Queue& queue) {
    queue.attempts.remove_if([](const Attempt& attempt) {
        const bool isAbandoned = !attempt.isAwaited();
        if (isAbandoned) {
            attempt.reply(Outcome::Abandoned);
        }
        return isAbandoned;
    });
}

void PasswordChecker::schedule(const Key& key) {
    Queue& queue = queues_.at(key);
    queue.isScheduled = !queue.attempts.empty();
    if (queue.isScheduled) {
        queue.timer.startAt(queue.nextTurn, [this, key] {
            due_.push_back(key);
            checkNext();
        });
    } else if (queue.failures > 0) {
        queue.timer.start(std::chrono::minutes{5}, [this, key] { forget(key); });
    } else {
        forget(key);
    }
}

void PasswordChecker::checkNext() {
    while (!current_ && !due_.empty()) {
        const auto next = std::min_element(due_.begin(), due_.end(), [this](auto& a, auto& b) {
            return namesOfStation_.at(a.station) < namesOfStation_.at(b.station);
        });
        const Key key = *next;
        due_.erase(next);
        Queue& queue = queues_.at(key);
        dropAbandoned(queue);
        if (queue.attempts.empty()) {
            schedule(key);
            continue;
        }
        current_ = std::move(queue.attempts.front());
        queue.attempts.pop_front();
        const auto known = proven_.find(current_->hash);
        worker_.post([this, hash = current_->hash, password = current_->password,
                      isProven = known != proven_.end() && known->second == current_->password,
                      done = lifetime_.guard([this, key](bool correct) { finish(key, correct); })] {
            const bool correct = isProven || (!stopping_ && isPasswordOf(hash, password));
            executor_->post([done = done, correct]() mutable { done(correct); });
        });
    }
}

void PasswordChecker::finish(const Key& key, bool correct) {
    using std::chrono::seconds;
    const Attempt attempt = *std::exchange(current_, std::nullopt);
    if (correct) {
        proven_[attempt.hash] = attempt.password;
        provenExpiry_.start(seconds{10}, [this] { proven_.clear(); });
    }
    Queue& queue = queues_.at(key);
    queue.failures = correct ? 0 : std::min(queue.failures + 1, 10U);
    queue.nextTurn = executor_->clock().instant() + seconds{queue.failures};
    schedule(key);
    checkNext();
    attempt.reply(correct ? Outcome::Correct : Outcome::Wrong);
}

void PasswordChecker::forget(const Key& key) {
    if (--namesOfStation_.at(key.station) == 0) {
        namesOfStation_.erase(key.station);
    }
    queues_.erase(key);
}

}  // namespace opcbridge::ua
