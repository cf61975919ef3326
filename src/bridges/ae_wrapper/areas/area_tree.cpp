#include "bridges/ae_wrapper/areas/area_tree.hpp"

#include "classic/wildcard.hpp"
#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {
namespace {

namespace names = mapping::ae_wrapper;

constexpr std::string_view usualDelimiters = "./\\";

}  // namespace

AreaTree::AreaTree(const Options& options, ua::NamespaceIndex ns)
    : options_(options), root_(ns, names::rootName), delimiter_(options.areaDelimiter) {
    areas_[""].name = options.name;
}

ua::NodeId AreaTree::nodeOf(std::string_view area) const {
    return area.empty() ? root_ : ua::NodeId(root_.ns(), names::areaName(area));
}

void AreaTree::update(const std::vector<BrowsedElement>& elements, bool isAll) {
    isKnown_ = true;
    isGuessing_ = false;
    shared_.clear();
    auto earlier = std::exchange(areas_, {{"", Area{options_.name}}});
    std::vector<std::string> order;
    for (const BrowsedElement& element : elements) {
        learnDelimiter(element);
        if (element.kind == ae::ElementKind::Area && canFilterBy(ae::filter_by::area)) {
            areas_[element.qualifiedName] = {element.name, element.parent};
            order.push_back(element.qualifiedName);
        }
    }
    for (const auto& [qualifiedName, area] : earlier) {
        if (!isAll && areas_.try_emplace(qualifiedName, Area{area.name, area.parent}).second) {
            order.push_back(qualifiedName);
        }
    }
    byLooseName_.clear();
    for (const auto& qualifiedName : order) {
        const Area& area = areas_.at(qualifiedName);
        areas_.at(area.parent).children.push_back(qualifiedName);
        for (const auto& name : {qualifiedName, area.name}) {
            auto& known = byLooseName_.try_emplace(looseNameOf(name), qualifiedName).first->second;
            known = known == qualifiedName ? known : std::nullopt;
        }
    }
}

void AreaTree::guessFromNames() {
    isGuessing_ = !isKnown_;
    shared_.clear();
}

void AreaTree::learnDelimiter(const BrowsedElement& element) {
    const std::string_view whole = element.qualifiedName;
    const std::size_t known = element.parent.size() + element.name.size();
    // Between areas only: a source's name may be joined on in another way.
    if (delimiter_.empty() && element.kind == ae::ElementKind::Area && !element.parent.empty() &&
        whole.size() > known && whole.starts_with(element.parent) &&
        whole.ends_with(element.name)) {
        delimiter_ = whole.substr(element.parent.size(), whole.size() - known);
    }
}

const AreaTree::Area* AreaTree::find(std::string_view area) const {
    const auto found = areas_.find(area);
    return found == areas_.end() ? nullptr : &found->second;
}

std::string AreaTree::looseNameOf(std::string_view name) const {
    const std::string around = std::string(usualDelimiters) + delimiter_ + ' ';
    name.remove_prefix(std::min(name.find_first_not_of(around), name.size()));
    return base::toLower(name.substr(0, name.find_last_not_of(around) + 1));
}

std::optional<std::string> AreaTree::findLoosely(std::string_view name) const {
    const std::string loose = looseNameOf(name);
    const auto found = byLooseName_.find(loose);
    return loose.empty() ? loose : found == byLooseName_.end() ? std::nullopt : found->second;
}

std::optional<std::string> AreaTree::enclosing(std::string_view name) const {
    for (;;) {
        const auto cut =
            delimiter_.empty() ? name.find_last_of(usualDelimiters) : name.rfind(delimiter_);
        if (cut == std::string_view::npos || cut == 0) {
            return std::nullopt;
        }
        name = name.substr(0, cut);
        if (isGuessing_ || areas_.contains(name)) {
            return std::string(name);
        }
    }
}

