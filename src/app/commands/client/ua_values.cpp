#include "app/commands/client/ua_values.hpp"

#include <numeric>

#include "app/commands/client/json.hpp"
#include "app/system/usage_error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::app {
namespace {

template <typename Type>
const Type& itemAs(const void* item) {
    return *static_cast<const Type*>(item);
}

/// A Guid, or a structure as UA's JSON.
std::string printedByLibrary(const void* item, const UA_DataType& type) {
    ua::Owned<UA_String> text;
    UA_print(item, &type, &*text);
    const auto printed = ua::viewOf(*text);
    return std::string(printed.starts_with('"') ? printed.substr(1, printed.size() - 2) : printed);
}

Shown showItem(const void* item, const UA_DataType& type) {
    switch (type.typeKind) {
        case UA_DATATYPEKIND_BOOLEAN: return {itemAs<bool>(item)};
        case UA_DATATYPEKIND_INT64: return {itemAs<std::int64_t>(item)};
        case UA_DATATYPEKIND_UINT64: return {itemAs<std::uint64_t>(item)};
        case UA_DATATYPEKIND_FLOAT: return {itemAs<float>(item)};
        case UA_DATATYPEKIND_DOUBLE: return {itemAs<double>(item)};
        case UA_DATATYPEKIND_XMLELEMENT:
        case UA_DATATYPEKIND_STRING: return {ua::readableText(ua::viewOf(itemAs<UA_String>(item)))};
        case UA_DATATYPEKIND_BYTESTRING:
            return {base::toHex(ua::viewOf(itemAs<UA_ByteString>(item)))};
        case UA_DATATYPEKIND_DATETIME: return {base::toIso8601({itemAs<UA_DateTime>(item)})};
        case UA_DATATYPEKIND_STATUSCODE: return {ua::statusName(itemAs<ua::Status>(item))};
        case UA_DATATYPEKIND_NODEID: return {ua::printableId(ua::NodeId(itemAs<UA_NodeId>(item)))};
        case UA_DATATYPEKIND_LOCALIZEDTEXT:
            return {ua::readableText(ua::viewOf(itemAs<UA_LocalizedText>(item).text))};
        case UA_DATATYPEKIND_VARIANT: return showUaValue(ua::Variant(itemAs<UA_Variant>(item)));
        case UA_DATATYPEKIND_QUALIFIEDNAME: {
            const auto& name = itemAs<UA_QualifiedName>(item);
            return {base::format("{}:{}", name.namespaceIndex,
                                 ua::readableText(ua::viewOf(name.name)))};
        }
        default: break;
    }
    const auto number = ua::numberAt(item, type.typeKind);
    return number ? Shown{static_cast<std::int64_t>(*number)} : Shown{printedByLibrary(item, type)};
}

/// Makes a list of each `length` items.
std::vector<Shown> grouped(std::vector<Shown> items, std::size_t length) {
    std::vector<Shown> groups;
    for (auto first = items.begin(); items.end() - first >= static_cast<std::ptrdiff_t>(length);
         first += length) {
        groups.push_back(
            {std::vector<Shown>(std::move_iterator(first), std::move_iterator(first + length))});
    }
    return groups;
}

template <typename Value>
bool assign(void* item, const std::optional<Value>& value) {
    if (value) {
        *static_cast<Value*>(item) = *value;
    }
    return value.has_value();
}

std::optional<bool> parseTruth(std::string_view text) {
    const auto word = base::toLower(text);
    const bool truth = word == "true" || word == "1";
    return truth || word == "false" || word == "0" ? std::optional(truth) : std::nullopt;
}

std::optional<UA_ByteString> parseHexBytes(std::string_view text) {
    std::string bytes;
    for (; !text.empty(); text.remove_prefix(2)) {
        std::uint8_t byte = 0;
        if (text.size() < 2 ||
            std::from_chars(text.data(), text.data() + 2, byte, 16).ptr != text.data() + 2) {
            return std::nullopt;
        }
        bytes += static_cast<char>(byte);
    }
    return ua::copyText(bytes);
}

bool parseItem(const std::string& text, const UA_DataType& type, void* item) {
    using base::parseNumber;
    switch (type.typeKind) {
        case UA_DATATYPEKIND_BOOLEAN: return assign(item, parseTruth(text));
        case UA_DATATYPEKIND_SBYTE: return assign(item, parseNumber<std::int8_t>(text));
        case UA_DATATYPEKIND_BYTE: return assign(item, parseNumber<std::uint8_t>(text));
        case UA_DATATYPEKIND_INT16: return assign(item, parseNumber<std::int16_t>(text));
        case UA_DATATYPEKIND_UINT16: return assign(item, parseNumber<std::uint16_t>(text));
        case UA_DATATYPEKIND_ENUM:
        case UA_DATATYPEKIND_INT32: return assign(item, parseNumber<std::int32_t>(text));
        case UA_DATATYPEKIND_STATUSCODE:
        case UA_DATATYPEKIND_UINT32: return assign(item, parseNumber<std::uint32_t>(text));
        case UA_DATATYPEKIND_INT64: return assign(item, parseNumber<std::int64_t>(text));
        case UA_DATATYPEKIND_UINT64: return assign(item, parseNumber<std::uint64_t>(text));
        case UA_DATATYPEKIND_FLOAT: return assign(item, parseNumber<float>(text));
        case UA_DATATYPEKIND_DOUBLE: return assign(item, parseNumber<double>(text));
        case UA_DATATYPEKIND_XMLELEMENT:
        case UA_DATATYPEKIND_STRING: return assign(item, std::optional(ua::copyText(text)));
        case UA_DATATYPEKIND_BYTESTRING: return assign(item, parseHexBytes(text));
        case UA_DATATYPEKIND_DATETIME: return assign(item, base::parseIso8601(text));
        case UA_DATATYPEKIND_LOCALIZEDTEXT:
            return assign(item, std::optional(ua::LocalizedText{"", text}.copy()));
        case UA_DATATYPEKIND_GUID:
            return ua::isGood(UA_Guid_parse(static_cast<UA_Guid*>(item), ua::borrow(text)));
        case UA_DATATYPEKIND_NODEID: {
            const auto id = ua::NodeId::parse(text);
            return id && assign(item, std::optional(id->copy()));
        }
        default:
            throw UsageError(base::format("a value of type {} cannot be typed", type.typeName));
    }
}

const UA_DataType& guessType(const std::string& text) {
    if (base::parseNumber<double>(text)) {
        return UA_TYPES[UA_TYPES_DOUBLE];
    }
    return UA_TYPES[parseTruth(text) ? UA_TYPES_BOOLEAN : UA_TYPES_STRING];
}

/// Returns whether `value` has that shape.
bool flatten(const Shown& value, std::span<const std::uint32_t> shape,
             std::vector<std::string>& texts) {
    const auto* const list = std::get_if<std::vector<Shown>>(&value.content);
    if (list == nullptr) {
        const auto* const text = std::get_if<std::string>(&value.content);
        texts.push_back(text != nullptr ? *text : toJson(value));
        return shape.empty();
    }
    return !shape.empty() && list->size() == shape[0] &&
           std::all_of(list->begin(), list->end(),
                       [&](const Shown& item) { return flatten(item, shape.subspan(1), texts); });
}

std::vector<std::uint32_t> shapeOf(const Shown& value) {
    std::vector<std::uint32_t> shape;
    for (const auto* list = std::get_if<std::vector<Shown>>(&value.content); list != nullptr;
         list = list->empty() ? nullptr : std::get_if<std::vector<Shown>>(&list->front().content)) {
        shape.push_back(static_cast<std::uint32_t>(list->size()));
    }
    return shape;
}

}  // namespace

