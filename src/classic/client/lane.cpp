#include "classic/client/lane.hpp"

#include "base/worker.hpp"

namespace opcbridge::classic {

using Expiry = LaneRules::Expiry;

Lane::Lane(std::shared_ptr<base::Executor> home, LaneRules rules, base::Millis timeout,
           std::function<void(const Error&)> disconnected)
    : home_(std::move(home)),
      rules_(rules),
      timeout_(timeout),
      disconnected_(std::move(disconnected)) {}

Lane::~Lane() {
    waitForThread({});
}

void Lane::add(base::Task work, Done done) {
    if (job_ && !done_) {
        return done(Error(timedOut, {"an earlier request is still unanswered", {}}));
    }
    if (waiting_.size() >= rules_.mostWaiting) {
        return done(Error(queueFull, {"too many requests are waiting for the server", {}}));
    }
    waiting_.push_back({std::move(work), std::move(done), home_->clock().instant()});
    runNext();
}

void Lane::runNext() {
    if (job_ || waiting_.empty()) {
        return;
    }
    if (!worker_) {
        worker_ = std::make_unique<base::Worker>();
    }
    Waiting next = std::move(waiting_.front());
    waiting_.pop_front();
    done_ = std::move(next.done);
    job_ = std::make_shared<Job>(home_->clock(), rules_.expiry == Expiry::Deadline
                                                     ? next.since + timeout_
                                                     : base::Instant::max());
    silence_ = {};
    silentStep_ = job_->lastStep();
    worker_->post(
        [job = job_, work = std::move(next.work), home = home_,
         finished = lifetime_->guard([this](const Failure& failure) { finish(failure); })] {
            Failure failure;
            try {
                job->run(work);
            } catch (const Error& error) {
                failure = error;
            } catch (const std::exception& error) {
                failure.emplace(Result::Fail, base::faultOf(error));
            }
            home->post([told = finished, failure]() mutable { told(failure); });
        });
}

// Either callback may destroy this lane.
void Lane::finish(const Failure& failure) {
    if (failure && isDisconnection(failure->result())) {
        const auto disconnected = disconnected_;
        return disconnected(*failure);
    }
    job_.reset();
    const Done done = std::exchange(done_, nullptr);
    runNext();
    if (done) {
        done(failure);
    }
}

void Lane::takeExpired(base::Instant now, std::vector<Done>& expired) {
    if (rules_.expiry != Expiry::Never && job_ && now - job_->lastStep() > timeout_) {
        takeAll(expired);
    }
    while (rules_.expiry == Expiry::Deadline && !waiting_.empty() &&
           now - waiting_.front().since > timeout_) {
        expired.push_back(std::move(waiting_.front().done));
        waiting_.pop_front();
    }
}

void Lane::takeAll(std::vector<Done>& taken) {
    if (done_) {
        job_->cancel();
        taken.push_back(std::exchange(done_, nullptr));
    }
    for (Waiting& each : std::exchange(waiting_, {})) {
        taken.push_back(std::move(each.done));
    }
}

void Lane::close(std::shared_ptr<void> last, std::vector<Done>& open) {
    lifetime_.reset();
    takeAll(open);
    if (worker_ && last) {
        worker_->post([last = std::move(last)] {});
    }
}

void Lane::waitForThread(base::Millis patience) {
    if (worker_) {
        worker_->stop(patience);
    }
}

std::optional<base::Instant> Lane::callSince() const {
    return job_ ? std::optional(job_->lastStep()) : std::nullopt;
}

base::Ticks Lane::addSilence(base::Ticks elapsed) {
    const base::Instant step = job_->lastStep();
    return silence_ = std::exchange(silentStep_, step) == step ? silence_ + elapsed : base::Ticks{};
}

}  // namespace opcbridge::classic
