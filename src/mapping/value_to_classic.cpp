#include <algorithm>

#include "base/format.hpp"
#include "classic/convert.hpp"
#include "classic/decimal.hpp"
#include "mapping/decimal.hpp"
#include "mapping/value.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::mapping {
namespace {

classic::Value byteArrayOf(std::string_view bytes) {
    std::vector<classic::Value> items;
    items.reserve(bytes.size());
    for (const char byte : bytes) {
        items.emplace_back(static_cast<std::uint8_t>(byte));
    }
    return classic::Array(classic::VarType::UI1, std::move(items));
}

classic::Value encodedStructure(const void* structure, const UA_DataType& type) {
    ua::Owned<UA_ByteString> body;
    return ua::isBad(UA_encodeBinary(structure, &type, &*body)) ? classic::Value{}
                                                                : byteArrayOf(ua::viewOf(*body));
}

classic::Value fromExtensionObject(const UA_ExtensionObject& object) {
    if (object.encoding >= UA_EXTENSIONOBJECT_DECODED) {
        return encodedStructure(object.content.decoded.data, *object.content.decoded.type);
    }
    const auto body = ua::viewOf(object.content.encoded.body);
    if (ua::NodeId(object.content.encoded.typeId).standard() != UA_NS0ID_DECIMAL) {
        return byteArrayOf(body);
    }
    const auto number = decodeDecimal(body);
    return number ? classic::Value{*number} : classic::Value{};
}

std::string guidText(const UA_Guid& guid) {
    return ua::NodeId(UA_NODEID_GUID(0, guid)).toString().substr(std::string_view("g=").size());
}

std::string expandedText(const UA_ExpandedNodeId& id) {
    ua::Owned<UA_String> text;
    UA_ExpandedNodeId_print(&id, &*text);
    return ua::readableText(ua::viewOf(*text));
}

std::string qualifiedText(const UA_QualifiedName& name) {
    const auto text = ua::readableText(ua::viewOf(name.name));
    const bool needsIndex = name.namespaceIndex != 0 || text.find(':') != std::string_view::npos;
    return needsIndex ? base::format("{}:{}", name.namespaceIndex, text) : text;
}

template <typename Raw>
const Raw& rawAt(const void* item) {
    return *static_cast<const Raw*>(item);
}

classic::Value fromItem(const void* item, const UA_DataType& type) {
    switch (type.typeKind) {
        case UA_DATATYPEKIND_BOOLEAN: return rawAt<bool>(item);
        case UA_DATATYPEKIND_SBYTE: return rawAt<std::int8_t>(item);
        case UA_DATATYPEKIND_BYTE: return rawAt<std::uint8_t>(item);
        case UA_DATATYPEKIND_INT16: return rawAt<std::int16_t>(item);
        case UA_DATATYPEKIND_UINT16: return rawAt<std::uint16_t>(item);
        case UA_DATATYPEKIND_ENUM:
        case UA_DATATYPEKIND_INT32: return rawAt<std::int32_t>(item);
        case UA_DATATYPEKIND_STATUSCODE:
        case UA_DATATYPEKIND_UINT32: return rawAt<std::uint32_t>(item);
        case UA_DATATYPEKIND_INT64: return rawAt<std::int64_t>(item);
        case UA_DATATYPEKIND_UINT64: return rawAt<std::uint64_t>(item);
        case UA_DATATYPEKIND_FLOAT: return rawAt<float>(item);
        case UA_DATATYPEKIND_DOUBLE: return rawAt<double>(item);
        case UA_DATATYPEKIND_DATETIME: {
            // UA's "never" is the largest Int64; VT_DATE ends with the year 9999.
            const base::Time latest = classic::toTime({1e9});
            return classic::toDate(std::min(base::Time{rawAt<UA_DateTime>(item)}, latest));
        }
        case UA_DATATYPEKIND_XMLELEMENT:
        case UA_DATATYPEKIND_STRING: return ua::readableText(ua::viewOf(rawAt<UA_String>(item)));
        case UA_DATATYPEKIND_GUID: return guidText(rawAt<UA_Guid>(item));
        case UA_DATATYPEKIND_NODEID: return ua::printableId(ua::NodeId(rawAt<UA_NodeId>(item)));
        case UA_DATATYPEKIND_EXPANDEDNODEID: return expandedText(rawAt<UA_ExpandedNodeId>(item));
        case UA_DATATYPEKIND_QUALIFIEDNAME: return qualifiedText(rawAt<UA_QualifiedName>(item));
        case UA_DATATYPEKIND_LOCALIZEDTEXT:
            return ua::readableText(ua::viewOf(rawAt<UA_LocalizedText>(item).text));
        case UA_DATATYPEKIND_BYTESTRING: return byteArrayOf(ua::viewOf(rawAt<UA_String>(item)));
        case UA_DATATYPEKIND_EXTENSIONOBJECT:
            return fromExtensionObject(rawAt<UA_ExtensionObject>(item));
        case UA_DATATYPEKIND_VARIANT: return toClassic(ua::Variant(rawAt<UA_Variant>(item)));
        case UA_DATATYPEKIND_DATAVALUE:
            return toClassic(ua::Variant(rawAt<UA_DataValue>(item).value));
        case UA_DATATYPEKIND_DIAGNOSTICINFO: return {};
        default: return encodedStructure(item, type);
    }
}

classic::VarType elementTypeOf(const UA_DataType& type, const std::vector<classic::Value>& items) {
    const auto isDecimal = [](const classic::Value& item) {
        return std::holds_alternative<classic::Decimal>(item);
    };
    if (type.typeKind == UA_DATATYPEKIND_EXTENSIONOBJECT && !items.empty() &&
        std::all_of(items.begin(), items.end(), isDecimal)) {
        return classic::VarType::Decimal;
    }
    // The kinds of the built-in types are in the order of their ids.
    const std::uint32_t baseType = type.typeKind == UA_DATATYPEKIND_ENUM     ? UA_NS0ID_ENUMERATION
                                   : type.typeKind < UA_DATATYPEKIND_DECIMAL ? type.typeKind + 1
                                                                             : UA_NS0ID_STRUCTURE;
    return classic::elementOf(varTypeOf(baseType, UA_VALUERANK_ONE_DIMENSION));
}

/// None unless they account for exactly the items.
std::vector<std::uint32_t> dimensionsOf(const UA_Variant& raw) {
    const auto dimensions = ua::spanOf(raw.arrayDimensions, raw.arrayDimensionsSize);
    double count = 1;
    for (const std::uint32_t length : dimensions) {
        count *= length;
    }
    return count == static_cast<double>(raw.arrayLength)
               ? std::vector(dimensions.begin(), dimensions.end())
               : std::vector<std::uint32_t>{};
}

}  // namespace

classic::Value toClassic(const ua::Variant& variant) {
    if (variant.isEmpty()) {
        return {};
    }
    const UA_Variant& raw = variant.raw();
    if (variant.isScalar()) {
        return fromItem(raw.data, *raw.type);
    }
    std::vector<classic::Value> items;
    items.reserve(raw.arrayLength);
    for (std::size_t i = 0; i < raw.arrayLength; ++i) {
        items.push_back(fromItem(static_cast<char*>(raw.data) + i * raw.type->memSize, *raw.type));
    }
    const classic::VarType element = elementTypeOf(*raw.type, items);
    return classic::Array(element, std::move(items), dimensionsOf(raw));
}

std::string textForLog(classic::Value value) {
    constexpr std::size_t longest = 80;
    if (const auto* const array = std::get_if<classic::Array>(&value)) {
        return base::format("an array of {}", array->items().size());
    }
    if (const auto* const flag = std::get_if<bool>(&value)) {
        return *flag ? "true" : "false";
    }
    if (failed(convert(value, classic::VarType::String))) {
        return "a value";
    }
    return base::format("\"{:.{}}\"", std::get<std::string>(value), longest);
}

}  // namespace opcbridge::mapping
