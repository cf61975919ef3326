#pragma once

#include <open62541/server.h>

#include <set>

#include "ua/host/address_space.hpp"

namespace opcbridge::ua {

constexpr std::uint32_t sessionDiagnosticsArray =
    UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SESSIONSDIAGNOSTICSSUMMARY_SESSIONDIAGNOSTICSARRAY;
constexpr std::uint32_t sessionSecurityDiagnosticsArray =
    UA_NS0ID_SERVER_SERVERDIAGNOSTICS_SESSIONSDIAGNOSTICSSUMMARY_SESSIONSECURITYDIAGNOSTICSARRAY;

/// Namespace zero, which open62541 holds, with the values that only we know.
class StandardNodes final : public LocalNodes {
public:
    StandardNodes(UA_Server* server, const AddressSpace& space);

    [[nodiscard]] std::optional<NodeInfo> info(const NodeId& node) const override;
    [[nodiscard]] std::vector<Reference> references(const NodeId& node) const override;
    [[nodiscard]] DataValue value(const NodeId& variable, Language language) const override;

    [[nodiscard]] DataValue attribute(const NodeId& node, std::uint32_t attributeId,
                                      Role role = Role::Viewer) const;

    /// Replaces open62541's value of that variable.
    void provide(std::uint32_t variable, std::function<DataValue()> value);

    /// The type itself and all below it. Empty if it is no type.
    [[nodiscard]] const std::set<std::uint32_t>& withSubtypes(std::uint32_t type) const;

private:
    UA_Server* server_;
    const AddressSpace& space_;
    std::map<std::uint32_t, std::function<DataValue()>> ownValues_;
    mutable std::map<std::uint32_t, std::set<std::uint32_t>> subtypes_;
};

}  // namespace opcbridge::ua