stream::AreasPtr AreaTree::areasOf(const std::vector<std::string>& areas,
                                   const std::vector<ua::NodeId>& further) {
    constexpr std::size_t mostShared = 200'000;
    std::string key;
    for (const auto& area : areas) {
        key.append(area).push_back('\0');
    }
    for (const auto& notifier : further) {
        key.append("\1").append(notifier.text());
    }
    if (const auto found = shared_.find(key); found != shared_.end()) {
        return found->second;
    }
    stream::Areas made{{}, {root_}};
    for (const auto& each : areas) {
        if (!each.empty()) {
            made.names.push_back(each);
        }
        for (std::string area = each; !area.empty() && addOnce(made.notifiers, nodeOf(area));) {
            const Area* const known = find(area);
            area = known != nullptr ? known->parent : enclosing(area).value_or("");
        }
    }
    for (const auto& notifier : further) {
        addOnce(made.notifiers, notifier);
    }
    if (shared_.size() >= mostShared) {
        shared_.clear();
    }
    return shared_[key] = std::make_shared<stream::Areas>(std::move(made));
}

void AreaTree::collect(const std::string& area, std::vector<std::string>& all) const {
    all.push_back(area);
    if (const Area* const known = find(area)) {
        for (const auto& child : known->children) {
            collect(child, all);
        }
    }
}

// D.2.5 wants the area and a pattern for all below it. Some servers compare letter for letter, so
// each name is also given as it is. Others refuse what they cannot find.
std::vector<ae::Filter> AreaTree::filtersFor(const ua::NodeId& notifier) const {
    const auto source = names::after(names::sourcePrefix, notifier.text());
    const auto area = names::after(names::areaPrefix, notifier.text());
    std::vector<std::string> plain;
    if (source && canFilterBy(ae::filter_by::source)) {
        plain.emplace_back(*source);
    } else if (area && canFilterBy(ae::filter_by::area)) {
        collect(std::string(*area), plain);
    } else {
        return {};
    }
    std::vector<std::string> quoted;
    std::vector<std::string> both = plain;
    for (const auto& name : plain) {
        quoted.push_back(classic::quoteWildcards(name));
        if (quoted.back() != name) {
            both.push_back(quoted.back());
        }
    }
    std::vector<std::vector<std::string>> lists{both, quoted, plain, quoted};
    const std::string below = plain[0] + (delimiter_.empty() ? "/" : delimiter_);
    const auto isBelow = [&](const auto& name) { return name.starts_with(below); };
    // Not where it would also match an area that only has such a name.
    if (area && std::count_if(plain.begin(), plain.end(), isBelow) ==
                    std::count_if(areas_.begin(), areas_.end(),
                                  [&](const auto& entry) { return isBelow(entry.first); })) {
        lists[0].push_back(classic::quoteWildcards(below) + "*");
        lists[1].push_back(lists[0].back());
    }
    std::vector<ae::Filter> filters;
    for (const auto& list : lists) {
        addOnce(filters, area ? ae::Filter{.areas = list} : ae::Filter{.sources = list});
    }
    return filters;
}

bool reaches(const stream::Areas& areas, const ua::NodeId& notifier) {
    return std::find(areas.notifiers.begin(), areas.notifiers.end(), notifier) !=
           areas.notifiers.end();
}

stream::AreasPtr unite(const stream::AreasPtr& first, const stream::AreasPtr& second) {
    const auto holds = [](const stream::Areas& outer, const stream::Areas& inner) {
        return std::all_of(inner.notifiers.begin(), inner.notifiers.end(),
                           [&](const auto& notifier) { return reaches(outer, notifier); });
    };
    if (first == second || holds(*second, *first)) {
        return second;
    }
    if (holds(*first, *second)) {
        return first;
    }
    auto united = std::make_shared<stream::Areas>(*first);
    for (const auto& name : second->names) {
        addOnce(united->names, name);
    }
    for (const auto& notifier : second->notifiers) {
        addOnce(united->notifiers, notifier);
    }
    return united;
}

}  // namespace opcbridge::ae_wrapper
