#pragma once

#include <map>

#include "bridges/ae_wrapper/server/refusal.hpp"

namespace opcbridge::ae_wrapper {

struct CategoryInfo {
    ae::EventType type = ae::EventType::Simple;
    ae::Category category;
    std::vector<ae::Attribute> attributes;
    std::vector<std::string> conditions;
};

/// The attributes that a subscription gets with the events of each category.
using AttributeSelection = std::map<ae::CategoryId, std::vector<ae::AttributeId>>;

/// What a Classic server says of its events.
struct Catalog {
    std::uint32_t filters = 0;
    std::string_view locale;
    std::vector<CategoryInfo> categories;

    /// The server answered that it has no category at all, as some do while they load.
    bool isEmpty = false;

    [[nodiscard]] AttributeSelection allAttributes() const;
};

/// Makes many calls, so it belongs in a job.
Catalog readCatalog(ae::Server& server);

}  // namespace opcbridge::ae_wrapper
