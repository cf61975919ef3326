#pragma once

#include <map>
#include <vector>

#include "base/executor.hpp"
#include "ua/host/caller.hpp"

namespace opcbridge::ua {

/// The calls that a bridge has not answered yet. If it stops first, they fail.
class OpenCalls {
public:
    OpenCalls() = default;
    OpenCalls(const OpenCalls&) = delete;
    OpenCalls& operator=(const OpenCalls&) = delete;

    ~OpenCalls() {
        for (const auto& entry : std::exchange(*failures_, {})) {
            entry.second();
        }
    }

    /// `answer`, made to run at most once. `fail` runs instead if this object ends before.
    template <typename Answer>
    auto track(Answer answer, base::Task fail) {
        (*failures_)[++lastCall_] = std::move(fail);
        return
            [failures = failures_, call = lastCall_, answer = std::move(answer)](auto... result) {
                if (failures->erase(call) > 0) {
                    answer(std::move(result)...);
                }
            };
    }

    /// For a batch of `count` entries, each of which gets `failure`.
    template <typename Result>
    Reply<std::vector<Result>> track(Reply<std::vector<Result>> reply, std::size_t count,
                                     Result failure) {
        const auto shared = std::make_shared<Reply<std::vector<Result>>>(std::move(reply));
        return track([shared](std::vector<Result> results) { (*shared)(std::move(results)); },
                     [shared, count, failure] { (*shared)(std::vector<Result>(count, failure)); });
    }

private:
    using Failures = std::map<std::uint64_t, base::Task>;

    std::shared_ptr<Failures> failures_ = std::make_shared<Failures>();
    std::uint64_t lastCall_ = 0;
};

}  // namespace opcbridge::ua
