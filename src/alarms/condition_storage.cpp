#include <algorithm>

#include "alarms/condition.hpp"
#include "alarms/saved_state.hpp"

namespace opcbridge::alarms {

std::string Condition::save() const {
    return encodeState(definition_->type->family, lastBranch_, current_, branches_);
}

bool Condition::restore(std::string_view saved, Step& step) {
    auto decoded = decodeState(saved);
    if (!decoded || decoded->family != definition_->type->family) {
        return false;
    }
    std::vector<State>& states = decoded->states;
    for (State& state : states) {
        state.confirmed.value = state.confirmed || definition_->confirm == Confirm::Never;
    }
    lastBranch_ = decoded->lastBranch;
    current_ = states.front();
    for (const State& state : states) {
        latestTime_ = std::max(latestTime_, state.time);
        if (state.branch != 0 && state.needsOperator()) {
            branches_.push_back(state);
        }
    }
    trigger_.resume(current_.levels);

    const base::Time time = nextTime({}, step);
    current_.quality = trigger_.quality();
    current_.qualityTime = time;
    if (const auto& worst = current_.levels.worst()) {
        current_.severity = definition_->severities[*worst];
    }
    Shelf& shelf = current_.shelf;
    if (shelf.state != Shelving::Unshelved && !definition_->canShelve) {
        setShelf(Shelving::Unshelved, {}, time, step);
    }
    if (shelf.state != Shelving::Unshelved && definition_->maxTimeShelved.count() > 0) {
        const base::Time latest = shelf.since + definition_->maxTimeShelved;
        shelf.until = shelf.until.isSet() ? std::min(shelf.until, latest) : latest;
    }
    if (shelf.until.isSet()) {
        // A clock that was set back must not lengthen the shelving.
        const auto left = shelf.until - std::max(step.now, shelf.since);
        unshelveDue_ = step.instant + std::clamp<base::Ticks>(left, {}, longestDuration);
    }
    if (current_.enabled && shouldRetain()) {
        reportAll(time, step);
    }
    return true;
}

}  // namespace opcbridge::alarms
