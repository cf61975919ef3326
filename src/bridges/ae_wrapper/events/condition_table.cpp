#include "bridges/ae_wrapper/events/condition_table.hpp"

#include "base/hash.hpp"
#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {

ConditionTable::Row* ConditionTable::find(const std::string& source, const std::string& condition) {
    mapping::ae_wrapper::writeConditionName(key_, source, condition);
    const auto found = rows_.find(key_);
    return found == rows_.end() ? nullptr : &found->second;
}

ConditionTable::Row& ConditionTable::rowOf(const ae::Event& event) {
    constexpr std::size_t mostIdle = 200'000;
    if (Row* const row = find(event.source, event.condition)) {
        return *row;
    }
    if (rows_.size() >= tidyAt_) {
        std::erase_if(rows_, [](const auto& entry) { return !entry.second.condition.latest(); });
        tidyAt_ = rows_.size() + mostIdle;
    }
    const auto identity = factory_.identityOf(event.source, key_);
    return rows_.emplace(identity->conditionId.text(), Row{Condition(identity)}).first->second;
}

stream::SiteEvent ConditionTable::update(Row& row, ae::Event event, std::string id, Learnt learnt) {
    const auto& type = model_.types.typeOf(event.type, event.category, event.condition);
    auto& source = model_.sources.note(event.source, attributeAt(event, type.current->areas));
    addOnce(source.conditionTypes, &type.id);
    // An area that has had the alarm must hear of its end.
    row.areas = row.condition.latest() ? unite(row.areas, source.areas) : source.areas;
    row.learnt = learnt;
    row.wasMissing = false;
    row.refreshedCookie.reset();
    return {row.condition.update(std::move(event), std::move(id), type.current, factory_.receipt(),
                                 learnt != Learnt::Live),
            row.areas};
}

ConditionTable::Events ConditionTable::applyLive(std::span<ae::Event> events) {
    factory_.beginBatch();
    Events made;
    made.reserve(events.size());
    for (ae::Event& event : events) {
        if (event.type != ae::EventType::Condition) {
            made.push_back(factory_.wrap(std::move(event)));
            continue;
        }
        Row& row = rowOf(event);
        row.liveInRefresh = refreshNumber_;
        std::string id = factory_.ids().make(event);
        const std::uint64_t idHash = base::stableHash(id);
        if (std::exchange(row.idHash, idHash) != idHash) {
            row.repeats = 0;
        } else if (row.learnt == Learnt::Live || row.condition.shown() != row.condition.latest()) {
            // Only its attributes can differ, or our own event of bad quality has come between.
            id = factory_.ids().make(event, ++row.repeats);
        } else if (std::exchange(row.learnt, Learnt::Live) == Learnt::RefreshSent) {
            continue;
        } else if (row.condition.latest()) {
            // A refresh was quicker, and clients may have the event from there.
            made.push_back({row.condition.latest(), row.areas});
            continue;
        }
        made.push_back(update(row, std::move(event), std::move(id), Learnt::Live));
    }
    return made;
}

bool ConditionTable::differs(const ae::Event& refreshed, Events& restored) {
    Row* const row = find(refreshed.source, refreshed.condition);
    if (row == nullptr) {
        return refreshed.isRetained();
    }
    row->seenInRefresh = refreshNumber_;
    row->wasMissing = false;
    if (row->liveInRefresh == refreshNumber_) {
        return false;
    }
    if (!row->condition.isShownBy(refreshed)) {
        return true;
    }
    row->refreshedCookie = refreshed.cookie;
    if (row->condition.unmarkLost()) {
        restored.push_back({row->condition.latest(), row->areas});
    }
    return false;
}

void ConditionTable::adopt(ae::Event refreshed, bool isSent, Events& changed) {
    Row& row = rowOf(refreshed);
    row.seenInRefresh = refreshNumber_;
    if (row.liveInRefresh == refreshNumber_ || row.condition.isShownBy(refreshed)) {
        return;
    }
    if (changed.empty()) {
        factory_.beginBatch();
    }
    std::string id = factory_.ids().make(refreshed);
    row.idHash = base::stableHash(id);
    row.repeats = 0;
    changed.push_back(update(row, std::move(refreshed), std::move(id),
                             isSent ? Learnt::RefreshSent : Learnt::RefreshUnsent));
}

