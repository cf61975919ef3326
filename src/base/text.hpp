#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace opcbridge::base {

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string toLower(std::string_view text);  ///< For ids: it never learns new letters.
bool equalsIgnoringCase(std::string_view left, std::string_view right);
std::string toHex(std::string_view bytes);

/// Writes control characters as \n or \x1b, for a log line or a terminal.
std::string escapeControls(std::string_view text);

/// The candidate that `typed` is most likely a misspelling of, if any is close.
std::optional<std::string_view> nearest(std::string_view typed,
                                        std::span<const std::string_view> candidates);

template <typename Texts>
std::string join(const Texts& texts, std::string_view separator) {
    std::string joined;
    std::string_view before;
    for (const auto& text : texts) {
        joined.append(before).append(text);
        before = separator;
    }
    return joined;
}

/// The whole of `text` as a number, whatever the locale.
template <typename Number>
std::optional<Number> parseNumber(std::string_view text) {
    Number number{};
    const char* const end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, number);
    return result.ec == std::errc{} && result.ptr == end ? std::optional{number} : std::nullopt;
}

struct TextHash {
    using is_transparent = void;
    std::size_t operator()(std::string_view text) const {
        return std::hash<std::string_view>{}(text);
    }
};

/// Can be searched with a string_view.
template <typename Value>
using TextMap = std::unordered_map<std::string, Value, TextHash, std::equal_to<>>;

}  // namespace opcbridge::base
