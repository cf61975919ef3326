#pragma once

#include "app/commands/client/rows.hpp"
#include "ua/types/variant.hpp"

namespace opcbridge::app {

Shown showUaValue(const ua::Variant& value);

/// What was typed, as a scalar of that type or, from a JSON list, as an array or matrix. Without a
/// type, the text decides between Boolean, Double and String. Throws UsageError.
ua::Variant parseUaValue(const std::string& typed, const UA_DataType* type, bool asArray);

}  // namespace opcbridge::app
