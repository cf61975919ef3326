#include "ua/types/text.hpp"

#include <algorithm>

#include "base/unicode.hpp"

namespace opcbridge::ua {
namespace {

constexpr char32_t symbolForZero = 0x2400;
constexpr std::u32string_view windows1252From0x80 =
    U"€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

char32_t characterOfByte(unsigned char byte) {
    if (byte == 0) {
        return symbolForZero;
    }
    return byte >= 0x80 && byte < 0xA0 ? windows1252From0x80[byte - 0x80] : byte;
}

std::size_t sequenceLength(unsigned char lead) {
    return lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
}

}  // namespace

bool isCleanText(std::string_view bytes) {
    const auto isAscii = [](unsigned char byte) { return byte != 0 && byte < 0x80; };
    return std::all_of(bytes.begin(), bytes.end(), isAscii) ||
           (bytes.find('\0') == std::string_view::npos && base::isValidUtf8(bytes));
}

std::string readableText(std::string_view bytes) {
    bytes = bytes.substr(0, bytes.find_last_not_of('\0') + 1);
    if (isCleanText(bytes)) {
        return std::string(bytes);
    }
    std::string text;
    while (!bytes.empty()) {
        const auto sequence = bytes.substr(0, sequenceLength(bytes.front()));
        if (isCleanText(sequence)) {
            text.append(sequence);
            bytes.remove_prefix(sequence.size());
        } else {
            base::appendCharacter(text, characterOfByte(bytes.front()));
            bytes.remove_prefix(1);
        }
    }
    return text;
}

std::string bytesToText(std::string_view bytes) {
    std::string text;
    for (const char byte : bytes) {
        base::appendCharacter(text, characterOfByte(byte));
    }
    return text;
}

std::optional<std::string> textToBytes(std::string_view text) {
    std::string bytes;
    while (!text.empty()) {
        const char32_t character = base::takeCharacter(text);
        const std::size_t special = windows1252From0x80.find(character);
        const auto byte = static_cast<unsigned char>(
            special != std::u32string_view::npos ? 0x80 + special : character & 0xFF);
        if (characterOfByte(byte) != character) {
            return std::nullopt;
        }
        bytes.push_back(static_cast<char>(byte));
    }
    return bytes;
}

std::string printableId(const NodeId& node) {
    if (isCleanText(node.text())) {
        return node.toString();
    }
    const std::string prefix = node.ns() == 0 ? "" : "ns=" + std::to_string(node.ns()) + ";";
    return prefix + "l=" + bytesToText(node.text());
}

}  // namespace opcbridge::ua
