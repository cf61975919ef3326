#include "mapping/item_id.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::mapping {
namespace {

bool isItemIdSign(char character) {
    return character == '-' || character == '=' || character == '*';
}

std::string decodeAsterisks(std::string_view identifier, char kind) {
    std::string decoded;
    for (std::size_t i = 0; i < identifier.size(); ++i) {
        // Base64 has no asterisk, but may end in two equals signs.
        const bool isPair = (kind == 's' || kind == 'l') && identifier.substr(i).starts_with("**");
        decoded.push_back(identifier[i] == '*' && !isPair ? '=' : identifier[i]);
        i += isPair ? 1 : 0;
    }
    return decoded;
}

}  // namespace

std::string toItemId(const ua::NodeId& node) {
    std::string text = ua::printableId(node);
    for (int signs = node.ns() == 0 ? 1 : 2; signs > 0; --signs) {
        text[text.find('=')] = '-';
    }
    return text;
}

std::optional<ua::NodeId> parseItemId(std::string_view itemId) {
    std::optional<ua::NamespaceIndex> ns = 0;
    if (itemId.starts_with("ns")) {
        const auto end = itemId.find_first_of(";,");
        if (end == std::string_view::npos || !isItemIdSign(itemId[2])) {
            return std::nullopt;
        }
        ns = base::parseNumber<ua::NamespaceIndex>(itemId.substr(3, end - 3));
        itemId.remove_prefix(end + 1);
    }
    if (!ns || itemId.size() < 2 || !isItemIdSign(itemId[1])) {
        return std::nullopt;
    }
    const char kind = itemId[0];
    const auto identifier = itemId.substr(2);
    std::string text{kind, '='};
    text.append(itemId[1] == '*' ? decodeAsterisks(identifier, kind) : std::string(identifier));
    if (kind == 'b') {
        // The annex swaps every equals sign, and base64 has no minus of its own.
        std::replace(text.begin(), text.end(), '-', '=');
    }
    const auto node = ua::NodeId::parse(text);
    return node ? std::optional(node->inNamespace(*ns)) : std::nullopt;
}

}  // namespace opcbridge::mapping
