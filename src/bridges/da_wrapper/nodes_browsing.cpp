#include <algorithm>
#include <unordered_set>

#include "bridges/da_wrapper/nodes.hpp"
#include "mapping/data_value.hpp"

namespace opcbridge::da_wrapper {
namespace {

/// In a larger branch each item is listed as a DataItem, the supertype of whatever it is.
constexpr std::size_t mostItemsToDescribe = 200;

/// Hints, which have no id, and repeats are left out.
std::vector<da::Element> childrenOf(da::Session& server, const std::string& id) {
    auto children = server.browse(id);
    std::unordered_set<std::string> seen;
    std::erase_if(children, [&seen](const da::Element& child) {
        return child.id.empty() || !seen.insert((child.isItem ? "i" : "b") + child.id).second;
    });
    return children;
}

/// Some servers of 2.05a list an item that has children as a branch alone.
void markItemsAmongBranches(da::Session& server, std::vector<da::Element>& children) {
    std::unordered_set<std::string_view> items;
    for (const da::Element& child : children) {
        if (child.isItem) {
            items.insert(child.id);
        }
    }
    std::vector<da::Element*> branches;
    for (da::Element& child : children) {
        if (!items.contains(child.id)) {
            branches.push_back(&child);
        }
    }
    // A server may search long for an id that is no item, so a run of plain branches ends this.
    constexpr std::size_t runLength = 16;
    bool hasFoundOne = true;
    for (std::size_t first = 0; hasFoundOne && first < branches.size(); first += runLength) {
        std::vector<std::string> ids;
        for (std::size_t i = first; i < std::min(first + runLength, branches.size()); ++i) {
            ids.push_back(branches[i]->id);
        }
        const auto areItems = findItemsAmong(server, ids);
        hasFoundOne = std::find(areItems.begin(), areItems.end(), true) != areItems.end();
        for (std::size_t i = 0; i < ids.size(); ++i) {
            branches[first + i]->isItem = areItems[i];
            branches[first + i]->hasChildren = true;
        }
    }
}

bool looksLikeHint(const da::Element& child) {
    const auto hasSigns = [](const std::string& text) {
        return text.find_first_of("<>{}()*?#") != std::string::npos ||
               text.find("..") != std::string::npos ||
               base::toLower(text).find("hint") != std::string::npos;
    };
    return hasSigns(child.name) || hasSigns(child.id);
}

/// Of all items in a small branch, and of those in a large one that may be hints.
base::TextMap<ItemFacts> factsOfFewItems(da::Session& server,
                                         const std::vector<da::Element>& children) {
    const auto count = std::count_if(children.begin(), children.end(),
                                     [](const da::Element& child) { return child.isItem; });
    const bool isSmall = static_cast<std::size_t>(count) <= mostItemsToDescribe;
    std::vector<std::string> ids;
    for (std::size_t i = 0; i < children.size() && ids.size() < mostItemsToDescribe; ++i) {
        if (children[i].isItem && (isSmall || looksLikeHint(children[i]))) {
            ids.push_back(children[i].id);
        }
    }
    auto facts = fetchFacts(server, ids);
    base::TextMap<ItemFacts> byId;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        byId.emplace(ids[i], std::move(facts[i]));
    }
    return byId;
}

/// A hint with an id is listed like an item, but the server knows no such item.
void removeHints(std::vector<da::Element>& children, const base::TextMap<ItemFacts>& facts) {
    for (da::Element& child : children) {
        if (const auto found = facts.find(child.id);
            child.isItem && found != facts.end() && ua::isBad(found->second.status)) {
            child.isItem = false;
            child.id = child.hasChildren ? child.id : "";
        }
    }
    std::erase_if(children, [](const da::Element& child) { return child.id.empty(); });
}

std::uint32_t referenceTypeTo(bool isItem) {
    return isItem ? UA_NS0ID_HASCOMPONENT : UA_NS0ID_ORGANIZES;
}

}  // namespace

