#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "base/executor.hpp"
#include "classic/client/job.hpp"

namespace opcbridge::base {
class Worker;
}

namespace opcbridge::classic {

/// Empty for a job that succeeded.
using Failure = std::optional<Error>;

struct LaneRules {
    /// When a job fails with `timedOut`, although the link stays.
    enum class Expiry {
        Never,

        /// When one call takes the time-out. So do the jobs behind it, until that call returns.
        SlowCall,

        /// Also, a job makes no call later than the time-out after it was asked for. For writes and
        /// acknowledgements, which would surprise the plant if they came late.
        Deadline,
    };

    Expiry expiry = Expiry::Never;

    /// After how many time-outs one unanswered call loses the link.
    int patience = 6;

    std::size_t mostWaiting = 2'000;
};

/// A thread that runs jobs in order, for the Supervisor. It belongs to the `home` executor.
class Lane {
public:
    using Done = std::function<void(const Failure&)>;

    /// `disconnected` is called if a job throws a disconnection. It must call close().
    Lane(std::shared_ptr<base::Executor> home, LaneRules rules, base::Millis timeout,
         std::function<void(const Error&)> disconnected);
    ~Lane();
    Lane(const Lane&) = delete;
    Lane& operator=(const Lane&) = delete;

    /// `work` is destroyed on the lane's thread if it has begun.
    void add(base::Task work, Done done);

    /// Removes the jobs that have expired, and appends their `done`.
    void takeExpired(base::Instant now, std::vector<Done>& expired);

    /// Cancels all jobs, and appends their `done`. The thread ends after letting go of `last`.
    void close(std::shared_ptr<void> last, std::vector<Done>& open);

    /// After close(). A thread that takes longer is left behind.
    void waitForThread(base::Millis patience);

    /// When the call under way began.
    [[nodiscard]] std::optional<base::Instant> callSince() const;
    [[nodiscard]] bool isPutOff() const { return job_ && job_->isPutOff(); }
    [[nodiscard]] const LaneRules& rules() const { return rules_; }

    /// Adds to the time for which the call under way has been unanswered, and returns that.
    base::Ticks addSilence(base::Ticks elapsed);

private:
    struct Waiting {
        base::Task work;
        Done done;
        base::Instant since;
    };

    void runNext();
    void finish(const Failure& failure);
    void takeAll(std::vector<Done>& taken);

    const std::shared_ptr<base::Executor> home_;
    const LaneRules rules_;
    const base::Millis timeout_;
    const std::function<void(const Error&)> disconnected_;
    std::unique_ptr<base::Worker> worker_;  ///< Made with the first job.
    std::deque<Waiting> waiting_;
    std::shared_ptr<Job> job_;  ///< The one under way.
    Done done_;                 ///< Of that job; empty once it has expired.
    base::Instant silentStep_;
    base::Ticks silence_{};
    std::optional<base::Lifetime> lifetime_{std::in_place};
};

}  // namespace opcbridge::classic
