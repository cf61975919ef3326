#pragma once

#include <string>
#include <string_view>

/// All text in opcbridge is UTF-8. Each conversion turns what is malformed into U+FFFD.
namespace opcbridge::base {

constexpr char32_t replacementCharacter = 0xFFFD;

/// Removes and returns the first character of `utf8`, which must not be empty.
char32_t takeCharacter(std::string_view& utf8);
void appendCharacter(std::string& utf8, char32_t character);
bool isValidUtf8(std::string_view bytes);

std::string toUtf8(std::u16string_view utf16);
std::u16string toUtf16(std::string_view utf8);
std::u32string toUtf32(std::string_view utf8);

/// The same for all cases of a letter, in any script and whatever the locale.
char32_t foldCase(char32_t character);

/// A text file as Notepad or Excel saves it: UTF-8 or UTF-16, with or without a byte-order mark,
/// or else Windows-1252. Line ends become "\n".
std::string decodeTextFile(std::string_view bytes);

}  // namespace opcbridge::base
