#pragma once

#include "bridges/da_proxy/variable_cache.hpp"

/// Objects are branches and Variables are items, from the Objects folder down (Part 8, A.4.2).
namespace opcbridge::da_proxy {

/// Siblings that share a DisplayName each get their ItemID appended to it.
std::vector<da::Element> browseBranch(ua::Client& client, const std::string& branchId);

/// One of its parents, or else the root.
std::string findParent(ua::Client& client, const std::string& branchId);

}  // namespace opcbridge::da_proxy
