#pragma once

#include "bridges/da_wrapper/da_link.hpp"
#include "bridges/da_wrapper/node_cache.hpp"
#include "bridges/da_wrapper/node_ids.hpp"
#include "bridges/da_wrapper/settings.hpp"
#include "ua/host/node_provider.hpp"

namespace opcbridge::da_wrapper {

/// The attributes and references of a wrapper's nodes, made on demand.
class Nodes {
public:
    Nodes(const Settings& settings, NodeIds ids, DaLink& link, const base::Clock& clock)
        : settings_(settings), ids_(ids), link_(link), clock_(clock), cache_(settings.cacheSize) {}

    void describe(const std::vector<ua::NodeId>& nodes, ua::Reply<std::vector<ua::NodeInfo>> reply);
    void browse(const std::vector<ua::NodeId>& nodes, ua::Reply<std::vector<ua::References>> reply);

    /// Null unless they are fresh. The pointer lasts until the next call.
    const ItemFacts* factsOf(const std::string& id);

    void noteValueOnly(const std::string& id) { cache_.get(id).hasRefusedTime = true; }
    void forgetFacts() { cache_.expireFacts(); }
    [[nodiscard]] std::size_t cached() const { return cache_.size(); }

private:
    /// What the server says of one node.
    struct Listing {
        ua::Status status = UA_STATUSCODE_GOOD;
        ItemModel model;
        std::vector<da::Element> children;
        base::TextMap<ItemFacts> childFacts;
    };

    struct Question {
        Address address;
        bool withChildren = false;
    };

    static std::vector<Listing> fetchListings(da::Session& server,
                                              const std::vector<Question>& questions);
    void list(Lane lane, std::vector<Question> questions, ua::Reply<std::vector<Listing>> reply);
    void remember(const std::string& id, const ItemFacts& facts);

    void describeItems(std::vector<std::string> ids, ua::Reply<std::vector<ua::NodeInfo>> reply);
    void describeOthers(Lane lane, const std::vector<Question>& questions,
                        ua::Reply<std::vector<ua::NodeInfo>> reply);
    ua::NodeInfo itemInfo(const std::string& id, const ItemFacts& facts);
    ua::NodeInfo infoFrom(const Address& address, const Listing& listing);
    ua::NodeSummary summaryOf(const std::string& id, std::uint32_t typeDefinition);
    [[nodiscard]] ua::NodeSummary summaryOf(const PropertyNode& property) const;
    ua::References referencesFrom(const Address& address, const Listing& listing);

    const Settings& settings_;
    const NodeIds ids_;
    DaLink& link_;
    const base::Clock& clock_;
    NodeCache cache_;
};

}  // namespace opcbridge::da_wrapper
