#pragma once

#include "app/commands/client/rows.hpp"

namespace opcbridge::app {

/// Each gives one line.
std::string toJson(const Shown& value);
std::string toJson(const ElementRow& row);
std::string toJson(const ValueRow& row);
std::string toJson(const EventRow& row);

/// A JSON value without objects in it, such as the list that is typed to write an array.
std::optional<Shown> parseJson(std::string_view text);

}  // namespace opcbridge::app
