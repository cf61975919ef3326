#pragma once

#include "app/commands/client/rows.hpp"
#include "classic/da/types.hpp"

namespace opcbridge::app {

ValueRow daRowOf(const std::string& id, const classic::da::Sample& sample);

/// What was typed, as a value of that type; an array is a JSON list. For an item without a type,
/// the text decides. Throws UsageError.
classic::Value parseDaValue(const std::string& typed, classic::VarType type);

}  // namespace opcbridge::app
