#pragma once

#include "bridges/ae_wrapper/areas/source_table.hpp"
#include "bridges/ae_wrapper/nodes/type_model.hpp"

namespace opcbridge::ae_wrapper {

/// What a wrapper knows of its server's configuration. It stays while the server is away.
struct Model {
    Model(const Options& settings, ua::AddressSpace& space, ua::NamespaceIndex ns)
        : options(settings),
          types(space, ns, settings.namespaceUri),
          areas(settings, ns),
          sources(areas) {}

    void learn(Catalog latest) {
        catalog = std::move(latest);
        areas.setFilters(catalog.filters);
        types.learn(catalog.categories);
    }

    const Options& options;
    Catalog catalog;
    bool hasHadEvent = false;  ///< On this connection.
    TypeModel types;
    AreaTree areas;
    SourceTable sources;
};

}  // namespace opcbridge::ae_wrapper
