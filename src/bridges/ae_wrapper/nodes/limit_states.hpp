#pragma once

#include "ua/host/node_provider.hpp"

/// The states that a subtype of plain LimitAlarmType declares. Its events have both the exclusive
/// and the non-exclusive ones (Part 9, Table D.4), and its supertype has neither.
namespace opcbridge::ae_wrapper {

/// `path` is such as "LimitState/CurrentState".
std::optional<ua::NodeInfo> limitStateInfo(std::string_view path);

/// With an empty `path`, those from the type itself.
std::vector<ua::Reference> limitStateReferences(ua::NamespaceIndex ns, std::string_view typeName,
                                                std::string_view path);

}  // namespace opcbridge::ae_wrapper
