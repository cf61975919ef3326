#include "bridges/ae_proxy/types/attribute_values.hpp"

#include <cstring>

#include "mapping/value.hpp"
#include "ua/events/binary_writer.hpp"

namespace opcbridge::ae_proxy {
namespace {

struct EntryHeader {
    ae::AttributeId id;
    std::int32_t length;
};

/// A server sends a Bad status in place of a field that it cannot give (Part 4, 7.22.3).
bool standsForNothing(const ua::Variant& field, classic::VarType declared) {
    if (!field.holds(UA_DATATYPEKIND_STATUSCODE)) {
        return field.isEmpty();
    }
    const auto status = field.as<ua::StatusValue>();
    return status && ua::isBad(status->code) &&
           declared != mapping::varTypeOf(UA_NS0ID_STATUSCODE, UA_VALUERANK_SCALAR);
}

}  // namespace

AttributeValues::AttributeValues(const std::vector<ua::Variant>& fields,
                                 const CategoryInfo& category) {
    ua::BinaryWriter writer;
    writer.reserve(1'024);
    for (const auto& info : category.attributes) {
        if (info->column < fields.size() &&
            !standsForNothing(fields[info->column], info->attribute.type)) {
            writer.write(info->attribute.id);
            writer.write(std::int32_t{});
            const std::size_t start = writer.size();
            writer.writeVariant(fields[info->column].raw());
            writer.overwrite(start - sizeof(std::int32_t),
                             static_cast<std::int32_t>(writer.size() - start));
        }
    }
    encoded_ = writer.bytes();
}

ua::Variant AttributeValues::find(ae::AttributeId id) const {
    ua::Owned<UA_Variant> value;
    EntryHeader header{};
    for (std::string_view rest = encoded_; !rest.empty(); rest.remove_prefix(header.length)) {
        std::memcpy(&header, rest.data(), sizeof header);
        rest.remove_prefix(sizeof header);
        if (header.id == id) {
            const UA_ByteString bytes = ua::borrow(rest.substr(0, header.length));
            UA_decodeBinary(&bytes, &*value, &ua::dataTypeOf<UA_Variant>(), nullptr);
            break;
        }
    }
    return ua::Variant(std::move(value));
}

}  // namespace opcbridge::ae_proxy
