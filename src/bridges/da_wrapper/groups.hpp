#pragma once

#include <array>

#include "base/bounded_queue.hpp"
#include "bridges/da_wrapper/da_link.hpp"

/// The wrapper's groups in the Classic server, one for each rate. The functions are for
/// Lane::Groups.
namespace opcbridge::da_wrapper {

constexpr std::array<std::uint32_t, 13> groupRates{
    50, 100, 200, 250, 500, 750, 1'000, 2'000, 3'000, 5'000, 10'000, 30'000, 60'000};

/// The rate of the group for that sampling interval: the next that is no faster, or the slowest.
std::uint32_t rateFor(base::Millis interval);

/// Where one connection's callbacks leave what they bring.
struct Inbox {
    base::BoundedQueue<da::Change> changes{500'000};
    std::function<void()> wake;
};

/// An item's place in a group. The rate 0 stands for none.
struct Placement {
    std::uint32_t rate = 0;
    da::Handle clientHandle = 0;
    da::Handle serverHandle = 0;
};

/// An item leaves `from` only once it has been added to `to`, if that is anywhere.
struct Move {
    std::string id;
    Placement from;
    Placement to;
    classic::Result result = classic::Result::Ok;
    std::uint32_t revisedRate = 0;
};

struct Rearrangement {
    std::vector<Move> moves;
    std::vector<std::uint32_t> emptyGroups;  ///< To remove, by rate.
    base::Fault fault;                       ///< Of the last call that failed as a whole.
};

void rearrange(da::Session& session, const std::shared_ptr<Inbox>& inbox, Rearrangement& plan);

/// Makes each group send all its values again.
void renewValues(da::Session& session);

}  // namespace opcbridge::da_wrapper
