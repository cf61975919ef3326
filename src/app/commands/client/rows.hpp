#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/time.hpp"

/// What the client commands print, whatever the protocol.
namespace opcbridge::app {

/// A value in JSON's terms. A time is its ISO 8601 text, and a matrix a list of lists.
struct Shown {
    std::variant<std::monostate, bool, std::int64_t, std::uint64_t, float, double, std::string,
                 std::vector<Shown>>
        content;
};

struct ElementRow {
    std::string name;
    std::string id;
    std::string kind;  ///< "object", "variable", "branch", "item", "area", "source" ...
};

struct ValueRow {
    std::string id;
    Shown value;
    std::uint32_t quality = 0;  ///< The protocol's own number.
    std::string qualityName;
    base::Time time;
    std::string error;  ///< Empty unless it failed.
};

/// What is not a condition has no `condition`, `active` or `acked`.
struct EventRow {
    std::string source;
    std::string condition;
    std::uint32_t severity = 0;
    std::string message;
    base::Time time;
    std::optional<bool> active;
    std::optional<bool> acked;
};

}  // namespace opcbridge::app