Shown showUaValue(const ua::Variant& value) {
    const UA_Variant& raw = value.raw();
    if (!value.isArray()) {
        return value.isEmpty() ? Shown{} : showItem(raw.data, *raw.type);
    }
    std::vector<Shown> items;
    for (std::size_t i = 0; i < raw.arrayLength; ++i) {
        items.push_back(
            showItem(static_cast<const char*>(raw.data) + i * raw.type->memSize, *raw.type));
    }
    const auto shape = ua::spanOf(raw.arrayDimensions, raw.arrayDimensionsSize);
    if (!items.empty() && std::accumulate(shape.begin(), shape.end(), std::size_t{1},
                                          std::multiplies()) == items.size()) {
        for (auto dimension = shape.size(); dimension > 1; --dimension) {
            items = grouped(std::move(items), shape[dimension - 1]);
        }
    }
    return {std::move(items)};
}

ua::Variant parseUaValue(const std::string& typed, const UA_DataType* type, bool asArray) {
    std::vector<std::string> texts;
    std::vector<std::uint32_t> shape;
    if (asArray) {
        const auto list = parseJson(typed).value_or(Shown{});
        shape = shapeOf(list);
        if (shape.empty() || !flatten(list, shape, texts)) {
            throw UsageError(base::format(
                "'{}' is no list such as [1,2], or [[1,2],[3,4]] for a matrix", typed));
        }
    } else {
        texts.push_back(typed);
    }
    const UA_DataType& itemType =
        type != nullptr ? *type : guessType(texts.empty() ? "" : texts.front());
    auto array = ua::Variant::array(itemType, texts.size(), shape);
    auto* const items = static_cast<char*>(array.raw().data);
    for (std::size_t i = 0; i < texts.size(); ++i) {
        if (!parseItem(texts[i], itemType, items + i * itemType.memSize)) {
            throw UsageError(
                base::format("'{}' is no value of type {}", texts[i], itemType.typeName));
        }
    }
    return asArray ? std::move(array) : ua::Variant::scalar(items, itemType);
}

}  // namespace opcbridge::app
