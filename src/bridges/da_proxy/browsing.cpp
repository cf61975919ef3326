#include "bridges/da_proxy/browsing.hpp"

#include <unordered_set>

#include "base/format.hpp"
#include "base/text.hpp"
#include "mapping/data_value.hpp"
#include "mapping/item_id.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::da_proxy {
namespace {

constexpr std::uint32_t mappedClasses = UA_NODECLASS_OBJECT | UA_NODECLASS_VARIABLE;

ua::NodeId nodeOfBranch(const std::string& branchId) {
    const auto node =
        branchId.empty() ? ua::NodeId(UA_NS0ID_OBJECTSFOLDER) : mapping::parseItemId(branchId);
    if (!node) {
        throw classic::Error(classic::Result::InvalidItemId);
    }
    return *node;
}

/// The targets of Organizes and HasChild, each once.
std::vector<ua::FoundReference> relativesOf(ua::Client& client, const ua::NodeId& node,
                                            bool inverse) {
    std::vector<ua::FoundReference> relatives;
    std::unordered_set<ua::NodeId> seen;
    for (auto& found :
         client.browseAndWait({{node, ua::NodeId(UA_NS0ID_ORGANIZES), mappedClasses, inverse},
                               {node, ua::NodeId(UA_NS0ID_HASCHILD), mappedClasses, inverse}})) {
        if (ua::isBad(found.status)) {
            throw classic::Error(mapping::toReadResult(found.status),
                                 {base::format("browsing {} gave {}", ua::printableId(node),
                                               ua::statusName(found.status)),
                                  {}});
        }
        for (auto& reference : found.references) {
            if (seen.insert(reference.target).second) {
                relatives.push_back(std::move(reference));
            }
        }
    }
    return relatives;
}

/// A 2.05a client would otherwise see every item as a branch too.
void findChildrenOfItems(ua::Client& client, const std::vector<ua::FoundReference>& references,
                         std::vector<da::Element>& elements) {
    std::vector<ua::NodeBrowse> browses;
    std::vector<da::Element*> items;
    for (std::size_t i = 0; i < elements.size(); ++i) {
        if (elements[i].isItem && references[i].type.standard() != UA_NS0ID_HASPROPERTY) {
            browses.push_back(
                {references[i].target, ua::NodeId(UA_NS0ID_HIERARCHICALREFERENCES), mappedClasses});
            items.push_back(&elements[i]);
        }
    }
    const auto found = client.browseAndWait(std::move(browses));
    for (std::size_t n = 0; n < found.size(); ++n) {
        items[n]->hasChildren = !found[n].references.empty() || isUnanswered(found[n].status);
    }
}

void makeNamesUnique(std::vector<da::Element>& elements) {
    base::TextMap<std::size_t> uses;
    for (const auto& element : elements) {
        ++uses[element.name];
    }
    for (auto& element : elements) {
        if (uses[element.name] > 1) {
            do {
                element.name = base::format("{} ({})", element.name, element.id);
            } while (uses.contains(element.name));
        }
    }
}

}  // namespace

std::vector<da::Element> browseBranch(ua::Client& client, const std::string& branchId) {
    const auto references = relativesOf(client, nodeOfBranch(branchId), false);
    std::vector<da::Element> elements;
    elements.reserve(references.size());
    for (const auto& reference : references) {
        const bool isItem = reference.nodeClass == UA_NODECLASS_VARIABLE;
        const std::string id = mapping::toItemId(reference.target);
        std::string name = ua::readableText(reference.displayName.text);
        name = name.empty() ? ua::readableText(reference.browseName.name) : name;
        elements.push_back({name.empty() ? id : name, id, isItem, !isItem});
    }
    findChildrenOfItems(client, references, elements);
    makeNamesUnique(elements);
    return elements;
}

std::string findParent(ua::Client& client, const std::string& branchId) {
    const auto parents = relativesOf(client, nodeOfBranch(branchId), true);
    const std::uint32_t first =
        parents.empty() ? UA_NS0ID_ROOTFOLDER : parents[0].target.standard();
    return first == UA_NS0ID_OBJECTSFOLDER || first == UA_NS0ID_ROOTFOLDER
               ? ""
               : mapping::toItemId(parents[0].target);
}

}  // namespace opcbridge::da_proxy
