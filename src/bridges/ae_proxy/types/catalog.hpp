#pragma once

#include <map>
#include <unordered_map>

#include "bridges/ae_proxy/settings.hpp"
#include "bridges/ae_proxy/types/event_fields.hpp"
#include "mapping/ae_proxy_tables.hpp"
#include "ua/events/event_type.hpp"
#include "ua/events/field.hpp"

namespace opcbridge::ae_proxy {

/// The same in every proxy.
constexpr ae::CategoryId serverErrorCategory = 1;
constexpr ae::AttributeId areasAttribute = 1;
constexpr ae::AttributeId ackCommentAttribute = 2;

struct AttributeInfo {
    ae::Attribute attribute;
    std::vector<ua::QualifiedName> path;  ///< Empty for the two above.
    std::size_t column = SIZE_MAX;        ///< In the select list, if it is there.
};

struct CategoryInfo {
    ae::Category category;
    mapping::EventNature nature;
    bool onServer = false;  ///< Rather than only remembered.
    std::vector<std::shared_ptr<const AttributeInfo>> attributes;

    // The same type, for the site's stream.
    ua::EventType type;
    std::shared_ptr<const CategoryInfo> parent;  ///< It owns type.parent.
    std::map<ua::Field, std::size_t> fieldColumns;
    std::vector<std::size_t> propertyColumns;  ///< In the order of type.properties.

    [[nodiscard]] const AttributeInfo* find(ae::AttributeId id) const;

    /// SIZE_MAX if it is not selected.
    [[nodiscard]] std::size_t columnOf(ua::Field field) const;
};

using CategoryPtr = std::shared_ptr<const CategoryInfo>;

/// The server's event types as categories with attributes (D.3.4 and D.3.5). It never changes;
/// another replaces it.
struct Catalog {
    std::map<ae::CategoryId, CategoryPtr> byId;
    std::unordered_map<ua::NodeId, CategoryPtr> byType;
    ua::SelectList columns;

    /// Throws Result::InvalidArgument if there is none.
    [[nodiscard]] const CategoryInfo& at(ae::CategoryId id) const;

    /// An event of a type that cannot be browsed gets the standard type that its fields suggest.
    [[nodiscard]] const CategoryPtr& categoryOf(const ua::NodeId& type,
                                                const EventFields& fields) const;
};

using CatalogPtr = std::shared_ptr<const Catalog>;

}  // namespace opcbridge::ae_proxy
