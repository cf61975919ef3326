#pragma once

#include "store/id_table.hpp"

namespace opcbridge::store {

/// Stored indices for namespace URIs (Part 9, D.3.8.2). They start at 2: index 0 is the
/// standard's, and 1 is the server's own whatever its URI, which differs between redundant servers.
class NamespaceTable {
public:
    /// `owner` is such as "da_proxy/plant.da".
    NamespaceTable(std::shared_ptr<Database> database, const std::string& owner);

    /// The stored index of each entry of a server's NamespaceArray. Throws as IdTable::idsOf does.
    ///
    /// Each entry has its own: a repeated URI goes by its turn, and a blank one by its position.
    /// Blank ones that were seen beyond the end of this array are there too, with 0xFFFF between.
    std::vector<std::uint16_t> indicesOf(std::span<const std::string> namespaceArray);

    /// Of one URI, which is added if it is new.
    std::uint16_t indexOf(const std::string& uri);

    /// Nothing for 0, 1 or an index that has not been given out.
    [[nodiscard]] std::optional<std::string> uriOf(std::uint16_t index) const {
        return ids_.keyOf(index);
    }

    /// Those from index 2 on.
    [[nodiscard]] std::vector<std::string> uris() const { return ids_.keys(); }

private:
    IdTable ids_;
};

}  // namespace opcbridge::store
