#pragma once

#include "ua/events/event.hpp"
#include "ua/events/index_range.hpp"

namespace opcbridge::ua {

/// A SimpleAttributeOperand: one field of the events of one type and its subtypes.
class EventOperand {
public:
    /// Where the field is in the events of a given type.
    struct Place {
        enum class Kind : std::uint8_t { Nowhere, Type, Field, Property, Node };
        Kind kind = Kind::Nowhere;
        std::uint32_t index = 0;
    };

    explicit EventOperand(const UA_SimpleAttributeOperand& operand);

    /// Bad if it is malformed, and then it is nowhere in any event.
    [[nodiscard]] Status status() const { return status_; }
    [[nodiscard]] const NodeId& typeId() const { return typeId_; }
    [[nodiscard]] const std::vector<QualifiedName>& path() const { return path_; }

    [[nodiscard]] Place placeIn(const EventType& type) const;

    /// The result may point into `event` or `scratch`.
    [[nodiscard]] FieldValue read(const Event& event, Place place, Language language,
                                  Variant& scratch) const;

private:
    NodeId typeId_;
    std::vector<QualifiedName> path_;
    std::optional<Field> field_;
    std::optional<std::string>
        member_;  ///< The path, if it is that member's NodeId that is wanted.
    std::optional<IndexRange> range_;
    Status status_ = UA_STATUSCODE_GOOD;
};

/// What a server knows of event types, for telling clients of operands that can never match.
class EventTypeLookup {
public:
    virtual ~EventTypeLookup() = default;
    [[nodiscard]] virtual bool isEventType(const NodeId& type) const = 0;

    /// In the type, a supertype or a subtype.
    [[nodiscard]] virtual bool hasField(const NodeId& type,
                                        const std::vector<QualifiedName>& path) const = 0;

    [[nodiscard]] Status check(const EventOperand& operand) const;
};

}  // namespace opcbridge::ua
