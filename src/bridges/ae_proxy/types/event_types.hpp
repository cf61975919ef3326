#pragma once

#include <map>

#include "classic/value.hpp"
#include "store/database.hpp"
#include "ua/client/client.hpp"

namespace opcbridge::ae_proxy {

struct TypeDescription {
    ua::NodeId parent;
    std::string name;

    /// The variables that the type itself declares, by their path.
    std::map<std::vector<ua::QualifiedName>, classic::VarType> fields;

    bool operator==(const TypeDescription&) const = default;
};

using EventTypes = std::map<ua::NodeId, TypeDescription>;

/// BaseEventType and all below it. It blocks, and throws if the link fails.
EventTypes browseEventTypes(ua::Client& client);

/// The types that a proxy has ever seen are kept, so that its clients can set up their filters and
/// attributes while the server is away.
EventTypes loadEventTypes(store::Database& database, const std::string& owner);
void saveEventTypes(store::Database& database, const std::string& owner, const EventTypes& types);

}  // namespace opcbridge::ae_proxy
