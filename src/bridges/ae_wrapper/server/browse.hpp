#pragma once

#include "bridges/ae_wrapper/server/refusal.hpp"

namespace opcbridge::ae_wrapper {

struct BrowsedElement {
    ae::ElementKind kind = ae::ElementKind::Area;
    std::string parent;  ///< Its area's qualified name; empty for the root.
    std::string name;
    std::string qualifiedName;
};

struct BrowseResult {
    std::vector<BrowsedElement> elements;  ///< Each area comes before what it holds.
    bool hasBrowser = true;
    bool hasGaps = false;  ///< The server refused a call.

    /// Equal for two results with the same elements, in any order.
    std::uint64_t fingerprint = 0;
};

/// All areas and sources. It makes many calls, so it belongs in a job.
BrowseResult browseAreas(ae::Server& server);

}  // namespace opcbridge::ae_wrapper
