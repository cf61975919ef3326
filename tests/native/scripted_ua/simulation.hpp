#pragma once

#include <list>

#include "base/executor.hpp"

namespace opcbridge::scripted {

/// Runs several executors on the test's thread, as if each had its own, and moves their clock.
class Simulation {
public:
    class Thread final : public base::Executor {
    public:
        using Executor::close;
        using Executor::Executor;

        bool isPaused = false;

    private:
        friend class Simulation;
        void wake() override {}

        bool isBusy_ = false;  ///< One of its tasks is waiting.
    };

    explicit Simulation(base::ManualClock& clock) : clock_(clock) {}

    [[nodiscard]] const base::Clock& clock() const { return clock_; }
    std::shared_ptr<Thread> newThread();

    /// Tasks that are due at the same time run in the order of these calls.
    void after(base::Ticks delay, base::Task task);

    bool runUntil(const std::function<bool()>& condition, base::Ticks longest);

private:
    bool runOnce();

    base::ManualClock& clock_;
    std::list<std::weak_ptr<Thread>> threads_;
    std::multimap<base::Instant, base::Task> scheduled_;
};

}  // namespace opcbridge::scripted
