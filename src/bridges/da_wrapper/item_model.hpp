#pragma once

#include "classic/client/da_session.hpp"
#include "ua/types/variant.hpp"

/// What an item's DA properties make of it in UA (Part 8, A.3). The functions that take a server
/// call it, so they are for the lanes' threads.
namespace opcbridge::da_wrapper {

namespace da = classic::da;

/// The defaults describe an item of which nothing is known.
struct ItemFacts {
    ua::Status status = UA_STATUSCODE_GOOD;
    classic::VarType type = classic::VarType::Empty;
    std::uint32_t rights = da::rights::both;
    float scanRate = 0;
    std::uint32_t typeDefinition = UA_NS0ID_DATAITEMTYPE;
    std::optional<UA_Range> range;
    std::string description;
    bool takesTime = false;  ///< A write to it may carry a quality and a time.
};

struct PropertyNode {
    std::string key;  ///< As in Address::property.
    std::string name;
    bool isStandard = false;
    ua::NodeId dataType;
    std::int32_t valueRank = UA_VALUERANK_SCALAR;
    std::string itemId;  ///< Where it can be written, if anywhere.
};

struct ItemModel {
    ItemFacts facts;
    std::vector<PropertyNode> properties;

    [[nodiscard]] const PropertyNode* find(std::string_view key) const;
};

std::vector<ItemFacts> fetchFacts(da::Session& server, const std::vector<std::string>& ids);

/// Which of these branches are items as well.
std::vector<bool> findItemsAmong(da::Session& server, const std::vector<std::string>& branchIds);

std::vector<ItemModel> fetchModels(da::Session& server, const std::vector<std::string>& ids);

/// The value of one Property of each item.
std::vector<ua::DataValue> fetchProperty(da::Session& server, const std::vector<std::string>& ids,
                                         const std::string& key);

}  // namespace opcbridge::da_wrapper
