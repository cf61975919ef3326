#pragma once

#include <set>

#include "bridges/ae_proxy/types/catalog.hpp"
#include "bridges/ae_proxy/types/event_types.hpp"
#include "store/id_table.hpp"

namespace opcbridge::ae_proxy {

/// Makes the catalog from all event types that the proxy has ever seen, with their stored ids.
class CatalogBuilder {
public:
    CatalogBuilder(std::shared_ptr<store::Database> database, std::string owner);

    /// For one thread, which may wait for the disk. If that fails it throws, and the catalog stays.
    void add(const EventTypes& browsed);

    /// For any thread.
    [[nodiscard]] CatalogPtr current() const;

private:
    /// A type, with the paths of the fields that it is the first to declare.
    struct Placed {
        ua::NodeId id;
        const TypeDescription* type;
        std::vector<std::vector<ua::QualifiedName>> ownFields;
    };

    static std::vector<Placed> parentsFirst(const EventTypes& types);
    void publish(const EventTypes& types, const std::set<ua::NodeId>& onServer);
    void numberAll(const std::vector<Placed>& placed);
    void addColumns(const std::vector<Placed>& placed, const std::set<ua::NodeId>& onServer);
    std::shared_ptr<CategoryInfo> makeCategory(const Placed& placed, const CategoryPtr& parent,
                                               bool onServer);
    std::size_t columnFor(const ua::NodeId& type, const std::vector<ua::QualifiedName>& path);

    std::shared_ptr<store::Database> database_;
    std::string owner_;
    store::IdTable categoryIds_;
    store::IdTable attributeIds_;
    EventTypes types_;
    std::set<ua::NodeId> onServer_;
    std::vector<ua::SelectedField> columns_ = coreColumns();
    std::map<std::vector<ua::QualifiedName>, std::size_t> columnByPath_;
    mutable std::mutex mutex_;
    CatalogPtr catalog_;
};

}  // namespace opcbridge::ae_proxy
