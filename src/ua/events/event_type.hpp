#pragma once

#include <optional>
#include <vector>

#include "ua/types/names.hpp"

namespace opcbridge::ua {

/// An event type, as filters need to know it. It never changes once an event has it, and
/// lives as long as its events. A type that gains properties is made anew.
struct EventType {
    NodeId id;
    const EventType* parent = nullptr;

    /// Those that are not standard, by the index that Event::property takes.
    /// A subtype without properties of its own has its parent's.
    std::vector<QualifiedName> properties;

    /// Tells it from all types before and after it, which an address does not.
    std::uint64_t serial = nextSerial();

    static std::uint64_t nextSerial();
    [[nodiscard]] bool isA(const NodeId& ancestor) const;
    [[nodiscard]] bool isA(std::uint32_t standardAncestor) const;
    [[nodiscard]] const std::vector<QualifiedName>& allProperties() const;
};

/// One of UA_NS0ID_...EVENTTYPE, ...CONDITIONTYPE or ...ALARMTYPE that opcbridge raises or derives
/// from. Throws std::out_of_range for any other.
const EventType& standardEventType(std::uint32_t id);

}  // namespace opcbridge::ua
