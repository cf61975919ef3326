#pragma once

#include "bridges/ae_proxy/types/catalog.hpp"

namespace opcbridge::ae_proxy {

/// The attributes of one event that are not null. Few are ever asked for, and another thread frees
/// them, so they are kept encoded in one block rather than as dozens of small ones.
class AttributeValues {
public:
    AttributeValues() = default;
    AttributeValues(const std::vector<ua::Variant>& fields, const CategoryInfo& category);

    /// Empty if it is not among them.
    [[nodiscard]] ua::Variant find(ae::AttributeId id) const;

    bool operator==(const AttributeValues&) const = default;

private:
    std::string encoded_;  ///< For each: its id, the length of its Variant, and that.
};

}  // namespace opcbridge::ae_proxy
