#pragma once

#include <mutex>
#include <unordered_map>
#include <vector>

#include "ua/types/node_id.hpp"

namespace opcbridge::ua {

/// One more than the highest namespace index below `limit` that stands in a structure.
std::size_t indicesUsedIn(void* data, const UA_DataType& type, std::size_t limit);

/// Translates between the namespace indices of the client's users and the server's, wherever they
/// stand in a structure. The body of a structure that open62541 cannot decode is left alone.
class NamespaceMap {
public:
    /// Stands for a namespace that the other side does not have.
    static constexpr NamespaceIndex absent = 0xFFFF;

    /// `stored` has the users' index for each URI, or is empty if they use the server's.
    void assign(std::vector<std::string> uris, std::vector<NamespaceIndex> stored);

    /// An index that toServer() turns into that URI's. The one method for any thread.
    std::optional<NamespaceIndex> aliasOf(std::string_view uri);

    /// The users' index of a URI that the server has.
    [[nodiscard]] NamespaceIndex indexOf(std::string_view uri) const;

    void toServer(void* data, const UA_DataType& type) const;
    [[nodiscard]] bool serverHasAllOf(const UA_Variant& value) const;

    /// Changes nothing and returns false if an index is not in the array, unless `force` is set.
    bool fromServer(void* data, const UA_DataType& type, bool force) const;

private:
    [[nodiscard]] NamespaceIndex serverIndexOf(NamespaceIndex index) const;
    [[nodiscard]] NamespaceIndex positionOf(std::string_view uri) const;

    std::vector<std::string> uris_;
    std::vector<NamespaceIndex> stored_;
    std::unordered_map<NamespaceIndex, NamespaceIndex> byStored_;
    mutable std::mutex aliasMutex_;
    std::vector<std::string> aliases_;
};

}  // namespace opcbridge::ua
