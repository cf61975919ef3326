#pragma once

#include <optional>

#include "base/worker.hpp"

namespace opcbridge::classic {

/// Gives an object that belongs to an executor a thread of its own, on which it is made, used and
/// destroyed. Its constructor takes that executor first.
template <typename Object>
class OwnThread {
public:
    template <typename... Arguments>
    explicit OwnThread(const base::Clock& clock, Arguments... arguments)
        : worker_(std::make_shared<base::Worker>(clock)) {
        // Threads that are left behind in a server still post to it.
        const std::shared_ptr<base::Executor> home(worker_, &worker_->executor());
        base::runAndWait(*home, [&] { object_.emplace(home, std::move(arguments)...); });
    }

    ~OwnThread() {
        base::runAndWait(worker_->executor(), [this] { object_.reset(); });
        worker_->stop(base::Millis{60'000});
    }
    OwnThread(const OwnThread&) = delete;
    OwnThread& operator=(const OwnThread&) = delete;

    void post(std::function<void(Object&)> task) {
        worker_->post([this, task = std::move(task)] { task(*object_); });
    }

private:
    const std::shared_ptr<base::Worker> worker_;
    std::optional<Object> object_;
};

}  // namespace opcbridge::classic
