#include "com/client/da/position_browser.hpp"

#include <deque>
#include <unordered_set>

#include "base/log.hpp"

namespace opcbridge::com {
namespace {

constexpr std::size_t deepestBranch = 1'000;
constexpr std::size_t mostPlaces = 200'000;
constexpr std::size_t mostBranchesToSearch = 20'000;

/// Whether it succeeded. Throws only if no other call is worth trying.
bool attempt(const std::function<HRESULT()>& call, std::string_view name) {
    classic::Job::step();
    const HRESULT code = callServer(call);
    if (classic::endsJob(toResult(code))) {
        fail(code, name);
    }
    return SUCCEEDED(code);
}

}  // namespace

std::vector<da::Element> PositionBrowser::browse(const std::string& branchId) {
    OPCNAMESPACETYPE organization = OPC_NS_HIERARCHIAL;
    if (attempt([&] { return browser_->QueryOrganization(&organization); }, "QueryOrganization") &&
        organization == OPC_NS_FLAT) {
        if (!branchId.empty()) {
            throw classic::Error(classic::Result::UnknownItemId);
        }
        return listFlat();
    }
    moveTo(branchId);
    std::vector<da::Element> elements;
    try {
        elements = listBranches(branchId);
    } catch (const classic::Error& error) {
        if (!branchId.empty() || classic::endsJob(error.result())) {
            throw;
        }
        elements = listFlat();
        if (!std::exchange(hasListedFlat_, true)) {
            log::warning("{} is browsed as a flat list, as {}", remote_.url().text(), error.what());
        }
        return elements;
    }
    std::unordered_map<std::string, std::size_t> branches;
    for (std::size_t i = 0; i < elements.size(); ++i) {
        branches[elements[i].name] = i;
    }
    const auto leaves = list(OPC_LEAF);
    const auto ids = elements.empty() ? idsFromFlatListing(leaves) : std::vector<std::string>{};
    for (std::size_t i = 0; i < leaves.size(); ++i) {
        if (const auto both = branches.find(leaves[i]); both != branches.end()) {
            elements[both->second].isItem = true;
        } else {
            elements.push_back({leaves[i], ids.empty() ? idOf(leaves[i]) : ids[i], true});
        }
    }
    return elements;
}

bool PositionBrowser::move(OPCBROWSEDIRECTION direction, const std::string& name) {
    const auto before = std::exchange(depth_, std::nullopt);
    const bool hasMoved =
        attempt([&] { return browser_->ChangeBrowsePosition(direction, toWide(name).c_str()); },
                "ChangeBrowsePosition");
    if (before && direction != OPC_BROWSE_TO) {
        depth_ = !hasMoved ? *before : direction == OPC_BROWSE_DOWN ? *before + 1 : *before - 1;
    }
    return hasMoved;
}

// Some servers do not take the empty id for the root, and some never refuse to go up.
void PositionBrowser::moveToRoot() {
    if (canBrowseTo_ == false || !move(OPC_BROWSE_TO, {})) {
        for (auto levels = depth_.value_or(deepestBranch); levels > 0 && move(OPC_BROWSE_UP, {});) {
            --levels;
        }
    }
    depth_ = 0;
}

void PositionBrowser::moveTo(const std::string& branchId) {
    if (branchId.empty()) {
        return moveToRoot();
    }
    if (canBrowseTo() && move(OPC_BROWSE_TO, branchId)) {
        return;
    }
    if (!canBrowseTo() && !places_.contains(branchId)) {
        search(branchId);
    }
    if (!walkTo(branchId)) {
        throw classic::Error(classic::Result::UnknownItemId);
    }
}

// A refusal looks like an unknown id, and some servers say S_OK and stay where they are. So it is
// tried once on a branch that is known to exist.
bool PositionBrowser::canBrowseTo() {
    if (!canBrowseTo_) {
        moveToRoot();
        const auto names = list(OPC_BRANCH);
        const std::string id = names.empty() ? "" : idOfBranch(names[0]);
        if (id.empty()) {
            return true;
        }
        canBrowseTo_ = move(OPC_BROWSE_TO, id) && list(OPC_BRANCH) != names;
        if (!*canBrowseTo_) {
            log::warning("{} refuses OPC_BROWSE_TO, so its branches are reached level by level",
                         remote_.url().text());
        }
    }
    return *canBrowseTo_;
}

bool PositionBrowser::walkTo(const std::string& branchId) {
    std::vector<std::string> names;
    for (std::string id = branchId; !id.empty();) {
        const auto place = places_.find(id);
        if (place == places_.end() || names.size() == deepestBranch) {
            return false;
        }
        names.push_back(place->second.name);
        id = place->second.parentId;
    }
    moveToRoot();
    return std::all_of(names.rbegin(), names.rend(),
                       [this](const std::string& name) { return move(OPC_BROWSE_DOWN, name); });
}

// For a branch whose parent has not been browsed. Most ids begin with their parent's; if this one
// does not, the whole tree is listed, once.
void PositionBrowser::search(const std::string& branchId) {
    std::deque<std::string> open{""};
    std::unordered_set<std::string> seen{""};
    bool searchesAll = false;
    for (; !open.empty() && !places_.contains(branchId); open.pop_front()) {
        const auto branches =
            walkTo(open.front()) ? listBranches(open.front()) : std::vector<da::Element>{};
        const auto leadsThere = [&](const da::Element& branch) {
            return !branch.id.empty() && branchId.starts_with(branch.id);
        };
        if (open.front().empty()) {
            searchesAll =
                !hasSearchedAll_ && std::none_of(branches.begin(), branches.end(), leadsThere);
        }
        for (const da::Element& branch : branches) {
            if ((searchesAll || leadsThere(branch)) && seen.size() < mostBranchesToSearch &&
                seen.insert(branch.id).second) {
                open.push_back(branch.id);
            }
        }
    }
    hasSearchedAll_ = hasSearchedAll_ || (searchesAll && !places_.contains(branchId));
}

std::vector<da::Element> PositionBrowser::listFlat() {
    std::vector<da::Element> elements;
    for (const auto& name : list(OPC_FLAT)) {
        elements.push_back({name, name, true});
    }
    return elements;
}

std::vector<da::Element> PositionBrowser::listBranches(const std::string& parentId) {
    if (places_.size() > mostPlaces) {
        places_.clear();
        hasSearchedAll_ = false;
    }
    std::vector<da::Element> elements;
    for (const auto& name : list(OPC_BRANCH)) {
        elements.push_back({name, idOfBranch(name), false, true});
        // The first way found stays, so that a loop in the tree makes none here.
        const auto place = places_.try_emplace(elements.back().id, Place{parentId, name}).first;
        if (place->second.parentId == parentId) {
            place->second.name = name;
        }
    }
    return elements;
}

std::vector<std::string> PositionBrowser::list(OPCBROWSETYPE kind) {
    classic::Job::step();
    ComPtr<IEnumString> names;
    check(callServer([&] {
              return browser_->BrowseOPCItemIDs(kind, L"", VT_EMPTY, 0, names.GetAddressOf());
          }),
          "BrowseOPCItemIDs");
    return remote_.readAll(names.Get());
}

// Empty if the server has none, as for a hint.
std::string PositionBrowser::idOf(const std::string& name) {
    ReceivedString id;
    return attempt([&] { return browser_->GetItemID(toWide(name).data(), id.out()); }, "GetItemID")
               ? id.text()
               : "";
}

// Some servers name a branch only from within it.
std::string PositionBrowser::idOfBranch(const std::string& name) {
    std::string id = idOf(name);
    if (id.empty() && move(OPC_BROWSE_DOWN, name)) {
        id = idOf({});
        move(OPC_BROWSE_UP, {});
    }
    return id;
}

// Saves a call for each leaf of a large branch without sub-branches: there a flat listing holds the
// leaves' ids. It counts only if each ends in its leaf's name after one common prefix, and
// GetItemID agrees at the start, the middle and the end. Otherwise the result is empty.
std::vector<std::string> PositionBrowser::idsFromFlatListing(
    const std::vector<std::string>& leaves) {
    constexpr std::size_t worthTrying = 50;
    ComPtr<IEnumString> names;
    const auto ask = [&] {
        return browser_->BrowseOPCItemIDs(OPC_FLAT, L"", VT_EMPTY, 0, names.GetAddressOf());
    };
    if (leaves.size() < worthTrying || !attempt(ask, "BrowseOPCItemIDs")) {
        return {};
    }
    auto ids = remote_.readAll(names.Get());
    bool fits = ids.size() == leaves.size();
    for (std::size_t i = 0; fits && i < ids.size(); ++i) {
        fits = ids[i].ends_with(leaves[i]) &&
               ids[i].size() - leaves[i].size() == ids[0].size() - leaves[0].size();
    }
    for (const std::size_t i : {std::size_t{0}, leaves.size() / 2, leaves.size() - 1}) {
        fits = fits && idOf(leaves[i]) == ids[i];
    }
    return fits ? ids : std::vector<std::string>{};
}

}  // namespace opcbridge::com
