#include "ua/events/event_operand.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace opcbridge::ua {
namespace {

std::optional<std::string> standardPathOf(const std::vector<QualifiedName>& path) {
    std::vector<std::string_view> names;
    for (const auto& step : path) {
        if (step.ns != 0 || step.name.find('/') != std::string::npos) {
            return std::nullopt;
        }
        names.emplace_back(step.name);
    }
    return base::join(names, "/");
}

}  // namespace

EventOperand::EventOperand(const UA_SimpleAttributeOperand& operand)
    : typeId_(operand.typeDefinitionId) {
    if (typeId_.isNull()) {
        typeId_ = NodeId(UA_NS0ID_BASEEVENTTYPE);
    }
    for (const auto& step : spanOf(operand.browsePath, operand.browsePathSize)) {
        path_.push_back(QualifiedName::from(step));
        if (step.name.length == 0) {
            status_ = UA_STATUSCODE_BADBROWSENAMEINVALID;
        }
    }
    if (operand.indexRange.length > 0) {
        range_ = IndexRange::parse(viewOf(operand.indexRange));
        status_ = range_ ? status_ : UA_STATUSCODE_BADINDEXRANGEINVALID;
    }
    // An event has values, and knows the nodes of its condition, on which clients call methods.
    const auto text = standardPathOf(path_);
    if (operand.attributeId == UA_ATTRIBUTEID_NODEID && !path_.empty() && text) {
        member_ = text;
    } else if (operand.attributeId ==
               (path_.empty() ? UA_ATTRIBUTEID_NODEID : UA_ATTRIBUTEID_VALUE)) {
        field_ = text ? fieldAt(*text) : std::nullopt;
    } else {
        status_ = UA_STATUSCODE_BADATTRIBUTEIDINVALID;
    }
}

EventOperand::Place EventOperand::placeIn(const EventType& type) const {
    if (isBad(status_) || !type.isA(typeId_)) {
        return {};
    }
    if (member_) {
        return {Place::Kind::Node};
    }
    if (field_) {
        return {*field_ == Field::EventType ? Place::Kind::Type : Place::Kind::Field,
                static_cast<std::uint32_t>(*field_)};
    }
    const auto& properties = type.allProperties();
    const auto found = std::find(properties.begin(), properties.end(), path_.front());
    if (path_.size() == 1 && found != properties.end()) {
        return {Place::Kind::Property, static_cast<std::uint32_t>(found - properties.begin())};
    }
    return {};
}

FieldValue EventOperand::read(const Event& event, Place place, Language language,
                              Variant& scratch) const {
    FieldValue value;
    switch (place.kind) {
        case Place::Kind::Nowhere: return value;
        case Place::Kind::Type: value = &event.type().id; break;
        case Place::Kind::Field:
            value = event.field(static_cast<Field>(place.index), language);
            break;
        case Place::Kind::Property: value = event.property(place.index); break;
        case Place::Kind::Node: {
            const NodeId node = event.nodeOf(*member_);
            scratch = node.isNull() ? Variant() : Variant(node);
            value = &scratch;
            break;
        }
    }
    if (range_) {
        scratch = range_->cut(toVariant(value)).value_or(Variant());
        return &scratch;
    }
    return value;
}

Status EventTypeLookup::check(const EventOperand& operand) const {
    if (isBad(operand.status())) {
        return operand.status();
    }
    if (!isEventType(operand.typeId())) {
        return UA_STATUSCODE_BADTYPEDEFINITIONINVALID;
    }
    return operand.path().empty() || hasField(operand.typeId(), operand.path())
               ? UA_STATUSCODE_GOOD
               : UA_STATUSCODE_BADNODEIDUNKNOWN;
}

}  // namespace opcbridge::ua
