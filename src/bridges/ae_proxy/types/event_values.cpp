#include "bridges/ae_proxy/types/event_values.hpp"

#include <algorithm>
#include <cstring>

#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

enum class PackedAs : std::uint8_t {
    Null,
    Flag,
    UInt16,
    Int32,
    UInt32,
    Double,
    Time,
    Status,
    String,
    Bytes,
    Text,  ///< The locale, a zero byte, and the text.
    StandardId,
    Other,  ///< An index into others_.
};

struct PackedHeader {
    std::uint32_t column : 24;
    PackedAs kind : 8;
    std::uint32_t length;
};

void pack(std::string& packed, std::size_t column, PackedAs kind, std::string_view bytes) {
    const PackedHeader header{static_cast<std::uint32_t>(column) & 0xFFFFFFU, kind,
                              static_cast<std::uint32_t>(bytes.size())};
    packed.append(reinterpret_cast<const char*>(&header), sizeof header).append(bytes);
}

template <typename Plain>
std::string_view bytesOf(const Plain& value) {
    return {reinterpret_cast<const char*>(&value), sizeof value};
}

template <typename Plain>
Plain unpack(std::string_view bytes) {
    Plain value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
}

PackedAs packingOf(const ua::Variant& value) {
    if (!value.isScalar()) {
        return PackedAs::Other;
    }
    switch (value.type()->typeKind) {
        case UA_DATATYPEKIND_BOOLEAN: return PackedAs::Flag;
        case UA_DATATYPEKIND_UINT16: return PackedAs::UInt16;
        case UA_DATATYPEKIND_INT32: return PackedAs::Int32;
        case UA_DATATYPEKIND_UINT32: return PackedAs::UInt32;
        case UA_DATATYPEKIND_DOUBLE: return PackedAs::Double;
        case UA_DATATYPEKIND_DATETIME: return PackedAs::Time;
        case UA_DATATYPEKIND_STATUSCODE: return PackedAs::Status;
        case UA_DATATYPEKIND_STRING: return PackedAs::String;
        case UA_DATATYPEKIND_BYTESTRING: return PackedAs::Bytes;
        case UA_DATATYPEKIND_LOCALIZEDTEXT: return PackedAs::Text;
        case UA_DATATYPEKIND_NODEID: {
            const UA_NodeId& id = value.items<UA_NodeId>()[0];
            return id.namespaceIndex == 0 && id.identifierType == UA_NODEIDTYPE_NUMERIC
                       ? PackedAs::StandardId
                       : PackedAs::Other;
        }
        default: return PackedAs::Other;
    }
}

}  // namespace

struct EventValues::Entry {
    PackedAs kind = PackedAs::Null;
    std::string_view bytes;
};

EventValues::EventValues(const std::vector<ua::Variant>& fields, const EventValues* last) {
    std::string packed;
    packed.reserve(1'024);
    for (std::size_t column = positionOf(Column::BranchId); column < fields.size(); ++column) {
        const ua::Variant& field = fields[column];
        if (field.isEmpty()) {
            continue;
        }
        const auto known =
            last != nullptr && isFailure(field) ? last->entryAt(column).kind : PackedAs::Null;
        if (known == PackedAs::Null || known == PackedAs::Status) {
            add(packed, column, field);
        } else {
            add(packed, column, ua::toVariant(last->find(column)));
        }
    }
    packed_ = packed;  // A copy has no spare capacity.
}

void EventValues::add(std::string& packed, std::size_t column, const ua::Variant& value) {
    const auto readable = [](const UA_String& text) { return ua::readableText(ua::viewOf(text)); };
    switch (const PackedAs kind = packingOf(value)) {
        case PackedAs::String:
            return pack(packed, column, kind, readable(value.items<UA_String>()[0]));
        case PackedAs::Bytes:
            return pack(packed, column, kind, ua::viewOf(value.items<UA_String>()[0]));
        case PackedAs::Text: {
            const UA_LocalizedText& text = value.items<UA_LocalizedText>()[0];
            return pack(packed, column, kind, readable(text.locale) + '\0' + readable(text.text));
        }
        case PackedAs::StandardId:
            return pack(packed, column, kind,
                        bytesOf(value.items<UA_NodeId>()[0].identifier.numeric));
        case PackedAs::Other:
            pack(packed, column, kind, bytesOf(static_cast<std::uint32_t>(others_.size())));
            return others_.push_back(value);
        default:
            return pack(packed, column, kind,
                        {static_cast<const char*>(value.raw().data), value.type()->memSize});
    }
}

EventValues::Entry EventValues::entryAt(std::size_t column) const {
    for (std::string_view rest = packed_; !rest.empty();) {
        const auto header = unpack<PackedHeader>(rest);
        if (header.column >= column) {
            return header.column == column
                       ? Entry{header.kind, rest.substr(sizeof header, header.length)}
                       : Entry{};
        }
        rest.remove_prefix(sizeof header + header.length);
    }
    return {};
}

ua::FieldValue EventValues::find(std::size_t column) const {
    const auto [kind, bytes] = entryAt(column);
    switch (kind) {
        case PackedAs::Null: break;
        case PackedAs::Flag: return bytes.front() != 0;
        case PackedAs::UInt16: return unpack<std::uint16_t>(bytes);
        case PackedAs::Int32: return unpack<std::int32_t>(bytes);
        case PackedAs::UInt32: return unpack<std::uint32_t>(bytes);
        case PackedAs::Double: return unpack<double>(bytes);
        case PackedAs::Time: return base::Time{unpack<std::int64_t>(bytes)};
        case PackedAs::Status: return ua::StatusValue{unpack<ua::Status>(bytes)};
        case PackedAs::String: return bytes;
        case PackedAs::Bytes: return ua::BytesView{bytes};
        case PackedAs::Text: {
            const auto zero = bytes.find('\0');
            return ua::TextView{bytes.substr(0, zero), bytes.substr(zero + 1)};
        }
        case PackedAs::StandardId: return ua::StandardId{unpack<std::uint32_t>(bytes)};
        case PackedAs::Other: return &others_[unpack<std::uint32_t>(bytes)];
    }
    return {};
}

bool EventValues::differsFrom(const EventValues& other, const CategoryInfo& category,
                              Compared compared) const {
    const auto differs = [&](const auto& attribute) {
        const Entry ours = entryAt(attribute->column);
        const Entry theirs = other.entryAt(attribute->column);
        if (compared == Compared::States && ours.kind != PackedAs::Flag &&
            ours.kind != PackedAs::Text) {
            return false;
        }
        if (ours.kind == PackedAs::Other && theirs.kind == PackedAs::Other) {
            return others_[unpack<std::uint32_t>(ours.bytes)] !=
                   other.others_[unpack<std::uint32_t>(theirs.bytes)];
        }
        return ours.kind != theirs.kind || ours.bytes != theirs.bytes;
    };
    return std::any_of(category.attributes.begin(), category.attributes.end(), differs);
}

}  // namespace opcbridge::ae_proxy
