#include "bridges/ae_proxy/conditions/proxy_record.hpp"

#include "mapping/value.hpp"

namespace opcbridge::ae_proxy {

classic::Value ProxyRecord::attribute(ae::AttributeId id) const {
    if (id == areasAttribute) {
        return classic::Array(classic::VarType::String, {std::string()});
    }
    if (id == ackCommentAttribute) {
        return comment;
    }
    if (const auto value = values.find(id); !value.isEmpty()) {
        return mapping::toClassic(value);
    }
    return category->find(id) != nullptr ? classic::Value() : classic::Null{};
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
        record->comment = fields.text(Column::Comment);
    }
    return record;
}

}  // namespace opcbridge::ae_proxy
