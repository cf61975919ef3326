#include "base/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <optional>

namespace opcbridge::base {
namespace {

bool isSurrogate(char32_t unit) {
    return unit >= 0xD800 && unit <= 0xDFFF;
}

/// A byte that could start a character takes with it those that could follow.
std::size_t malformedLength(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes.front());
    const std::size_t longest = lead < 0xC2 || lead > 0xF4 ? 1 : utf8proc_utf8class[lead];
    std::size_t length = 1;
    while (length < std::min(longest, bytes.size()) && (bytes[length] & 0xC0) == 0x80) {
        ++length;
    }
    return length;
}

std::optional<char32_t> takeIfValid(std::string_view& utf8) {
    const auto* const bytes = reinterpret_cast<const utf8proc_uint8_t*>(utf8.data());
    utf8proc_int32_t character = bytes[0];
    const auto length =
        character < 0x80 ? 1 : utf8proc_iterate(bytes, std::ssize(utf8), &character);
    utf8.remove_prefix(length > 0 ? length : malformedLength(utf8));
    return length > 0 ? std::optional<char32_t>(character) : std::nullopt;
}

std::string fromUtf16Bytes(std::string_view bytes, bool bigEndian) {
    std::u16string units;
    for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const auto low = static_cast<unsigned char>(bytes[bigEndian ? i + 1 : i]);
        const auto high = static_cast<unsigned char>(bytes[bigEndian ? i : i + 1]);
        units.push_back(static_cast<char16_t>(high << 8 | low));
    }
    return toUtf8(units);
}

std::string fromWindows1252(std::string_view bytes) {
    constexpr std::u16string_view from0x80 =
        u"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";
    std::string text;
    for (const unsigned char byte : bytes) {
        appendCharacter(text, byte >= 0x80 && byte < 0xA0 ? from0x80[byte - 0x80] : byte);
    }
    return text;
}

std::string decodeBytes(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return fromUtf16Bytes(bytes.substr(2), bytes.front() == '\xFE');
    }
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return fromUtf16Bytes(bytes, bytes[0] == 0);
    }
    if (bytes.starts_with("\xEF\xBB\xBF")) {
        return toUtf8(toUtf16(bytes.substr(3)));
    }
    return isValidUtf8(bytes) ? std::string(bytes) : fromWindows1252(bytes);
}

}  // namespace

char32_t takeCharacter(std::string_view& utf8) {
    return takeIfValid(utf8).value_or(replacementCharacter);
}

void appendCharacter(std::string& utf8, char32_t character) {
    if (character < 0x80) {
        utf8.push_back(static_cast<char>(character));
        return;
    }
    std::array<utf8proc_uint8_t, 4> bytes{};
    const auto length =
        utf8proc_encode_char(static_cast<utf8proc_int32_t>(character), bytes.data());
    utf8.append(reinterpret_cast<const char*>(bytes.data()), length);
}

bool isValidUtf8(std::string_view bytes) {
    while (!bytes.empty()) {
        if (!takeIfValid(bytes)) {
            return false;
        }
    }
    return true;
}

std::string toUtf8(std::u16string_view utf16) {
    if (std::all_of(utf16.begin(), utf16.end(), [](char16_t unit) { return unit < 0x80; })) {
        std::string ascii(utf16.size(), '\0');
        std::transform(utf16.begin(), utf16.end(), ascii.begin(),
                       [](char16_t unit) { return static_cast<char>(unit); });
        return ascii;
    }
    std::string utf8;
    for (std::size_t i = 0; i < utf16.size(); ++i) {
        char32_t character = utf16[i];
        if ((character & 0xFC00) == 0xD800 && i + 1 < utf16.size() &&
            (utf16[i + 1] & 0xFC00) == 0xDC00) {
            character = 0x10000 + ((character & 0x3FF) << 10 | (utf16[++i] & 0x3FF));
        }
        appendCharacter(utf8, isSurrogate(character) ? replacementCharacter : character);
    }
    return utf8;
}

std::u16string toUtf16(std::string_view utf8) {
    std::u16string utf16(utf8.size(), 0);
    std::size_t length = 0;
    while (!utf8.empty()) {
        const char32_t character = takeCharacter(utf8);
        if (character < 0x10000) {
            utf16[length++] = static_cast<char16_t>(character);
        } else {
            utf16[length++] = static_cast<char16_t>(0xD800 | (character - 0x10000) >> 10);
            utf16[length++] = static_cast<char16_t>(0xDC00 | (character & 0x3FF));
        }
    }
    utf16.resize(length);
    return utf16;
}

std::u32string toUtf32(std::string_view utf8) {
    std::u32string characters;
    while (!utf8.empty()) {
        characters.push_back(takeCharacter(utf8));
    }
    return characters;
}

// By way of the capital, so that σ and ς are one letter. No other letter becomes an ASCII one, or
// the Kelvin sign could spell a keyword.
char32_t foldCase(char32_t character) {
    if (character < 0x80) {
        return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
    }
    const char32_t folded =
        utf8proc_tolower(utf8proc_toupper(static_cast<utf8proc_int32_t>(character)));
    return folded < 0x80 ? character : folded;
}

std::string decodeTextFile(std::string_view bytes) {
    std::string text;
    char previous = 0;
    for (const char byte : decodeBytes(bytes)) {
        if (byte != '\n' || previous != '\r') {
            text.push_back(byte == '\r' ? '\n' : byte);
        }
        previous = byte;
    }
    return text;
}

}  // namespace opcbridge::base
