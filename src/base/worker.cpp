#include "base/worker.hpp"

#include "base/signal.hpp"

namespace opcbridge::base {

class Worker::Loop final : public Executor {
public:
    using Executor::Executor;

    void run() {
        // A ManualClock moves without telling anyone.
        const Millis longestWait = &clock() == &systemClock() ? Millis{60'000} : Millis{1};
        while (!stopping_) {
            runReady();
            const auto due = nextDue();
            const auto wait =
                due ? std::chrono::ceil<Millis>(*due - clock().instant()) : longestWait;
            if (!stopping_ && wait > Millis{0}) {
                woken_.waitFor(std::min(wait, longestWait));
            }
        }
        close();
        ended_.raise();
    }

    void requestStop() {
        post([this] { stopping_ = true; });
    }

    bool waitForEnd(Millis patience) { return ended_.waitFor(patience); }

private:
    void wake() override { woken_.raise(); }

    Signal woken_;
    Signal ended_;
    bool stopping_ = false;
};

Worker::Worker(const Clock& clock)
    : loop_(std::make_shared<Loop>(clock)), thread_([loop = loop_] { loop->run(); }) {}

Worker::~Worker() {
    if (!thread_.isJoinable()) {
        return;
    }
    loop_->requestStop();
    if (thread_.isCurrent()) {
        thread_.detach();
    } else {
        thread_.join();
    }
}

Executor& Worker::executor() {
    return *loop_;
}

bool Worker::stop(Millis patience) {
    if (!thread_.isJoinable()) {
        return true;
    }
    loop_->requestStop();
    const bool ended = patience > Millis{0} && loop_->waitForEnd(patience);
    if (ended) {
        thread_.join();
    } else {
        thread_.detach();
    }
    return ended;
}

}  // namespace opcbridge::base