std::vector<Nodes::Listing> Nodes::fetchListings(da::Session& server,
                                                 const std::vector<Question>& questions) {
    std::vector<std::string> itemIds;
    for (const Question& question : questions) {
        if (question.address.kind != Address::Kind::Branch) {
            itemIds.push_back(question.address.id);
        }
    }
    auto models = itemIds.empty() ? std::vector<ItemModel>{} : fetchModels(server, itemIds);
    auto model = models.begin();
    std::vector<Listing> listings;
    for (const auto& [address, withChildren] : questions) {
        Listing& listing = listings.emplace_back();
        const bool isBranch = address.kind == Address::Kind::Branch;
        if (!isBranch) {
            listing.model = std::move(*model++);
            listing.status = listing.model.facts.status;
        }
        try {
            if (withChildren && !ua::isBad(listing.status)) {
                listing.children = childrenOf(server, address.id);
                listing.childFacts = factsOfFewItems(server, listing.children);
                removeHints(listing.children, listing.childFacts);
                if (!server.marksItemsWithChildren()) {
                    markItemsAmongBranches(server, listing.children);
                }
            }
        } catch (const classic::Error& error) {
            if (classic::endsJob(error.result())) {
                throw;
            }
            // Most servers refuse to browse an item, and some to browse at all.
            if (isBranch && listing.children.empty() &&
                error.result() != classic::Result::NotImplemented) {
                listing.status = mapping::toReadStatus(error.result());
            }
        }
    }
    return listings;
}

void Nodes::list(Lane lane, std::vector<Question> questions,
                 ua::Reply<std::vector<Listing>> reply) {
    link_.callInParts<Listing>(
        lane, std::move(questions), fetchListings,
        [](ua::Status status) { return Listing{status}; }, std::move(reply));
}

void Nodes::browse(const std::vector<ua::NodeId>& nodes,
                   ua::Reply<std::vector<ua::References>> reply) {
    ua::Gather<ua::References> results(nodes.size(), std::move(reply));
    ua::Selection<Question> asked;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (const auto address = ids_.parse(nodes[i])) {
            const Known* const known = cache_.find(address->id);
            const bool isLeaf =
                address->kind == Address::Kind::Item && known != nullptr && !known->mayHaveChildren;
            asked.add(i, {*address, address->kind != Address::Kind::Property && !isLeaf});
        } else {
            results[i].status = UA_STATUSCODE_BADNODEIDUNKNOWN;
        }
    }
    list(Lane::Browse, asked.entries,
         [this, questions = asked.entries,
          answer = results.part(std::move(asked.positions))](const std::vector<Listing>& listings) {
             std::vector<ua::References> found;
             for (std::size_t i = 0; i < listings.size(); ++i) {
                 found.push_back(referencesFrom(questions[i].address, listings[i]));
             }
             answer(std::move(found));
         });
    results.finish();
}

ua::References Nodes::referencesFrom(const Address& address, const Listing& listing) {
    if (ua::isBad(listing.status)) {
        return {listing.status};
    }
    if (address.kind == Address::Kind::Property) {
        return listing.model.find(address.property) == nullptr
                   ? ua::References{UA_STATUSCODE_BADNODEIDUNKNOWN}
                   : ua::References{.references = {{UA_NS0ID_HASPROPERTY, false,
                                                    ids_.of({Address::Kind::Item, address.id})}}};
    }
    const bool isItem = address.kind == Address::Kind::Item;
    std::vector<ua::Reference> references;
    references.reserve(listing.children.size() + listing.model.properties.size() + 1);
    if (address.id.empty()) {
        references.push_back({UA_NS0ID_ORGANIZES, false, ua::NodeId(UA_NS0ID_OBJECTSFOLDER)});
    } else if (const Known* const known = cache_.find(address.id);
               known != nullptr && known->parent) {
        references.push_back({referenceTypeTo(isItem), false, *known->parent});
    }
    if (isItem) {
        remember(address.id, listing.model.facts);
    }
    for (const PropertyNode& property : listing.model.properties) {
        references.push_back({UA_NS0ID_HASPROPERTY, true,
                              ids_.of({Address::Kind::Property, address.id, property.key}),
                              summaryOf(property)});
    }
    const ua::NodeId self = ids_.of(address);
    for (const da::Element& child : listing.children) {
        if (const auto facts = listing.childFacts.find(child.id);
            facts != listing.childFacts.end()) {
            remember(child.id, facts->second);
        }
        Known& known = cache_.get(child.id);
        known.name = child.name;
        known.parent = self;
        known.isBranch = known.isBranch || !child.isItem;
        known.mayHaveChildren = child.hasChildren;
        const std::uint32_t type = !child.isItem ? UA_NS0ID_FOLDERTYPE
                                   : known.facts ? known.facts->typeDefinition
                                                 : UA_NS0ID_DATAITEMTYPE;
        references.push_back(
            {referenceTypeTo(child.isItem), true,
             ids_.of({child.isItem ? Address::Kind::Item : Address::Kind::Branch, child.id}),
             summaryOf(child.id, type)});
    }
    return {.references = std::move(references)};
}

}  // namespace opcbridge::da_wrapper
