#pragma once

#include "classic/client/da_client.hpp"
#include "ua/host/scatter.hpp"

namespace opcbridge::da_wrapper {

namespace da = classic::da;
using da::Lane;

/// The wrapper's connection, with its failures as UA statuses.
class DaLink : public da::Client {
public:
    using Client::Client;

    /// `done` is called once, perhaps at once. If its status is bad, `work` was not run, threw, or
    /// may still be running. So `work` must own all that it uses.
    void call(Lane lane, std::function<void(da::Session&)> work,
              std::function<void(ua::Status)> done);

    /// A batch of any size, as jobs of bounded size. `work` turns a part into its results, and
    /// `failure` a bad status into one.
    template <typename Out, typename In, typename Work, typename Failure>
    void callInParts(Lane lane, std::vector<In> entries, Work work, Failure failure,
                     ua::Reply<std::vector<Out>> reply) {
        ua::Gather<Out> gather(entries.size(), std::move(reply));
        for (std::size_t next = 0; next < entries.size();) {
            ua::Selection<In> part;
            for (; next < entries.size() && part.entries.size() < entriesInJob; ++next) {
                part.add(next, std::move(entries[next]));
            }
            const std::size_t count = part.entries.size();
            const auto results = std::make_shared<std::vector<Out>>();
            call(
                lane,
                [work, results, own = std::move(part.entries)](da::Session& session) {
                    *results = work(session, own);
                },
                [failure, results, count,
                 answer = gather.part(std::move(part.positions))](ua::Status status) {
                    answer(ua::isBad(status) ? std::vector<Out>(count, failure(status))
                                             : std::move(*results));
                });
        }
        gather.finish();
    }

    static constexpr std::size_t entriesInJob = classic::CallSize::largest;
};

}  // namespace opcbridge::da_wrapper
