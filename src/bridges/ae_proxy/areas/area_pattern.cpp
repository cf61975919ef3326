#include "bridges/ae_proxy/areas/area_pattern.hpp"

#include "base/text.hpp"
#include "classic/wildcard.hpp"
#include "mapping/relative_path.hpp"

namespace opcbridge::ae_proxy {
namespace {

std::string spell(std::span<const ua::QualifiedName> names, bool withIndex, bool escaped) {
    std::string text;
    for (const auto& name : names) {
        const ua::NamespaceIndex ns = withIndex ? name.ns : 0;
        text += escaped ? mapping::toPathElement({ns, name.name})
                        : mapping::toPathElement({ns, ""}) + name.name;
    }
    return text.substr(1);
}

}  // namespace

std::vector<std::string> splitAreaPath(std::string_view path) {
    std::vector<std::string> elements(1);
    for (std::size_t i = path.starts_with('/') ? 1 : 0; i < path.size(); ++i) {
        if (path[i] == '/') {
            elements.emplace_back();
            continue;
        }
        if (path[i] == '&' && i + 1 < path.size()) {
            elements.back() += path[i++];
        }
        elements.back() += path[i];
    }
    return elements;
}

AreaPattern::AreaPattern(std::span<const std::string> elements) {
    for (const std::string& text : elements) {
        elements_.push_back({classic::wildcard(text),
                             base::toLower(text.substr(0, text.find_last_not_of('*') + 1)),
                             text.ends_with('*'), text.find('*') != std::string::npos});
    }
}

// A name may itself hold the characters of a pattern, as "Line[2]" does.
bool AreaPattern::Element::matches(std::span<const ua::QualifiedName> names) const {
    for (const bool withIndex : {true, false}) {
        for (const bool escaped : {true, false}) {
            const auto text = spell(names, withIndex, escaped);
            if (pattern.matches(text) || (endsInRun ? base::toLower(text).starts_with(literal)
                                                    : base::toLower(text) == literal)) {
                return true;
            }
        }
    }
    return false;
}

bool AreaPattern::matches(std::span<const ua::QualifiedName> names) const {
    if (elements_.size() > names.size()) {
        return false;
    }
    // Whether the elements so far can match that many names.
    std::vector<bool> reached(names.size() + 1);
    reached[0] = true;
    for (const Element& element : elements_) {
        for (std::size_t end = names.size(); end > 0; --end) {
            reached[end] = false;
            for (std::size_t start = element.hasRun ? 0 : end - 1; start < end && !reached[end];
                 ++start) {
                reached[end] = reached[start] && element.matches(names.subspan(start, end - start));
            }
        }
        reached[0] = false;
    }
    return reached.back();
}

}  // namespace opcbridge::ae_proxy
