#include "bridges/ae_wrapper/server/catalog.hpp"

#include "mapping/ae_wrapper/types.hpp"

namespace opcbridge::ae_wrapper {

AttributeSelection Catalog::allAttributes() const {
    AttributeSelection all;
    for (const auto& info : categories) {
        std::vector<ae::AttributeId> ids;
        ids.reserve(info.attributes.size());
        for (const auto& attribute : info.attributes) {
            ids.push_back(attribute.id);
        }
        if (!ids.empty()) {
            all[info.category.id] = std::move(ids);
        }
    }
    return all;
}

Catalog readCatalog(ae::Server& server) {
    Catalog catalog;
    tolerateRefusal([&] { catalog.filters = server.availableFilters(); });
    tolerateRefusal([&] { catalog.locale = mapping::ae_wrapper::localeNameOf(server.locale()); });
    bool wasRefused = false;
    for (const auto type :
         {ae::EventType::Simple, ae::EventType::Tracking, ae::EventType::Condition}) {
        std::vector<ae::Category> categories;
        wasRefused |= !tolerateRefusal(
            [&] { categories = server.categories(static_cast<std::uint32_t>(type)); });
        for (auto& category : categories) {
            CategoryInfo& info =
                catalog.categories.emplace_back(CategoryInfo{type, std::move(category)});
            tolerateRefusal([&] { info.attributes = server.attributes(info.category.id); });
            if (type == ae::EventType::Condition) {
                tolerateRefusal([&] { info.conditions = server.conditionNames(info.category.id); });
            }
        }
    }
    catalog.isEmpty = catalog.categories.empty() && !wasRefused;
    return catalog;
}

}  // namespace opcbridge::ae_wrapper
