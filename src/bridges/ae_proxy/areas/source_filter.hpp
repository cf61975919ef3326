#pragma once

#include <unordered_set>

#include "base/pattern.hpp"
#include "bridges/ae_proxy/conditions/proxy_record.hpp"

namespace opcbridge::ae_proxy {

/// D.3.9.3 compares with SourceName, yet a browsed source's qualified name is a NodeId (D.3.8.1).
/// So an entry may be either, or a pattern for either.
class SourceFilter {
public:
    explicit SourceFilter(const std::vector<std::string>& entries);

    [[nodiscard]] bool passes(const ProxyRecord& record) const;

private:
    std::unordered_set<std::string> names_;  ///< In lower case.
    std::unordered_set<ua::NodeId> nodes_;
    std::vector<base::Pattern> namePatterns_;
    std::vector<base::Pattern> nodePatterns_;
};

}  // namespace opcbridge::ae_proxy
