#include "bridges/ae_proxy/types/catalog.hpp"

namespace opcbridge::ae_proxy {
namespace {

std::uint32_t likelyType(const EventFields& fields) {
    if (fields.text(Column::ConditionName).empty() &&
        fields.get<ua::NodeId>(Column::ConditionId).isNull()) {
        return fields.text(Column::AuditUser).empty() ? UA_NS0ID_BASEEVENTTYPE
                                                      : UA_NS0ID_AUDITEVENTTYPE;
    }
    if (fields.flag(Column::Active) || ua::isBad(fields.failure(Column::Active))) {
        return UA_NS0ID_ALARMCONDITIONTYPE;
    }
    return fields.flag(Column::Acked) ? UA_NS0ID_ACKNOWLEDGEABLECONDITIONTYPE
                                      : UA_NS0ID_CONDITIONTYPE;
}

}  // namespace

const AttributeInfo* CategoryInfo::find(ae::AttributeId id) const {
    for (const auto& info : attributes) {
        if (info->attribute.id == id) {
            return info.get();
        }
    }
    return nullptr;
}

std::size_t CategoryInfo::columnOf(ua::Field field) const {
    const auto found = fieldColumns.find(field);
    return found == fieldColumns.end() ? SIZE_MAX : found->second;
}

const CategoryInfo& Catalog::at(ae::CategoryId id) const {
    const auto found = byId.find(id);
    if (found == byId.end()) {
        throw classic::Error(classic::Result::InvalidArgument);
    }
    return *found->second;
}

const CategoryPtr& Catalog::categoryOf(const ua::NodeId& type, const EventFields& fields) const {
    const auto found = byType.find(type);
    return found != byType.end() ? found->second : byType.at(ua::NodeId(likelyType(fields)));
}

}  // namespace opcbridge::ae_proxy
