#pragma once

#include <list>

#include "base/worker.hpp"

namespace opcbridge::ua {

/// Checks passwords off the server's thread. After a failure, further attempts with the same key
/// wait their turn, from one second up to ten; attempts with other keys do not. A station
/// that tries many names goes after the others.
class PasswordChecker {
public:
    struct Key {
        std::string station;
        std::string user;
        auto operator<=>(const Key&) const = default;
    };

    enum class Outcome { Correct, Wrong, Abandoned };

    struct Attempt {
        std::string hash;
        std::string password;
        std::function<bool()> isAwaited;  ///< Once this is false, the attempt is not checked.
        std::function<void(Outcome)> reply;
    };

    explicit PasswordChecker(std::shared_ptr<base::Executor> executor);
    ~PasswordChecker() { stopping_ = true; }

    /// Replies on the executor. The caller bounds how many attempts are awaited.
    void check(const Key& key, Attempt attempt);

private:
    struct Queue {
        explicit Queue(base::Executor& executor) : timer(executor) {}

        std::list<Attempt> attempts;
        bool isScheduled = false;
        unsigned failures = 0;
        base::Instant nextTurn;
        base::Timer timer;
    };

    static void dropAbandoned(Queue& queue);
    void schedule(const Key& key);
    void checkNext();
    void finish(const Key& key, bool correct);
    void forget(const Key& key);

    std::shared_ptr<base::Executor> executor_;
    std::map<Key, Queue> queues_;
    std::map<std::string, std::size_t> namesOfStation_;
    std::list<Key> due_;
    std::optional<Attempt> current_;

    /// The password that each hash has just proved right. A whole control room signs in as one user
    /// after a restart, and the last panel must not wait for a slow hash for each of the others.
    std::map<std::string, std::string> proven_;
    base::Timer provenExpiry_;

    base::Lifetime lifetime_;
    std::atomic<bool> stopping_{false};
    base::Worker worker_;
};

}  // namespace opcbridge::ua
