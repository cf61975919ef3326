#pragma once

#include <optional>

#include "classic/ae/types.hpp"

/// The string identifiers of a wrapper's nodes. Clients store them, so they never change.
namespace opcbridge::mapping::ae_wrapper {

constexpr std::string_view rootName = "Root";
constexpr std::string_view areaPrefix = "Area:";
constexpr std::string_view sourcePrefix = "Source:";
constexpr std::string_view conditionPrefix = "Condition:";

std::string areaName(std::string_view qualifiedName);
std::string sourceName(std::string_view qualifiedName);

/// "Condition:FIC101?PVLEVEL". In the source's name, '&' goes before each '&' and '?'.
void writeConditionName(std::string& name, std::string_view source, std::string_view condition);

/// "Simple:7", "Tracking:7" or "Alarm:7:PVLEVEL", where 7 is the category.
std::string typeName(classic::ae::EventType type, classic::ae::CategoryId category,
                     std::string_view condition);

/// "Class:7"
std::string className(classic::ae::CategoryId category);

/// "Attribute:3:Alarm:7:PVLEVEL", where 3 is the attribute.
std::string attributeName(classic::ae::AttributeId attribute, std::string_view typeName);

/// "Limit:Alarm:7:PVLEVEL"
std::string limitName(std::string_view typeName);

/// "State:HighState/Id:Alarm:7:FLOW", for a state that a type declares.
std::string stateName(std::string_view path, std::string_view typeName);

struct StateName {
    std::string_view path;
    std::string_view typeName;
};
std::optional<StateName> parseStateName(std::string_view name);

/// What follows `prefix`, if `name` starts with it.
std::optional<std::string_view> after(std::string_view prefix, std::string_view name);

}  // namespace opcbridge::mapping::ae_wrapper
