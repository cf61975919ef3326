#pragma once

#include "ua/client/client.hpp"
#include "ua/client/transport.hpp"

namespace opcbridge::ua {

/// What the pieces of one client share. All of them live on the loop's thread.
struct ClientContext {
    Transport& transport;
    base::Executor& loop;
    base::Executor& worker;
    const ClientOptions& options;

    /// Runs `work`, which may block, on the worker's thread. Back on the loop, calls `done`, or
    /// `failed` if it threw, unless `lifetime` has ended.
    void offload(const base::Lifetime& lifetime, base::Task work, base::Task done,
                 std::function<void(base::Fault)> failed) const {
        worker.post([&executor = loop, work = std::move(work),
                     done = base::Task(lifetime.guard(std::move(done))),
                     failed = lifetime.guard(std::move(failed))] {
            try {
                work();
                executor.post(done);
            } catch (const std::exception& failure) {
                executor.post(
                    [failed = failed, fault = base::faultOf(failure)]() mutable { failed(fault); });
            }
        });
    }
};

}  // namespace opcbridge::ua
