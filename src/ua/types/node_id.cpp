#include "ua/types/node_id.hpp"

#include <algorithm>
#include <cctype>

#include "base/text.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ua {
namespace {

bool isBase64(std::string_view text) {
    const auto digits = text.substr(0, text.find_last_not_of('=') + 1);
    return text.size() % 4 == 0 && text.size() - digits.size() <= 2 &&
           digits.find_first_not_of(
               "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/") ==
               std::string_view::npos;
}

bool isGuid(std::string_view text) {
    constexpr std::string_view shape = "00000000-0000-0000-0000-000000000000";
    return std::equal(
        text.begin(), text.end(), shape.begin(), shape.end(), [](char got, char want) {
            return want == '-' ? got == '-' : std::isxdigit(static_cast<unsigned char>(got)) != 0;
        });
}

}  // namespace

NodeId::NodeId(NamespaceIndex ns, std::string_view text) {
    id_->namespaceIndex = ns;
    id_->identifierType = UA_NODEIDTYPE_STRING;
    id_->identifier.string = copyText(text);
}

// open62541's parser lets numbers wrap around, which would name another node.
std::optional<NodeId> NodeId::parse(std::string_view text) {
    std::optional<NamespaceIndex> ns = 0;
    if (const auto end = text.find(';'); text.starts_with("ns=") && end != std::string_view::npos) {
        ns = base::parseNumber<NamespaceIndex>(text.substr(3, end - 3));
        text.remove_prefix(end + 1);
    }
    if (!ns || text.size() < 2 || text[1] != '=') {
        return std::nullopt;
    }
    const auto identifier = text.substr(2);
    if (text[0] == 's') {
        return NodeId(*ns, identifier);
    }
    if (text[0] == 'l') {
        const auto bytes = textToBytes(identifier);
        return bytes ? std::optional(NodeId(*ns, *bytes)) : std::nullopt;
    }
    if (text[0] == 'i') {
        const auto number = base::parseNumber<std::uint32_t>(identifier);
        return number ? std::optional(NodeId(*ns, *number)) : std::nullopt;
    }
    const bool wellFormed =
        (text[0] == 'g' && isGuid(identifier)) || (text[0] == 'b' && isBase64(identifier));
    Owned<UA_NodeId> id;
    if (!wellFormed || UA_NodeId_parse(&*id, borrow(text)) != UA_STATUSCODE_GOOD) {
        return std::nullopt;
    }
    id->namespaceIndex = *ns;
    return NodeId(std::move(id));
}

std::string NodeId::toString() const {
    Owned<UA_String> text;
    UA_NodeId_print(&raw(), &*text);
    return std::string(viewOf(*text));
}

NodeId NodeId::inNamespace(NamespaceIndex ns) const {
    NodeId moved = *this;
    moved.id_->namespaceIndex = ns;
    return moved;
}

}  // namespace opcbridge::ua