bool ConditionTable::hasLiveEvent(const std::string& source, const std::string& condition) {
    const Row* const row = find(source, condition);
    return row != nullptr && row->liveInRefresh == refreshNumber_;
}

std::vector<ConditionTable::Missing> ConditionTable::missing() const {
    std::vector<Missing> found;
    for (const auto& [key, row] : rows_) {
        const auto& latest = row.condition.latest();
        if (latest && row.seenInRefresh != refreshNumber_ && row.liveInRefresh != refreshNumber_) {
            found.push_back({latest->original().source, latest->original().condition});
        }
    }
    return found;
}

bool ConditionTable::settle(const Missing& missing, std::optional<std::uint16_t> state,
                            base::Time serverTime, Events& changed, Events& restored) {
    Row* const row = find(missing.source, missing.condition);
    if (row == nullptr || !row->condition.latest() || row->liveInRefresh == refreshNumber_) {
        return true;
    }
    if (!state && !std::exchange(row->wasMissing, true)) {
        return false;
    }
    ae::Event event = row->condition.latest()->original();
    event.newState = state.value_or(ae::state::enabled | ae::state::acked);
    if (differs(event, restored)) {
        // Not our own clock's time, which might be later than that of the alarm's next event.
        event.time = std::max(event.time + base::Ticks{1}, serverTime);
        event.actorId.clear();
        adopt(std::move(event), true, changed);
    }
    return true;
}

// The Time stays, so that a client which keeps the newer of two events takes the refreshed
// original.
ConditionTable::Events ConditionTable::markLost() {
    factory_.beginBatch();
    Events events;
    // The time tells this outage from those of an earlier run.
    const auto outage = static_cast<std::uint64_t>(factory_.receipt().time.ticks) + refreshNumber_;
    for (auto& [key, row] : rows_) {
        const auto& shown = row.condition.shown();
        if (shown && shown->original().quality != classic::Quality::CommFailure) {
            ae::Event event = shown->original();
            event.quality = classic::Quality::CommFailure;
            std::string id = factory_.ids().make(event, outage);
            events.push_back(
                {row.condition.markLost(std::move(event), std::move(id), factory_.receipt()),
                 row.areas});
        }
    }
    return events;
}

ConditionTable::Events ConditionTable::retained() const {
    std::vector<std::pair<base::Time, const Row*>> found;
    for (const auto& [key, row] : rows_) {
        if (const auto& shown = row.condition.shown()) {
            found.emplace_back(shown->original().time, &row);
        }
    }
    std::sort(found.begin(), found.end(),
              [](const auto& left, const auto& right) { return left.first < right.first; });
    Events events;
    events.reserve(found.size());
    for (const auto& [time, row] : found) {
        events.push_back({row->condition.shown(), row->areas});
    }
    return events;
}

void ConditionTable::placeAll(
    const std::function<void(const stream::SiteEvent&, const stream::Areas& before)>& moved) {
    for (auto& [key, row] : rows_) {
        if (const auto& shown = row.condition.shown()) {
            const auto before = std::exchange(
                row.areas,
                model_.sources.areasOf(shown->original().source, shown->areasAttribute()));
            if (before != row.areas && before->notifiers != row.areas->notifiers) {
                moved({shown, row.areas}, *before);
            }
        }
    }
}

bool ConditionTable::isOutdated(std::string_view eventId, const ae::AckKey& key) {
    const Row* const row = find(key.source, key.condition);
    return row != nullptr && row->condition.hasRealarmedSince(eventId, key.activeTime);
}

std::optional<std::uint32_t> ConditionTable::otherCookie(const ae::AckKey& key) {
    const Row* const row = find(key.source, key.condition);
    const bool isCurrent = row != nullptr && row->condition.latest() &&
                           row->condition.latest()->original().activeTime == key.activeTime;
    return isCurrent && row->refreshedCookie != key.cookie ? row->refreshedCookie : std::nullopt;
}

}  // namespace opcbridge::ae_wrapper
