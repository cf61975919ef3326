#pragma once

#include <deque>
#include <map>
#include <set>

#include "base/text.hpp"
#include "bridges/ae_proxy/conditions/condition.hpp"

namespace opcbridge::ae_proxy {

/// That an area's item has reported an event.
struct AreaReport {
    ua::ItemHandle area = 0;
    std::string eventId;
    std::uint64_t since = 0;  ///< Records up to this serial are from before the area was asked for.
};

struct UnmatchedReports {
    std::uint64_t events = 0;
    std::set<ua::ItemHandle> areas;

    void add(const AreaHandles& reportedBy) {
        ++events;
        areas.insert(reportedBy.begin(), reportedBy.end());
    }
};

/// Gathers records for publication, and works out which areas each is for.
///
/// Events are taken from the Server object's item alone. Areas' items name them too, earlier or
/// later, so recent events are remembered for as long as any area is monitored.
class AreaRouter {
public:
    explicit AreaRouter(const base::Clock& clock) : clock_(clock) {}

    void setRemembering(bool remembering);

    /// Notes the event, and returns whether another notifier has reported it.
    bool isCopy(const std::string& eventId, ua::ItemHandle notifier);

    void emit(const std::shared_ptr<ProxyRecord>& record);

    /// The event is not emitted, and no area is to miss it.
    void withhold(const std::string& eventId, ua::ItemHandle notifier);

    /// A simple event of our own, for every source. Without `areas` it is for every area too.
    void emitLossNotice(const CategoryPtr& category, std::string message, AreaHandles areas = {});

    void routeEvent(const AreaReport& report);

    /// The condition belongs to that area from now on.
    void routeCondition(Condition& condition, const AreaReport& report);

    [[nodiscard]] std::uint64_t serial() const { return serial_; }
    std::vector<ProxyRecordPtr> takeRecords();

    /// The reports whose event, or any event of whose condition, no root has sent.
    UnmatchedReports takeUnmatched();

private:
    struct SeenEvent {
        std::optional<ua::ItemHandle> notifier;
        ProxyRecordPtr record;
        AreaHandles areas;
    };

    struct Entry {
        base::Instant time;
        std::string eventId;    ///< Of a seen to forget,
        ProxyRecordPtr record;  ///< or a condition's record to keep alive.
    };

    struct UnknownCondition {
        base::Instant since;
        AreaHandles areas;
    };

    SeenEvent& seenEvent(const std::string& eventId);
    void forget(const std::string& eventId);
    void repeat(const ProxyRecord& record, ua::ItemHandle area, const AreaHandles& earlier);

    const base::Clock& clock_;
    bool remembering_ = false;
    std::uint64_t serial_ = 0;
    std::uint64_t notices_ = 0;
    base::TextMap<SeenEvent> seenEvents_;
    std::deque<Entry> byAge_;
    std::map<std::uint32_t, UnknownCondition> unknownConditions_;  ///< By cookie.
    std::vector<ProxyRecordPtr> records_;
    UnmatchedReports unmatched_;
};

}  // namespace opcbridge::ae_proxy
