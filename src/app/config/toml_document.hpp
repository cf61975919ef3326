#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace opcbridge::app {

/// A parsed TOML value, free of the parser's slow header.
struct TomlNode {
    enum class Kind { Text, Integer, Real, Boolean, List, Table, DateOrTime };

    Kind kind = Kind::Table;
    std::string key;
    std::uint32_t line = 1;
    std::variant<std::monostate, std::string, std::int64_t, double, bool> value;
    std::vector<TomlNode> children;  ///< In the order of the file.
};

/// What to type instead of the double-quoted text `typed`.
std::string backslashAdvice(std::string_view typed);

/// Throws UsageError, naming `fileName` and the line.
TomlNode parseToml(std::string_view text, std::string_view fileName);

}  // namespace opcbridge::app
