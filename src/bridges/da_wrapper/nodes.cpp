#include "bridges/da_wrapper/nodes.hpp"

#include "mapping/value.hpp"

namespace opcbridge::da_wrapper {
namespace {

constexpr base::Millis factsSpan{300'000};

}  // namespace

const ItemFacts* Nodes::factsOf(const std::string& id) {
    const Known* const known = cache_.find(id);
    return known != nullptr && known->facts && clock_.instant() < known->factsExpire
               ? &*known->facts
               : nullptr;
}

void Nodes::remember(const std::string& id, const ItemFacts& facts) {
    if (!ua::isBad(facts.status)) {
        Known& known = cache_.get(id);
        known.facts = facts;
        known.factsExpire = clock_.instant() + factsSpan;
    }
}

void Nodes::describe(const std::vector<ua::NodeId>& nodes,
                     ua::Reply<std::vector<ua::NodeInfo>> reply) {
    ua::Gather<ua::NodeInfo> infos(nodes.size(), std::move(reply));
    ua::Selection<std::string> items;
    ua::Selection<Question> properties;
    ua::Selection<Question> branches;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        auto address = ids_.parse(nodes[i]);
        if (!address) {
            infos[i].status = UA_STATUSCODE_BADNODEIDUNKNOWN;
        } else if (address->kind == Address::Kind::Item) {
            if (const ItemFacts* const facts = factsOf(address->id)) {
                infos[i] = itemInfo(address->id, *facts);
            } else {
                items.add(i, std::move(address->id));
            }
        } else if (address->kind == Address::Kind::Property) {
            properties.add(i, {*address, false});
        } else if (const Known* const known = cache_.find(address->id);
                   address->id.empty() || (known != nullptr && known->isBranch)) {
            infos[i] = infoFrom(*address, {});
        } else {
            // Only browsing it tells whether there is such a branch.
            branches.add(i, {*address, true});
        }
    }
    describeItems(std::move(items.entries), infos.part(std::move(items.positions)));
    describeOthers(Lane::Describe, properties.entries, infos.part(std::move(properties.positions)));
    describeOthers(Lane::Browse, branches.entries, infos.part(std::move(branches.positions)));
    infos.finish();
}

void Nodes::describeOthers(Lane lane, const std::vector<Question>& questions,
                           ua::Reply<std::vector<ua::NodeInfo>> reply) {
    list(lane, questions,
         [this, questions, reply = std::move(reply)](const std::vector<Listing>& listings) {
             std::vector<ua::NodeInfo> found;
             for (std::size_t i = 0; i < listings.size(); ++i) {
                 found.push_back(infoFrom(questions[i].address, listings[i]));
             }
             reply(std::move(found));
         });
}

void Nodes::describeItems(std::vector<std::string> ids,
                          ua::Reply<std::vector<ua::NodeInfo>> reply) {
    auto asked = ids;
    link_.callInParts<ItemFacts>(
        Lane::Describe, std::move(asked), fetchFacts,
        [](ua::Status status) { return ItemFacts{status}; },
        [this, ids = std::move(ids), reply = std::move(reply)](std::vector<ItemFacts> facts) {
            std::vector<ua::NodeInfo> infos;
            infos.reserve(ids.size());
            for (std::size_t i = 0; i < ids.size(); ++i) {
                remember(ids[i], facts[i]);
                // While the server is away any item may exist, so that a client can subscribe.
                if (facts[i].status == UA_STATUSCODE_BADNOCOMMUNICATION) {
                    const Known* const known = cache_.find(ids[i]);
                    facts[i] = known != nullptr ? known->facts.value_or(ItemFacts{}) : ItemFacts{};
                }
                infos.push_back(itemInfo(ids[i], facts[i]));
            }
            reply(std::move(infos));
        });
}

ua::NodeInfo Nodes::itemInfo(const std::string& id, const ItemFacts& facts) {
    ua::NodeInfo info{.status = facts.status,
                      .description = {{}, facts.description},
                      .dataType = mapping::dataTypeOf(facts.type),
                      .valueRank = mapping::valueRankOf(facts.type),
                      .readable = (facts.rights & da::rights::readable) != 0,
                      .writable = settings_.writable && (facts.rights & da::rights::writable) != 0,
                      .minimumSamplingInterval = facts.scanRate,
                      .euRange = facts.range};
    const bool mayWriteTime = info.writable && facts.takesTime && !settings_.writesValueOnly;
    // Last, as these may move `facts`.
    info.summary = summaryOf(id, facts.typeDefinition);
    const Known* const known = cache_.find(id);
    info.writesStatusAndTime = mayWriteTime && (known == nullptr || !known->hasRefusedTime);
    return info;
}

ua::NodeInfo Nodes::infoFrom(const Address& address, const Listing& listing) {
    if (ua::isBad(listing.status)) {
        return {listing.status};
    }
    if (address.kind == Address::Kind::Branch) {
        cache_.get(address.id).isBranch = true;
        return {.summary = summaryOf(address.id, UA_NS0ID_FOLDERTYPE)};
    }
    const PropertyNode* const property = listing.model.find(address.property);
    if (property == nullptr) {
        return {UA_STATUSCODE_BADNODEIDUNKNOWN};
    }
    ua::NodeInfo info{.summary = summaryOf(*property),
                      .dataType = property->dataType,
                      .valueRank = property->valueRank,
                      .writable = settings_.writable && !property->itemId.empty()};
    info.writesStatusAndTime =
        info.writable && listing.model.facts.takesTime && !settings_.writesValueOnly;
    return info;
}

ua::NodeSummary Nodes::summaryOf(const std::string& id, std::uint32_t typeDefinition) {
    const Known* const known = cache_.find(id);
    std::string name = id.empty() ? settings_.name : known != nullptr ? known->name : "";
    if (name.empty()) {
        const auto cut =
            settings_.separator.empty() ? std::string::npos : id.rfind(settings_.separator);
        name = cut == std::string::npos || id.ends_with(settings_.separator)
                   ? id
                   : id.substr(cut + settings_.separator.size());
    }
    return {typeDefinition == UA_NS0ID_FOLDERTYPE ? UA_NODECLASS_OBJECT : UA_NODECLASS_VARIABLE,
            {ids_.items, std::move(name)},
            {},
            ua::NodeId(typeDefinition)};
}

ua::NodeSummary Nodes::summaryOf(const PropertyNode& property) const {
    return {UA_NODECLASS_VARIABLE,
            {property.isStandard ? ua::NamespaceIndex{0} : ids_.items, property.name},
            {},
            ua::NodeId(UA_NS0ID_PROPERTYTYPE)};
}

}  // namespace opcbridge::da_wrapper
