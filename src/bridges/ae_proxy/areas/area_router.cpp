#include "bridges/ae_proxy/areas/area_router.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace opcbridge::ae_proxy {
namespace {

constexpr std::size_t mostRemembered = 200'000;
constexpr std::chrono::seconds longestRemembered{120};

bool isAmong(ua::ItemHandle area, const AreaHandles& areas) {
    return std::find(areas.begin(), areas.end(), area) != areas.end();
}

}  // namespace

void AreaRouter::setRemembering(bool remembering) {
    remembering_ = remembering;
    if (!remembering) {
        seenEvents_.clear();
        byAge_.clear();
        unknownConditions_.clear();
    }
}

bool AreaRouter::isCopy(const std::string& eventId, ua::ItemHandle notifier) {
    if (!remembering_ || eventId.empty()) {
        return false;
    }
    auto& first = seenEvent(eventId).notifier;
    first = first.value_or(notifier);
    return first != notifier;
}

void AreaRouter::emit(const std::shared_ptr<ProxyRecord>& record) {
    record->serial = ++serial_;
    records_.push_back(record);
    if (!remembering_) {
        return;
    }
    if (record->event.cookie != 0) {
        byAge_.push_back({clock_.instant(), {}, record});
        unknownConditions_.erase(record->event.cookie);
    } else {
        SeenEvent& seen = seenEvent(record->eventId);
        record->areas = seen.areas;
        seen.record = record;
    }
}

void AreaRouter::withhold(const std::string& eventId, ua::ItemHandle notifier) {
    if (remembering_) {
        auto& first = seenEvent(eventId).notifier;
        first = first.value_or(notifier);
    }
}

void AreaRouter::emitLossNotice(const CategoryPtr& category, std::string message,
                                AreaHandles areas) {
    auto record = std::make_shared<ProxyRecord>();
    record->event = {.category = category->category.id,
                     .source = "opcbridge",
                     .time = clock_.now(),
                     .message = std::move(message),
                     .severity = 1000};
    record->category = category;
    record->areas = std::move(areas);
    record->ownEventId = base::format("loss {} {}", record->event.time.ticks, ++notices_);
    records_.push_back(std::move(record));
}

void AreaRouter::routeEvent(const AreaReport& report) {
    SeenEvent& seen = seenEvent(report.eventId);
    if (isAmong(report.area, seen.areas)) {
        return;
    }
    if (seen.record && seen.record->serial > report.since) {
        repeat(*seen.record, report.area, seen.areas);
    }
    seen.areas.push_back(report.area);
}

void AreaRouter::routeCondition(Condition& condition, const AreaReport& report) {
    if (isAmong(report.area, condition.areas)) {
        return;
    }
    if (!condition.latest) {
        unknownConditions_.try_emplace(condition.cookie, UnknownCondition{clock_.instant()})
            .first->second.areas.push_back(report.area);
    }
    // If the reported event has passed already, it is repeated with all that followed it.
    std::vector<ProxyRecordPtr> newestFirst;
    std::size_t missed = 0;
    for (auto record = condition.latest; record && record->serial > report.since;
         record = record->previous.lock()) {
        if (missed > 0 && record->eventId != report.eventId) {
            break;
        }
        newestFirst.push_back(record);
        missed = record->eventId == report.eventId ? newestFirst.size() : 0;
    }
    // It may be forgotten, or the server may give an event another id in a refresh.
    if (missed == 0 && !newestFirst.empty() && condition.retained) {
        missed = 1;
    }
    for (; missed > 0; --missed) {
        repeat(*newestFirst[missed - 1], report.area, condition.areas);
    }
    condition.areas.push_back(report.area);
}

std::vector<ProxyRecordPtr> AreaRouter::takeRecords() {
    const auto oldest = clock_.instant() - longestRemembered;
    for (; !byAge_.empty() && (byAge_.size() > mostRemembered || byAge_.front().time < oldest);
         byAge_.pop_front()) {
        if (!byAge_.front().record) {
            forget(byAge_.front().eventId);
        }
    }
    return std::exchange(records_, {});
}

UnmatchedReports AreaRouter::takeUnmatched() {
    std::erase_if(unknownConditions_, [this](const auto& entry) {
        const bool isLate = entry.second.since < clock_.instant() - longestRemembered;
        if (isLate) {
            unmatched_.add(entry.second.areas);
        }
        return isLate;
    });
    return std::exchange(unmatched_, {});
}

AreaRouter::SeenEvent& AreaRouter::seenEvent(const std::string& eventId) {
    const auto [seen, isNew] = seenEvents_.try_emplace(eventId);
    if (isNew) {
        byAge_.push_back({clock_.instant(), eventId});
    }
    return seen->second;
}

void AreaRouter::forget(const std::string& eventId) {
    const auto entry = seenEvents_.extract(eventId);
    if (const SeenEvent& seen = entry.mapped(); !seen.record && !seen.notifier) {
        unmatched_.add(seen.areas);
    }
}

void AreaRouter::repeat(const ProxyRecord& record, ua::ItemHandle area,
                        const AreaHandles& earlier) {
    auto copy = std::make_shared<ProxyRecord>(record);
    copy->isRepeat = true;
    copy->areas = {area};
    copy->earlierAreas = earlier;
    records_.push_back(std::move(copy));
}

}  // namespace opcbridge::ae_proxy
