#pragma once

#include <optional>
#include <string>

#include "ua/types/node_id.hpp"

/// The DA proxy's ItemIDs (Part 8, A.4.2).
namespace opcbridge::mapping {

/// "ns-2;s-FIC-101". Only the two signs of the syntax are swapped, so the identifier survives.
/// One that is not UTF-8 has the form "ns-2;l-Kühler", as in ua::printableId.
std::string toItemId(const ua::NodeId& node);

/// Also reads "ns=2;s=FIC-101", a comma for the semicolon, and "ns*2;s*FIC-101" of the OPC
/// Foundation's proxy, in which every `*` stands for `=` and `**` for `*`.
std::optional<ua::NodeId> parseItemId(std::string_view itemId);

}  // namespace opcbridge::mapping
