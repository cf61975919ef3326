#pragma once

#include <gmock/gmock.h>

#include "bridges/ae_proxy/areas/area_router.hpp"
#include "bridges/ae_proxy/conditions/condition_store.hpp"

namespace opcbridge::ae_proxy {

inline base::Time second(int number) {
    return base::unixEpoch + std::chrono::seconds(number);
}

/// An event of Pump's alarm Trip. As constructed, it is active and unacknowledged.
struct AlarmEvent {
    std::string eventId;
    int time = 1;
    bool active = true;
    bool acked = false;
    bool retain = true;
    int transitionTime = 0;
    std::string limit;
    std::string branch;
    std::string user;
    std::string condition = "One";  ///< Its ConditionId, or empty for none.
    ae::CategoryId category = 5;
    std::string source = "Pump";

    [[nodiscard]] std::vector<ua::Variant> fields() const {
        std::vector<ua::Variant> all(positionOf(Column::Count));
        const auto set = [&all](Column column, const auto& value) {
            all[positionOf(column)] = ua::Variant(value);
        };
        set(Column::EventId, ua::ByteString{eventId});
        set(Column::SourceName, std::string_view(source));
        set(Column::ConditionName, std::string_view("Trip"));
        set(Column::Time, second(time));
        set(Column::Active, active);
        set(Column::Acked, acked);
        set(Column::Retain, retain);
        set(Column::ActiveTime, transitionTime == 0 ? base::Time() : second(transitionTime));
        set(Column::LimitState, ua::LocalizedText{"", limit});
        set(Column::BranchId, branch.empty() ? ua::NodeId() : ua::NodeId(2, branch));
        set(Column::ConditionUser, std::string_view(user));
        set(Column::ConditionId, condition.empty() ? ua::NodeId() : ua::NodeId(2, condition));
        return all;
    }
};

class StoreTest : public testing::Test {
protected:
    explicit StoreTest(ConditionSettings settings = {})
        : store(settings, clock, [this](const auto& record) { router.emit(record); }) {}

    Applied apply(const AlarmEvent& event, bool inRefresh = false, bool mayFollowGap = false) {
        const auto fields = event.fields();
        const auto category = std::make_shared<CategoryInfo>(
            CategoryInfo{{event.category, "Alarm"}, {ae::EventType::Condition, true, true}});
        return store.apply(fields, category,
                           {.inRefresh = inRefresh, .mayFollowGap = mayFollowGap});
    }

    void refresh(const std::vector<AlarmEvent>& events) {
        store.beginRefresh();
        for (const auto& event : events) {
            apply(event, true);
        }
        for (const auto& [key, each] : store.index().all()) {
            if (each->retained && !store.isRefreshed(*each)) {
                store.endAlarm(*each);
            }
        }
    }

    /// What clients were told since the last call.
    std::vector<ae::Event> told() {
        std::vector<ae::Event> events;
        for (const auto& record : router.takeRecords()) {
            if (!record->isBranch) {
                events.push_back(record->event);
            }
        }
        return events;
    }

    ae::Event lastTold() {
        const auto events = told();
        return events.at(events.size() - 1);
    }

    Condition& condition(std::string_view id = "One") {
        return *store.index().obtain(ua::NodeId(2, id));
    }

    base::ManualClock clock;
    AreaRouter router{clock};
    ConditionStore store;
};

}  // namespace opcbridge::ae_proxy
