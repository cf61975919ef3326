#include "classic/da/browse_position.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "base/format.hpp"
#include "classic/da/browse_pages.hpp"

namespace opcbridge::classic::da {
namespace {

/// References may form a loop, in which a client can go down for ever.
constexpr std::size_t longestWayBack = 1'000;

void keepItemsThatPass(Source& source, std::vector<Element>& items, LeafFilter filter) {
    if (items.empty() || (filter.type == VarType::Empty && filter.rights == 0)) {
        return;
    }
    const auto infos = source.describe(idsOf(items));
    auto all = std::exchange(items, {});
    for (std::size_t i = 0; i < all.size(); ++i) {
        if (!failed(infos[i].result) &&
            (filter.type == VarType::Empty || filter.type == infos[i].type) &&
            (filter.rights == 0 || (filter.rights & infos[i].rights) != 0)) {
            items.push_back(std::move(all[i]));
        }
    }
}

bool isBranchId(Source& source, const std::string& id) {
    try {
        return id.empty() || !source.browse(id).empty() || failed(source.describe({id})[0].result);
    } catch (const Error& error) {
        if (error.result() != Result::UnknownItemId && error.result() != Result::InvalidItemId) {
            throw;
        }
        return false;
    }
}

}  // namespace

void BrowsePosition::change(BrowseDirection direction, const std::string& name) {
    if (direction == BrowseDirection::To) {
        source_->admit("BrowseTo");
    }
    const std::lock_guard lock(mutex_);
    if (source_->isFlat() || (direction == BrowseDirection::Up && position_.empty())) {
        throw Error(Result::Fail);
    }
    if (direction == BrowseDirection::Up) {
        moveTo(wayBack_.empty() ? source_->parentOf(position_) : wayBack_.back());
        wayBack_.resize(wayBack_.empty() ? 0 : wayBack_.size() - 1);
    } else if (direction == BrowseDirection::Down) {
        const Element* const child = findChild(name);
        if (child == nullptr || !isBranch(*child) || wayBack_.size() == longestWayBack) {
            throw Error(Result::InvalidArgument);
        }
        wayBack_.push_back(position_);
        moveTo(child->id);
    } else if (direction == BrowseDirection::To && isBranchId(*source_, name)) {
        wayBack_.clear();
        moveTo(name);
    } else {
        throw Error(Result::InvalidArgument);
    }
}

std::vector<std::string> BrowsePosition::list(BrowseType type, const std::string& pattern,
                                              LeafFilter filter) {
    if (type < BrowseType::Branches || type > BrowseType::Flat) {
        throw Error(Result::InvalidArgument);
    }
    const std::lock_guard lock(mutex_);
    // A flat server ignores the type.
    type = source_->isFlat() ? BrowseType::Flat : type;
    auto elements = type == BrowseType::Flat ? itemsBelow() : source_->browse(position_);
    if (type != BrowseType::Flat) {
        remember(elements);
    }
    keepMatching(elements,
                 type == BrowseType::Branches ? BrowseFilter::Branches : BrowseFilter::Items,
                 pattern);
    if (type != BrowseType::Branches) {
        keepItemsThatPass(*source_, elements, filter);
    }
    std::vector<std::string> names;
    names.reserve(elements.size());
    for (Element& element : elements) {
        names.push_back(std::move(element.name));
    }
    return names;
}

std::string BrowsePosition::idOf(const std::string& name) {
    const std::lock_guard lock(mutex_);
    if (name.empty() || source_->isFlat()) {
        return name.empty() ? position_ : name;
    }
    if (const Element* const child = findChild(name)) {
        return child->id;
    }
    // Clients also pass what a flat listing gave them.
    if (failed(source_->describe({name})[0].result)) {
        throw Error(Result::InvalidArgument);
    }
    return name;
}

void BrowsePosition::remember(const std::vector<Element>& elements) {
    children_.emplace();
    for (const Element& element : elements) {
        children_->emplace(element.name, element);
    }
}

const Element* BrowsePosition::findChild(const std::string& name) {
    if (!children_) {
        remember(source_->browse(position_));
    }
    const auto found = children_->find(name);
    return found == children_->end() ? nullptr : &found->second;
}

void BrowsePosition::moveTo(std::string id) {
    position_ = std::move(id);
    children_.reset();
}

std::vector<Element> BrowsePosition::itemsBelow() {
    std::vector<Element> items;
    std::unordered_set<std::string> seen{position_};
    std::vector<std::string> branches{position_};
    for (std::size_t next = 0; next < branches.size(); ++next) {
        for (Element& element : source_->browse(branches[next])) {
            if (!seen.insert(element.id).second) {
                continue;
            }
            if (element.hasChildren) {
                branches.push_back(element.id);
            }
            if (element.isItem) {
                element.name = element.id;
                items.push_back(std::move(element));
            }
        }
        if (seen.size() > maxFlatElements) {
            throw Error(Result::OutOfMemory,
                        {base::format("a flat listing has over {} elements", maxFlatElements),
                         "Browse branch by branch."});
        }
    }
    return items;
}

}  // namespace opcbridge::classic::da
