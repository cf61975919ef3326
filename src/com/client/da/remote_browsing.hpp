#pragma once

#include "com/client/da/remote_group.hpp"

/// Browsing as in DA 3.0, and the properties of either version.
namespace opcbridge::com {

std::vector<da::Element> browseBranch(IOPCBrowse& browser, const std::string& branchId);

std::vector<da::Properties> getProperties(IOPCBrowse& browser, const std::vector<std::string>& ids,
                                          const da::PropertyQuery& query);

/// A query that names its properties gets no descriptions or ItemIDs, and takes one call.
da::Properties getProperties(IOPCItemProperties& server, const std::string& id,
                             const da::PropertyQuery& query);

}  // namespace opcbridge::com
