#include "status/text_search.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <span>

#include "base/unicode.hpp"

namespace opcbridge::status {
namespace {

constexpr char32_t dotlessI = 0x131;
constexpr char32_t dotAbove = 0x307;
constexpr char32_t commaBelow = 0x326;
constexpr char32_t cedilla = 0x327;

bool isAccent(char32_t character) {
    return character >= 0x300 && character <= 0x36F;
}

bool isGreek(char32_t character) {
    return character >= 0x370 && character <= 0x3FF;
}

bool isDigit(char character) {
    return character >= '0' && character <= '9';
}

/// Removes the digits at the front, and returns them without leading zeros.
std::string_view takeNumber(std::string_view& text) {
    std::string_view digits(text.begin(), std::find_if_not(text.begin(), text.end(), isDigit));
    text.remove_prefix(digits.size());
    digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
    return digits;
}

}  // namespace

void appendFolded(std::string& folded, std::string_view text) {
    constexpr auto options = static_cast<utf8proc_option_t>(UTF8PROC_CASEFOLD | UTF8PROC_COMPAT |
                                                            UTF8PROC_DECOMPOSE | UTF8PROC_IGNORE);
    char32_t letter = 0;
    while (!text.empty()) {
        if (const auto byte = static_cast<unsigned char>(text.front()); byte < 0x80) {
            letter = byte >= 'A' && byte <= 'Z' ? byte + ('a' - 'A') : byte;
            folded.push_back(static_cast<char>(letter));
            text.remove_prefix(1);
            continue;
        }
        std::array<utf8proc_int32_t, 32> parts;  // The longest decomposition has 18.
        const auto count =
            utf8proc_decompose_char(static_cast<utf8proc_int32_t>(base::takeCharacter(text)),
                                    parts.data(), std::ssize(parts), options, nullptr);
        for (const char32_t part :
             std::span(parts).first(std::clamp<utf8proc_ssize_t>(count, 0, std::ssize(parts)))) {
            if (!isAccent(part)) {
                letter = part == dotlessI ? U'i' : part;
                base::appendCharacter(folded, letter);
            } else if (!isGreek(letter) && !(letter == 'i' && part == dotAbove)) {
                // Older code pages write Romanian's comma as a cedilla.
                base::appendCharacter(folded, part == commaBelow ? cedilla : part);
            }
        }
    }
}

std::string foldForSearch(std::string_view text) {
    std::string folded;
    appendFolded(folded, text);
    return folded;
}

std::weak_ordering compareNaturally(std::string_view left, std::string_view right) {
    while (!left.empty() && !right.empty()) {
        if (isDigit(left.front()) && isDigit(right.front())) {
            const std::string_view first = takeNumber(left);
            const std::string_view second = takeNumber(right);
            if (first != second) {
                return first.size() != second.size() ? first.size() <=> second.size()
                                                     : first <=> second;
            }
        } else if (left.front() != right.front()) {
            return static_cast<unsigned char>(left.front()) <=>
                   static_cast<unsigned char>(right.front());
        } else {
            left.remove_prefix(1);
            right.remove_prefix(1);
        }
    }
    return left.size() <=> right.size();
}

}  // namespace opcbridge::status
