#include "base/text.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/unicode.hpp"

namespace opcbridge::base {
namespace {

std::size_t editDistance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
        }
    }
    return row.back();
}

/// The capitals that release 1 knew. With more, two names that it kept apart could become one.
bool isBasicCapital(char32_t character) {
    const auto within = [character](char32_t first, char32_t last) {
        return character >= first && character <= last;
    };
    return within('A', 'Z') || within(0xC0, 0x177) || within(0x179, 0x17E) ||
           within(0x391, 0x3AB) || within(0x400, 0x42F);
}

}  // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (;;) {
        const auto end = text.find(separator);
        parts.push_back(text.substr(0, end));
        if (end == std::string_view::npos) {
            return parts;
        }
        text.remove_prefix(end + 1);
    }
}

std::string toLower(std::string_view text) {
    std::string lower;
    while (!text.empty()) {
        const char32_t character = takeCharacter(text);
        appendCharacter(lower, isBasicCapital(character) ? foldCase(character) : character);
    }
    return lower;
}

bool equalsIgnoringCase(std::string_view left, std::string_view right) {
    while (!left.empty() && !right.empty()) {
        if (foldCase(takeCharacter(left)) != foldCase(takeCharacter(right))) {
            return false;
        }
    }
    return left.empty() && right.empty();
}

std::string toHex(std::string_view bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string hex;
    for (const unsigned char byte : bytes) {
        hex.append({digits[byte >> 4], digits[byte & 0xF]});
    }
    return hex;
}

std::string escapeControls(std::string_view text) {
    std::string escaped;
    while (!text.empty()) {
        const char32_t character = takeCharacter(text);
        if (character == '\n') {
            escaped += "\\n";
        } else if (character < 0x20 || (character >= 0x7F && character < 0xA0)) {
            escaped += "\\x" + toHex(std::string(1, static_cast<char>(character)));
        } else {
            appendCharacter(escaped, character);
        }
    }
    return escaped;
}

std::optional<std::string_view> nearest(std::string_view typed,
                                        std::span<const std::string_view> candidates) {
    const std::string lower = toLower(typed);
    std::optional<std::string_view> best;
    std::size_t bestDistance = std::max<std::size_t>(2, typed.size() / 2) + 1;
    for (const auto candidate : candidates) {
        if (lower.size() >= candidate.size() + bestDistance) {
            continue;
        }
        const auto distance = editDistance(lower, toLower(candidate));
        if (distance < bestDistance) {
            best = candidate;
            bestDistance = distance;
        }
    }
    return best;
}

}  // namespace opcbridge::base
