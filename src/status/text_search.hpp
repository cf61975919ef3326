#pragma once

#include <compare>
#include <string>
#include <string_view>

namespace opcbridge::status {

/// Appends a form of the text that is equal for all ways to type it: in any case, with composed or
/// decomposed accents, in full or half width. Turkish i with and without a dot are one letter, and
/// Greek loses its accents, as it does in capitals.
void appendFolded(std::string& folded, std::string_view text);
std::string foldForSearch(std::string_view text);

/// Byte by byte, but a run of digits counts as its number: T105 comes before T1043.
std::weak_ordering compareNaturally(std::string_view left, std::string_view right);

}  // namespace opcbridge::status
