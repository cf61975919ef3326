#include "bridges/ae_wrapper/events/condition.hpp"

#include <algorithm>

#include "base/hash.hpp"

namespace opcbridge::ae_wrapper {
namespace {

bool areAtOdds(const std::string& one, const std::string& other) {
    return !one.empty() && !other.empty() && one != other;
}

/// Some servers keep times less exactly than they first send them.
bool areAtOdds(base::Time one, base::Time other) {
    return one.isSet() && other.isSet() && std::chrono::abs(one - other) >= base::Millis{1};
}

}  // namespace

Condition::EventPtr Condition::update(ae::Event event, std::string id, WrappedTypePtr type,
                                      const Receipt& receipt, bool mayHaveMissed) {
    if (latest_ && latest_->original().isActive() && event.isActive()) {
        const ae::Event& before = latest_->original();
        if (!areAtOdds(before.activeTime, event.activeTime)) {
            event.subCondition =
                event.subCondition.empty() ? before.subCondition : event.subCondition;
        } else if (mayHaveMissed && before.subCondition == event.subCondition) {
            // It has been back to normal in between.
            state_ &= ~ae::state::active;
        }
    }
    noteOccurrence(event);
    remember(id);
    updateHistory(event, *type);
    auto wrapped = std::make_shared<const WrappedEvent>(
        std::move(event), std::move(id), std::move(type), identity_, receipt, history_);
    latest_ = wrapped->original().isRetained() ? wrapped : nullptr;
    whileLost_.reset();
    return wrapped;
}

void Condition::updateHistory(const ae::Event& event, const WrappedType& type) {
    const bool isFirst = severity_ == 0;
    const auto changed = [&](std::uint16_t bit) { return ((state_ ^ event.newState) & bit) != 0; };
    const auto stamp = [&](base::Time& time, bool hasChanged) {
        time = hasChanged ? event.time : time;
    };
    const std::uint64_t commentHash = base::stableHash(commentOf(event, type));
    if (severity_ != severityOf(event)) {
        history_.lastSeverity = isFirst ? severityOf(event) : severity_;
        history_.severityChanged = event.time;
    }
    stamp(history_.qualityChanged, isFirst || quality_ != event.quality);
    stamp(history_.commentChanged, isFirst || commentHash_ != commentHash);
    stamp(history_.enabledChanged, !isFirst && changed(ae::state::enabled));
    stamp(history_.ackedChanged, isFirst || changed(ae::state::acked));
    if (isFirst || changed(ae::state::active)) {
        history_.activeChanged = event.isActive() ? event.activeTime : event.time;
    }
    std::optional<mapping::ae_wrapper::Limit> limit;
    if (event.isActive() && (type.hasExclusiveStates || type.hasNonExclusiveStates)) {
        limit = mapping::ae_wrapper::limitNamed(event.subCondition);
        limit = limit ? limit : type.ownLimit;
    }
    if (limit != history_.limit) {
        history_.previousLimit = std::exchange(history_.limit, limit);
    }
    severity_ = severityOf(event);
    state_ = event.newState;
    quality_ = event.quality;
    commentHash_ = commentHash;
}

void Condition::noteOccurrence(const ae::Event& event) {
    const ae::Event* const before = latest_ ? &latest_->original() : nullptr;
    const bool isNew = !event.isAcked() &&
                       (before == nullptr || before->isAcked() ||
                        (event.isActive() && (!before->isActive() ||
                                              areAtOdds(before->subCondition, event.subCondition) ||
                                              areAtOdds(before->activeTime, event.activeTime))));
    if (isNew) {
        const bool isKeyTheSame = std::exchange(occurrence_, event.activeTime) == event.activeTime;
        occurrenceIds_ = isKeyTheSame ? std::make_unique<std::vector<std::uint64_t>>() : nullptr;
    }
}

void Condition::remember(std::string_view eventId) {
    constexpr std::size_t mostIds = 256;
    if (occurrenceIds_) {
        if (occurrenceIds_->size() == mostIds) {
            occurrenceIds_->erase(occurrenceIds_->begin() + 1);
        }
        occurrenceIds_->push_back(base::stableHash(eventId));
    }
}

bool Condition::hasRealarmedSince(std::string_view eventId, base::Time activeTime) const {
    if (!latest_ || latest_->original().isAcked() || !occurrence_ || eventId == shown()->id()) {
        return false;
    }
    if (activeTime == occurrence_ && occurrenceIds_) {
        return std::find(occurrenceIds_->begin(), occurrenceIds_->end(),
                         base::stableHash(eventId)) == occurrenceIds_->end();
    }
    return activeTime < *occurrence_ && areAtOdds(activeTime, *occurrence_);
}

bool Condition::isShownBy(const ae::Event& refreshed) const {
    if (!latest_ || !refreshed.isRetained()) {
        return !latest_ && !refreshed.isRetained();
    }
    const ae::Event& known = latest_->original();
    if (known.isActive() != refreshed.isActive() || known.isAcked() != refreshed.isAcked() ||
        known.quality != refreshed.quality) {
        return false;
    }
    if (!known.isActive()) {
        // A later active time means that it came and went again.
        return !areAtOdds(known.activeTime, refreshed.activeTime) ||
               refreshed.activeTime <= std::max(known.activeTime, known.time);
    }
    return severityOf(known) == severityOf(refreshed) &&
           !areAtOdds(known.subCondition, refreshed.subCondition) &&
           !areAtOdds(known.activeTime, refreshed.activeTime);
}

Condition::EventPtr Condition::markLost(ae::Event event, std::string id, const Receipt& receipt) {
    History history = history_;
    history.qualityChanged = receipt.time;
    remember(id);
    return whileLost_ = std::make_shared<const WrappedEvent>(std::move(event), std::move(id),
                                                             latest_->wrappedType(), identity_,
                                                             receipt, history);
}

}  // namespace opcbridge::ae_wrapper
