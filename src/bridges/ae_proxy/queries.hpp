#pragma once

#include "bridges/ae_proxy/upstream/upstream.hpp"

/// Annex D is silent on these. They are answered from the conditions that have had an event, and
/// those that can be browsed. Each blocks, and throws Result::InvalidArgument for an unknown name.
namespace opcbridge::ae_proxy {

struct KnownCondition {
    ua::NodeId id;
    std::string name;
    std::optional<bool> enabled;  ///< As its last event had it.
};

/// For each name the conditions in it, or nothing if there is no such area or source.
std::vector<std::optional<std::vector<KnownCondition>>> conditionsIn(
    Upstream& upstream, ae::ElementKind kind, const std::vector<std::string>& names);

std::vector<std::string> queryConditionNames(Upstream& upstream, ae::CategoryId category);
std::vector<std::string> querySubConditionNames(Upstream& upstream, const std::string& condition);
std::vector<std::string> querySourceConditions(Upstream& upstream, const std::string& source);
ae::ConditionState queryConditionState(Upstream& upstream, const std::string& source,
                                       const std::string& condition,
                                       const std::vector<ae::AttributeId>& ids);
std::vector<ae::EnableState> queryEnableStates(Upstream& upstream, ae::ElementKind kind,
                                               const std::vector<std::string>& names);

/// An attribute whose value is a NodeId, such as InputNode, has that node as its item.
std::vector<ae::ItemLocation> queryItemIds(Upstream& upstream, const std::string& source,
                                           ae::CategoryId category, const std::string& condition,
                                           const std::vector<ae::AttributeId>& ids);

}  // namespace opcbridge::ae_proxy
