#pragma once

#include "ua/host/address_space.hpp"

namespace opcbridge::ua {

/// The objects below Server/Namespaces (Part 5, 6.3.13), for each namespace but the standard one.
class NamespaceMetadata final : public LocalNodes {
public:
    /// The server's own.
    static constexpr NamespaceIndex home = 1;

    explicit NamespaceMetadata(const AddressSpace& space) : space_(space) {}

    /// The object that describes `ns`.
    static NodeId objectOf(std::size_t ns);

    [[nodiscard]] std::optional<NodeInfo> info(const NodeId& node) const override;
    [[nodiscard]] std::vector<Reference> references(const NodeId& node) const override;
    [[nodiscard]] DataValue value(const NodeId& variable, Language language) const override;

private:
    const AddressSpace& space_;
};

}  // namespace opcbridge::ua
