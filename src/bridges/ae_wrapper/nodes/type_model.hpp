#pragma once

#include "base/text.hpp"
#include "bridges/ae_wrapper/server/catalog.hpp"
#include "mapping/ae_wrapper/types.hpp"
#include "ua/host/address_space.hpp"

namespace opcbridge::ae_wrapper {

/// An event type with all that its events need. It never changes, and its events share it.
struct WrappedType {
    ua::EventType type;
    ua::NodeId classId;
    std::string className;
    std::string serverId;  ///< Of a tracking event.

    // Places among the attributes.
    std::optional<std::size_t> ackComment;
    std::optional<std::size_t> areas;

    bool hasExclusiveStates = false;
    bool hasNonExclusiveStates = false;

    /// Set if the condition is named after one limit, as "HI" is and "PVLEVEL" is not.
    std::optional<mapping::ae_wrapper::Limit> ownLimit;

    /// The one limit that Part 9, 5.8.3 demands. A&E does not give its value.
    [[nodiscard]] std::optional<ua::Field> unreadableLimit() const;
};

using WrappedTypePtr = std::shared_ptr<const WrappedType>;

/// Categories and conditions as event types, condition classes and properties (Part 9, D.2.3 and
/// D.2.4). Nothing is ever removed.
class TypeModel {
public:
    struct Entry {
        ua::NodeId id;
        WrappedTypePtr current;  ///< Replaced when the category gains attributes.
    };

    TypeModel(ua::AddressSpace& space, ua::NamespaceIndex ns, std::string serverId)
        : space_(space), ns_(ns), serverId_(std::move(serverId)) {}

    void learn(const std::vector<CategoryInfo>& categories);

    /// Whether the server has listed it.
    [[nodiscard]] bool knows(ae::CategoryId category) const;
    [[nodiscard]] bool hasConditions() const;
    [[nodiscard]] bool hasConditions(ae::CategoryId category) const;

    /// Whether at least half of its categories have the AREAS attribute.
    [[nodiscard]] bool doMostNameAreas(const Catalog& catalog) const;

    /// Adds the type, and the category, if they are new. The entry keeps its address.
    const Entry& typeOf(ae::EventType type, ae::CategoryId category, std::string_view condition);

    /// Null unless a category has a condition of this name.
    [[nodiscard]] const Entry* findCondition(std::string_view condition) const;

    /// Where each of these attributes is among its category's, or npos.
    [[nodiscard]] std::vector<std::size_t> indicesOf(ae::CategoryId category,
                                                     const std::vector<ae::AttributeId>& ids) const;

    [[nodiscard]] std::optional<ua::NodeInfo> info(std::string_view name) const;
    [[nodiscard]] std::vector<ua::Reference> references(std::string_view name) const;

private:
    struct Category {
        ae::CategoryId id = 0;
        std::string description;
        bool isListed = false;
        ua::NodeId classId;

        /// Only grows, so an index means the same in each version of a type.
        std::vector<ae::Attribute> attributes;
        std::optional<std::size_t> ackComment;
        std::optional<std::size_t> areas;

        base::TextMap<Entry> alarmTypes;
        std::map<ae::EventType, Entry> otherTypes;

        void addAttribute(ae::Attribute attribute);
    };

    struct Node {
        ua::NodeInfo info;
        std::vector<ua::Reference> references;
        bool declaresLimitStates = false;
    };

    Category& categoryOf(ae::CategoryId id, const std::string& description);
    void addClass(Category& category);
    Entry makeType(ae::EventType type, const Category& category, std::string_view condition);
    void addTypeNode(const ua::NodeId& id, const std::string& name, std::uint32_t supertype);
    void addProperty(const ua::NodeId& owner, const std::string& name, ua::NodeInfo info);
    WrappedTypePtr withAllProperties(WrappedType type, const Category& category);
    [[nodiscard]] bool declaresLimitStates(std::string_view typeName) const;

    ua::AddressSpace& space_;
    ua::NamespaceIndex ns_;
    std::string serverId_;
    std::unordered_map<ae::CategoryId, Category> categories_;
    std::size_t typeCount_ = 0;
    base::TextMap<Node> nodes_;
};

}  // namespace opcbridge::ae_wrapper
