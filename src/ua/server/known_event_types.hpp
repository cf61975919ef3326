#pragma once

#include "ua/events/event_operand.hpp"
#include "ua/server/standard_nodes.hpp"

namespace opcbridge::ua {

/// The standard event types and those that the bridges have added.
class KnownEventTypes final : public EventTypeLookup {
public:
    KnownEventTypes(const StandardNodes& standard, const AddressSpace& space)
        : standard_(standard), space_(space) {}

    [[nodiscard]] bool isEventType(const NodeId& type) const override;
    [[nodiscard]] bool hasField(const NodeId& type,
                                const std::vector<QualifiedName>& path) const override;

private:
    using Path = std::vector<QualifiedName>;

    void collectPaths(std::uint32_t type, const NodeId& node, Path& path) const;
    void collectInherited(std::uint32_t type, const NodeId& definition, Path& path) const;

    const StandardNodes& standard_;
    const AddressSpace& space_;
    mutable std::map<Path, std::vector<std::uint32_t>> declaringTypes_;
};

}  // namespace opcbridge::ua
