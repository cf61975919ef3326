#pragma once

#include <span>

#include "base/pattern.hpp"
#include "ua/types/names.hpp"

namespace opcbridge::ae_proxy {

/// The elements of a qualified area name or pattern, each without its slash, and still escaped.
std::vector<std::string> splitAreaPath(std::string_view path);

/// The part of an area filter that follows the areas that it names literally (D.3.9.4). Each of its
/// elements matches a name with or without its namespace index, and with or without the escapes of
/// a relative path. One that has a `*` may span several names.
class AreaPattern {
public:
    explicit AreaPattern(std::span<const std::string> elements);

    [[nodiscard]] bool matches(std::span<const ua::QualifiedName> names) const;

private:
    struct Element {
        base::Pattern pattern;
        std::string literal;  ///< In lower case, without the `*` at its end.
        bool endsInRun = false;
        bool hasRun = false;

        [[nodiscard]] bool matches(std::span<const ua::QualifiedName> names) const;
    };

    std::vector<Element> elements_;
};

}  // namespace opcbridge::ae_proxy
