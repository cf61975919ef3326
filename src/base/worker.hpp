#pragma once

#include <future>

#include "base/executor.hpp"
#include "base/thread.hpp"

namespace opcbridge::base {

/// An executor with a thread of its own, for work that may block.
class Worker {
public:
    explicit Worker(const Clock& clock = systemClock());

    /// Runs what was posted, then ends the thread and waits for it.
    ~Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    void post(Task task) { executor().post(std::move(task)); }
    [[nodiscard]] Executor& executor();

    /// Like the destructor, but waits no longer than `patience`: a thread that is stuck in a hung
    /// peer is left to end by itself. So its tasks must share ownership of all that they use.
    /// Returns whether the thread ended.
    bool stop(Millis patience);

private:
    class Loop;
    std::shared_ptr<Loop> loop_;
    Thread thread_;
};

/// Runs `action` on `executor` and waits for its result or exception. Not from that executor.
template <typename Action>
auto runAndWait(Executor& executor, Action action) {
    auto task = std::make_shared<std::packaged_task<decltype(action())()>>(std::move(action));
    auto result = task->get_future();
    executor.post([task = std::move(task)] { (*task)(); });
    return result.get();
}

}  // namespace opcbridge::base
