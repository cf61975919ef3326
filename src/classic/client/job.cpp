#include "classic/client/job.hpp"

#include <thread>

#include "base/backoff.hpp"

namespace opcbridge::classic {
namespace {

/// About ten seconds, for a call that is part of no job.
constexpr int mostRepeatsWithoutJob = 50;

Job*& currentJob() {
    thread_local Job* current = nullptr;
    return current;
}

}  // namespace

bool wasPutOff(Result result) {
    switch (static_cast<std::uint32_t>(result)) {
        case 0x80010001:  // RPC_E_CALL_REJECTED
        case 0x8001010A:  // RPC_E_SERVERCALL_RETRYLATER
        case 0x8001010B:  // RPC_E_SERVERCALL_REJECTED
        case 0x800706BB:  // RPC_S_SERVER_TOO_BUSY
            return true;
        default: return false;
    }
}

void Job::run(const std::function<void()>& work) {
    currentJob() = this;
    try {
        step();
        work();
    } catch (...) {
        currentJob() = nullptr;
        throw;
    }
    currentJob() = nullptr;
}

void Job::step() {
    Job* const job = currentJob();
    if (job == nullptr) {
        return;
    }
    if (job->isOver()) {
        throw Error(timedOut, {"the request has timed out", {}});
    }
    job->lastStep_ = job->clock_.instant();
}

Result Job::call(const std::function<Result()>& call) {
    Job* const job = currentJob();
    if (job != nullptr && !job->isCancelled_) {
        job->lastStep_ = job->clock_.instant();
    }
    base::Backoff pauses(base::Millis{5}, base::Millis{200});
    Result result = call();
    for (int repeats = 0; wasPutOff(result) && (job != nullptr || repeats < mostRepeatsWithoutJob);
         ++repeats) {
        if (job != nullptr) {
            job->isPutOff_ = true;
        }
        std::this_thread::sleep_for(pauses.next());
        result = job != nullptr && job->isOver() ? timedOut : call();
    }
    if (job != nullptr) {
        job->isPutOff_ = false;
    }
    return result;
}

}  // namespace opcbridge::classic
