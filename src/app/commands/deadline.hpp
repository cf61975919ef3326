#pragma once

#include <future>
#include <memory>
#include <string_view>

#include "base/fault.hpp"
#include "base/format.hpp"
#include "base/signal.hpp"
#include "base/thread.hpp"

namespace opcbridge::app {

class TimeoutError : public base::FaultError {
public:
    using FaultError::FaultError;
};

/// Runs `action`, which may hang in `peer`, on a thread of its own. After `limit` it throws
/// TimeoutError and leaves that thread behind, so `action` must own all that it uses.
template <typename Action>
auto within(base::Millis limit, std::string_view peer, Action action) {
    auto task = std::make_shared<std::packaged_task<decltype(action())()>>(std::move(action));
    auto result = task->get_future();
    const auto done = std::make_shared<base::Signal>();
    base::startDetached([task = std::move(task), done] {
        (*task)();
        done->raise();
    });
    if (!done->waitFor(limit)) {
        throw TimeoutError({base::format("{} gave no answer within {} ms", peer, limit.count()),
                            "It may hang; restart it, or allow more time with --timeout-ms."});
    }
    return result.get();
}

}  // namespace opcbridge::app
