#include "mapping/ae_wrapper/node_names.hpp"

#include "base/format.hpp"

namespace opcbridge::mapping::ae_wrapper {

std::string areaName(std::string_view qualifiedName) {
    return std::string(areaPrefix).append(qualifiedName);
}

std::string sourceName(std::string_view qualifiedName) {
    return std::string(sourcePrefix).append(qualifiedName);
}

void writeConditionName(std::string& name, std::string_view source, std::string_view condition) {
    name = conditionPrefix;
    for (const char character : source) {
        if (character == '&' || character == '?') {
            name.push_back('&');
        }
        name.push_back(character);
    }
    name.append("?").append(condition);
}

std::string typeName(classic::ae::EventType type, classic::ae::CategoryId category,
                     std::string_view condition) {
    switch (type) {
        case classic::ae::EventType::Condition:
            return base::format("Alarm:{}:{}", category, condition);
        case classic::ae::EventType::Tracking: return base::format("Tracking:{}", category);
        default: return base::format("Simple:{}", category);
    }
}

std::string className(classic::ae::CategoryId category) {
    return base::format("Class:{}", category);
}

std::string attributeName(classic::ae::AttributeId attribute, std::string_view typeName) {
    return base::format("Attribute:{}:{}", attribute, typeName);
}

std::string limitName(std::string_view typeName) {
    return base::format("Limit:{}", typeName);
}

std::string stateName(std::string_view path, std::string_view typeName) {
    return base::format("State:{}:{}", path, typeName);
}

std::optional<StateName> parseStateName(std::string_view name) {
    const std::string_view rest = after("State:", name).value_or("");
    const auto colon = rest.find(':');
    if (colon == std::string_view::npos) {
        return std::nullopt;
    }
    return StateName{rest.substr(0, colon), rest.substr(colon + 1)};
}

std::optional<std::string_view> after(std::string_view prefix, std::string_view name) {
    return name.starts_with(prefix) ? std::optional(name.substr(prefix.size())) : std::nullopt;
}

}  // namespace opcbridge::mapping::ae_wrapper
