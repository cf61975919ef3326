#include "bridges/ae_proxy/areas/source_filter.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "classic/wildcard.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::ae_proxy {
namespace {

bool anyMatches(const std::vector<base::Pattern>& patterns, std::string_view text) {
    return std::any_of(patterns.begin(), patterns.end(),
                       [text](const auto& pattern) { return pattern.matches(text); });
}

}  // namespace

SourceFilter::SourceFilter(const std::vector<std::string>& entries) {
    for (const auto& entry : entries) {
        names_.insert(base::toLower(entry));
        if (auto node = ua::NodeId::parse(entry)) {
            nodes_.insert(std::move(*node));
        }
        if (classic::hasWildcard(entry)) {
            namePatterns_.push_back(classic::wildcard(entry));
            if (entry.starts_with("ns=")) {
                nodePatterns_.push_back(namePatterns_.back());
            }
        }
    }
}

bool SourceFilter::passes(const ProxyRecord& record) const {
    return names_.empty() || nodes_.contains(record.sourceNode) ||
           names_.contains(base::toLower(record.event.source)) ||
           anyMatches(namePatterns_, record.event.source) ||
           (!nodePatterns_.empty() &&
            anyMatches(nodePatterns_, ua::printableId(record.sourceNode)));
}

}  // namespace opcbridge::ae_proxy
