#pragma once

#include <optional>
#include <string>

#include "ua/types/node_id.hpp"

namespace opcbridge::da_wrapper {

/// What a NodeId names.
struct Address {
    enum class Kind { Item, Branch, Property };

    Kind kind = Kind::Item;
    std::string id;        ///< The server's own. Of a property, its item's.
    std::string property;  ///< A standard Property's BrowseName, or a DA property's number.
};

/// An item's identifier is its ItemID and nothing more, so that any ItemID fits. All else lies in
/// a second namespace, as "Branch:<ItemID>", "EURange:<ItemID>" or "5000:<ItemID>".
struct NodeIds {
    ua::NamespaceIndex items = 0;
    ua::NamespaceIndex structure = 0;

    [[nodiscard]] ua::NodeId of(const Address& address) const;
    [[nodiscard]] std::optional<Address> parse(const ua::NodeId& node) const;
    [[nodiscard]] ua::NodeId root() const { return of({Address::Kind::Branch}); }
};

}  // namespace opcbridge::da_wrapper
