#pragma once

#include <atomic>
#include <functional>

#include "base/time.hpp"
#include "classic/result.hpp"

namespace opcbridge::classic {

/// Windows' ERROR_TIMEOUT and ERROR_NOT_ENOUGH_QUOTA, for a job that is late or finds no room.
constexpr Result timedOut{0x800705B4};
constexpr Result queueFull{0x80070718};

/// RPC_E_SERVERCALL_RETRYLATER, one of the answers of a busy peer.
constexpr Result retryLater{0x8001010A};

/// Whether a busy peer turned the call away. Such a call never ran, so it may be repeated.
bool wasPutOff(Result result);

/// Whether no other call of the job is worth trying after this failure.
inline bool endsJob(Result result) {
    return result == timedOut || isDisconnection(result);
}

/// Work that one thread does for another, and that may take many calls to a server. The one that
/// waits can see whether it still moves, and can keep it from making further calls.
class Job {
public:
    explicit Job(const base::Clock& clock, base::Instant deadline = base::Instant::max())
        : clock_(clock), deadline_(deadline), lastStep_(clock.instant()) {}

    /// Runs `work` as the calling thread's job.
    void run(const std::function<void()>& work);

    /// Comes between two calls to the server. Throws `timedOut` if this thread's job has been
    /// cancelled or is past its deadline. Without a job it does nothing.
    static void step();

    /// Makes one call, and repeats it for as long as the server puts it off. Returns `timedOut` if
    /// the job ends meanwhile. It counts as a step, but does not throw, so it suits cleaning up.
    static Result call(const std::function<Result()>& call);

    void cancel() { isCancelled_ = true; }
    [[nodiscard]] base::Instant lastStep() const { return lastStep_; }
    [[nodiscard]] bool isPutOff() const { return isPutOff_; }

private:
    [[nodiscard]] bool isOver() const { return isCancelled_ || clock_.instant() > deadline_; }

    const base::Clock& clock_;
    const base::Instant deadline_;
    std::atomic<base::Instant> lastStep_;
    std::atomic<bool> isCancelled_{false};
    std::atomic<bool> isPutOff_{false};
};

}  // namespace opcbridge::classic
