#pragma once

#include "base/text.hpp"
#include "bridges/da_wrapper/item_model.hpp"

namespace opcbridge::da_wrapper {

/// What is known of the branch or item with one id. DA tells names and parents only by browsing.
struct Known {
    std::string name;
    std::optional<ua::NodeId> parent;
    bool isBranch = false;
    bool mayHaveChildren = true;
    bool hasRefusedTime = false;  ///< In a write, although its server is of DA 3.0.
    std::optional<ItemFacts> facts;
    base::Instant factsExpire;
};

/// Holds no more than `capacity` entries. When it is full, the half that was used least recently
/// goes. A pointer into it lasts until the next call.
class NodeCache {
public:
    explicit NodeCache(std::size_t capacity) : half_(std::max<std::size_t>(capacity / 2, 1)) {}

    Known* find(const std::string& id);
    Known& get(const std::string& id);

    /// Facts that have expired still serve while the server is away.
    void expireFacts();

    [[nodiscard]] std::size_t size() const { return recent_.size() + older_.size(); }

private:
    const std::size_t half_;
    base::TextMap<Known> recent_;
    base::TextMap<Known> older_;
};

}  // namespace opcbridge::da_wrapper
