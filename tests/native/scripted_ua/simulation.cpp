#include "tests/native/scripted_ua/simulation.hpp"

namespace opcbridge::scripted {

std::shared_ptr<Simulation::Thread> Simulation::newThread() {
    auto thread = std::make_shared<Thread>(clock_);
    threads_.push_back(thread);
    return thread;
}

void Simulation::after(base::Ticks delay, base::Task task) {
    scheduled_.emplace(clock_.instant() + delay, std::move(task));
}

bool Simulation::runOnce() {
    bool ran = false;
    for (const auto& each : threads_) {
        if (const auto thread = each.lock(); thread && !thread->isPaused && !thread->isBusy_) {
            thread->isBusy_ = true;
            ran = thread->runReady() || ran;
            thread->isBusy_ = false;
        }
    }
    while (!scheduled_.empty() && scheduled_.begin()->first <= clock_.instant()) {
        scheduled_.extract(scheduled_.begin()).mapped()();
        ran = true;
    }
    return ran;
}

bool Simulation::runUntil(const std::function<bool()>& condition, base::Ticks longest) {
    const base::Instant end = clock_.instant() + longest;
    while (!condition()) {
        if (runOnce()) {
            continue;
        }
        if (clock_.instant() >= end) {
            return false;
        }
        base::Instant next = scheduled_.empty() ? end : std::min(end, scheduled_.begin()->first);
        for (const auto& each : threads_) {
            if (const auto thread = each.lock(); thread && !thread->isPaused && !thread->isBusy_) {
                next = std::min(next, thread->nextDue().value_or(end));
            }
        }
        clock_.advance(std::chrono::ceil<base::Ticks>(next - clock_.instant()));
    }
    return true;
}

}  // namespace opcbridge::scripted
