#include "base/text.hpp"

#include <gtest/gtest.h>

#include <array>

#include "base/hash.hpp"
#include "base/pattern.hpp"
#include "base/time.hpp"
#include "base/unicode.hpp"

namespace opcbridge::base {
namespace {

using namespace std::string_view_literals;

TEST(Unicode, ConvertsBothWaysBeyondTheBasicPlane) {
    EXPECT_EQ(toUtf16("aä€💥"), u"aä€💥");
    EXPECT_EQ(toUtf8(u"aä€💥"), "aä€💥");
}

TEST(Unicode, ReplacesWhatIsMalformed) {
    EXPECT_EQ(toUtf8(std::u16string{u'a', 0xD800, u'b', 0xDC00}), "a\uFFFDb\uFFFD");
    for (const auto bytes : {"\xC0\x80"sv, "\xED\xA0\x80"sv, "\xE2\x82"sv, "\xF4\x90\x80\x80"sv}) {
        EXPECT_FALSE(isValidUtf8(bytes));
        EXPECT_EQ(toUtf16(bytes).front(), u'\uFFFD');
    }
}

TEST(Unicode, ABrokenSequenceIsOneCharacterAndSparesTheNext) {
    EXPECT_EQ(toUtf16("\xE2\x82z\xED\xA0\x80z\xC0\x80z\xF0\x9F"),
              u"\uFFFDz\uFFFDz\uFFFD\uFFFDz\uFFFD");
}

TEST(Unicode, ReadsAFileHoweverItWasSaved) {
    for (const auto saved : {"ä€\nb"sv, "\xEF\xBB\xBFä€\r\nb"sv, "\xE4\x80\rb"sv,
                             "\xFF\xFE\xE4\0\xAC\x20\r\0\n\0b\0"sv,
                             "\xFE\xFF\0\xE4\x20\xAC\0\n\0b"sv, "\xE4\0\xAC\x20\n\0b\0"sv}) {
        EXPECT_EQ(decodeTextFile(saved), "ä€\nb");
    }
}

TEST(Text, KeepsAPeersTextOnOneLogLine) {
    EXPECT_EQ(escapeControls("a\nb\x1b[2J ü\u0085"), "a\\nb\\x1b[2J ü\\x85");
}

TEST(Text, SuggestsOnlyWhatIsClose) {
    constexpr std::array keys{"listen"sv, "security"sv, "anonymous"sv};
    EXPECT_EQ(nearest("Secuirty", keys), "security");
    EXPECT_EQ(nearest("port", keys), std::nullopt);
}

TEST(Text, IgnoresCaseBeyondAscii) {
    EXPECT_TRUE(equalsIgnoringCase("KÜHLER Ж", "kühler ж"));
    EXPECT_TRUE(equalsIgnoringCase("ȘOC ΑΤΜΌΣ Ґ ÁP SUẤT Ÿ", "șoc ατμός ґ áp suất ÿ"));
    EXPECT_FALSE(equalsIgnoringCase("ab", "abc"));
    EXPECT_FALSE(equalsIgnoringCase("\u212A", "k")) << "the Kelvin sign";
    EXPECT_FALSE(equalsIgnoringCase("ı", "i"));
}

// The arithmetic is release 1's.
TEST(Text, LowerCaseForIdsIsThatOfRelease1) {
    constexpr char32_t unassigned = 0x3A2;
    for (char32_t letter = 0; letter < 0xD800; ++letter) {
        const auto within = [letter](char32_t first, char32_t last) {
            return letter >= first && letter <= last;
        };
        char32_t expected = letter;
        if (within('A', 'Z') || (within(0xC0, 0xDE) && letter != 0xD7) ||
            (within(0x391, 0x3AB) && letter != unassigned) || within(0x410, 0x42F)) {
            expected += 0x20;
        } else if (within(0x400, 0x40F)) {
            expected += 0x50;
        } else if (within(0x100, 0x12F) || within(0x132, 0x137) || within(0x14A, 0x177)) {
            expected |= 1;
        } else if (within(0x139, 0x148) || within(0x179, 0x17E)) {
            expected += letter & 1;
        }
        std::string text;
        appendCharacter(text, letter);
        ASSERT_EQ(toUtf32(toLower(text)), std::u32string{expected}) << std::uint32_t{letter};
    }
}

TEST(Hash, IsXxh3) {
    EXPECT_EQ(stableHash(""), 0x2D06800538D394C2U);
}

TEST(Time, CountsFrom1601AndKeepsAllDigits) {
    EXPECT_EQ(toIso8601({0}), "1601-01-01T00:00:00.000Z");
    EXPECT_EQ(toIso8601({116'444'736'000'000'001}), "1970-01-01T00:00:00.0000001Z");
    EXPECT_EQ(parseIso8601("1970-01-01T01:30:00.25+01:30"), Time{116'444'736'002'500'000});
    for (const auto* bad :
         {"2023-02-29T00:00:00Z", "2024-01-01T24:00:00Z", "2024-01-01T00:00:00", ""}) {
        EXPECT_EQ(parseIso8601(bad), std::nullopt) << bad;
    }
}

TEST(Pattern, FollowsTheClassicGrammar) {
    const auto matches = [](std::string_view pattern, std::string_view text) {
        return Pattern(pattern, {'*', '?', '#', '!', 0, true}).matches(text);
    };
    for (const auto& [pattern, text] :
         std::initializer_list<std::pair<const char*, const char*>>{{"*", ""},
                                                                    {"a*c", "ABBC"},
                                                                    {"?", "ä"},
                                                                    {"F#", "F7"},
                                                                    {"[a-cx-z]", "y"},
                                                                    {"[!a]", "b"},
                                                                    {"[*]", "*"},
                                                                    {"[[]", "["},
                                                                    {"[-a]", "-"},
                                                                    {"[a-]", "-"},
                                                                    {"a[]b", "ab"},
                                                                    {"a]!-", "a]!-"}}) {
        EXPECT_TRUE(matches(pattern, text)) << pattern;
    }
    for (const auto& [pattern, text] :
         std::initializer_list<std::pair<const char*, const char*>>{{"ABC", "AB"},
                                                                    {"ABC", "ABCD"},
                                                                    {"#", "a"},
                                                                    {"[!a]", "a"},
                                                                    {"[a", "a"},
                                                                    {"[c-a]", "b"},
                                                                    {"?", ""}}) {
        EXPECT_FALSE(matches(pattern, text)) << pattern;
    }
    EXPECT_FALSE(matches("*a*a*a*a*a*a*a*a*a*a*a*a*b", std::string(5'000, 'a')));
}

}  // namespace
}  // namespace opcbridge::base
