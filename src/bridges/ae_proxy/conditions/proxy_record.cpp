#include "bridges/ae_proxy/conditions/proxy_record.hpp"

#include "mapping/value.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {

classic::Value ProxyRecord::attribute(ae::AttributeId id) const {
    if (id == areasAttribute) {
        return classic::Array(classic::VarType::String, {std::string()});
    }
    if (id == ackCommentAttribute) {
        return comment;
    }
    const AttributeInfo* const info = category->find(id);
    if (info == nullptr) {
        return classic::Null{};
    }
    const auto sent = value(*info);
    if (const auto node = sent.as<ua::NodeId>()) {
        return ua::printableId(*node);
    }
    return sent.isEmpty() ? classic::Value() : mapping::toClassic(sent);
}

ua::Variant ProxyRecord::value(const AttributeInfo& attribute) const {
    const auto sent = values ? values->find(attribute.column) : ua::FieldValue();
    const auto* const status = std::get_if<ua::StatusValue>(&sent);
    const bool isInPlaceOfValue =
        status != nullptr && ua::isBad(status->code) &&
        attribute.attribute.type != mapping::varTypeOf(UA_NS0ID_STATUSCODE, UA_VALUERANK_SCALAR);
    return isInPlaceOfValue ? ua::Variant() : ua::toVariant(sent);
}

std::shared_ptr<ProxyRecord> ProxyRecord::from(const EventFields& fields,
                                               const CategoryPtr& category, base::Time now) {
    auto record = std::make_shared<ProxyRecord>();
    record->category = category;
    record->sourceNode = fields.get<ua::NodeId>(Column::SourceNode);
    record->eventId = fields.get<ua::ByteString>(Column::EventId).bytes;
    ae::Event& event = record->event;
    event.type = category->nature.kind;
    event.category = category->category.id;
    event.source = fields.source();
    event.time = fields.get<base::Time>(Column::Time);
    event.time = event.time.isSet() ? event.time : now;
    event.message = fields.text(Column::Message);
    event.severity = fields.severity().value_or(1);
    event.newState = ae::state::enabled | ae::state::active;
    event.quality = classic::Quality::Good;
    if (event.type == ae::EventType::Tracking) {
        event.actorId = fields.text(Column::AuditUser);
    } else if (event.type == ae::EventType::Condition) {
        record->conditionId = fields.get<ua::NodeId>(Column::ConditionId);
        record->comment = fields.text(Column::Comment);
    }
    return record;
}

}  // namespace opcbridge::ae_proxy
