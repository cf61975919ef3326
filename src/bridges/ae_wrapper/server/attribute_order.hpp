#pragma once

#include "bridges/ae_wrapper/nodes/type_model.hpp"

namespace opcbridge::ae_wrapper {

/// Puts the attributes of one subscription's events in the order of their type's properties.
class AttributeOrder {
public:
    void select(const AttributeSelection& confirmed, const TypeModel& types);

    /// Events carry values only, so a count that was never selected cannot be trusted to line up.
    /// Such an event loses its attributes, and false is returned.
    bool apply(ae::Event& event) const;

private:
    /// The latest selection comes last. Events that were on their way have an earlier one.
    std::unordered_map<ae::CategoryId, std::vector<std::vector<std::size_t>>> selections_;
};

}  // namespace opcbridge::ae_wrapper
