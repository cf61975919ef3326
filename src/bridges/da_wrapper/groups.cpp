#include "bridges/da_wrapper/groups.hpp"

#include <algorithm>

namespace opcbridge::da_wrapper {
namespace {

da::MonitoredGroup& groupFor(da::Session& session, std::uint32_t rate,
                             const std::shared_ptr<Inbox>& inbox) {
    if (const auto group = session.group(rate)) {
        return *group;
    }
    return *session.addGroup(rate, [inbox](std::vector<da::Change> changes) {
        if (inbox->changes.push(std::move(changes))) {
            inbox->wake();
        }
    });
}

void addItems(da::MonitoredGroup& group, const std::vector<Move*>& moves) {
    std::vector<da::ItemDefinition> definitions;
    definitions.reserve(moves.size());
    for (const Move* const move : moves) {
        definitions.push_back({move->id, move->to.clientHandle});
    }
    const auto added = group.addItems(definitions);
    const std::uint32_t revisedRate = group.state().updateRate;
    for (std::size_t i = 0; i < moves.size(); ++i) {
        moves[i]->result = added[i].result;
        moves[i]->to.serverHandle = added[i].serverHandle;
        moves[i]->revisedRate = revisedRate;
    }
}

/// Returns how `call` failed, unless the server is gone.
classic::Result attempt(const std::function<void()>& call, base::Fault& fault) {
    try {
        classic::Job::step();
        call();
        return classic::Result::Ok;
    } catch (const classic::Error& error) {
        if (classic::endsJob(error.result())) {
            throw;
        }
        fault = error.fault();
        return error.result();
    }
}

/// Those that leave for good, or those that have arrived elsewhere.
void removeItems(da::Session& session, Rearrangement& plan, bool moved) {
    std::map<std::uint32_t, std::vector<da::Handle>> byRate;
    for (const Move& move : plan.moves) {
        if (move.from.rate != 0 && (move.to.rate != 0) == moved && !failed(move.result)) {
            byRate[move.from.rate].push_back(move.from.serverHandle);
        }
    }
    for (const auto& entry : byRate) {
        attempt([&] { session.group(entry.first)->removeItems(entry.second); }, plan.fault);
    }
}

}  // namespace

std::uint32_t rateFor(base::Millis interval) {
    return *std::lower_bound(groupRates.begin(), groupRates.end() - 1, interval.count(),
                             std::less<std::int64_t>());
}

void rearrange(da::Session& session, const std::shared_ptr<Inbox>& inbox, Rearrangement& plan) {
    for (const std::uint32_t rate : plan.emptyGroups) {
        attempt([&] { session.removeGroup(rate); }, plan.fault);
    }
    removeItems(session, plan, false);
    std::map<std::uint32_t, std::vector<Move*>> byRate;
    for (Move& move : plan.moves) {
        if (move.to.rate != 0) {
            byRate[move.to.rate].push_back(&move);
        }
    }
    for (const auto& entry : byRate) {
        const auto result = attempt(
            [&] { addItems(groupFor(session, entry.first, inbox), entry.second); }, plan.fault);
        for (Move* const move : entry.second) {
            move->result = failed(result) ? result : move->result;
        }
    }
    removeItems(session, plan, true);
}

void renewValues(da::Session& session) {
    for (const auto& entry : session.groups()) {
        entry.second->renewValues();
    }
}

}  // namespace opcbridge::da_wrapper
