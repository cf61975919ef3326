#pragma once

#include <unordered_map>

#include "ua/events/binary_writer.hpp"
#include "ua/events/where_clause.hpp"

namespace opcbridge::ua {

/// The EventFilter of one MonitoredItem (Part 4, 7.22.3).
class EventFilter {
public:
    static constexpr std::size_t maxSelectClauses = 10'000;

    /// Fills in `result` if there is anything to report. A select clause that cannot match is
    /// reported and reads as null, but does not make the filter bad.
    EventFilter(const UA_EventFilter& filter, const EventTypeLookup& types,
                UA_EventFilterResult& result);

    [[nodiscard]] Status status() const { return status_; }

    [[nodiscard]] bool passes(const Event& event, Language language) const {
        return where_.passes(event, language);
    }

    /// Writes an array with one Variant for each select clause.
    void writeFields(const Event& event, Language language, BinaryWriter& writer);

private:
    using Layout = std::vector<EventOperand::Place>;

    const Layout& layoutOf(const EventType& type);

    WhereClause where_;
    Status status_;
    std::vector<EventOperand> select_;
    std::unordered_map<std::uint64_t, Layout> layouts_;  ///< By the serial of the type.
};

}  // namespace opcbridge::ua
