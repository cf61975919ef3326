#include "bridges/ae_wrapper/areas/source_table.hpp"

#include "mapping/ae_wrapper/node_names.hpp"

namespace opcbridge::ae_wrapper {
namespace {

/// Past this, events still come with their SourceNode, but that node cannot be browsed.
constexpr std::size_t mostSources = 1'000'000;

/// The strings of an AREAS attribute, or nothing if it has no value. No strings mean the root.
std::optional<std::span<const classic::Value>> itemsOf(const classic::Value* attribute) {
    if (const auto* const list = std::get_if<classic::Array>(attribute)) {
        return std::span(list->items());
    }
    if (std::get_if<std::string>(attribute) != nullptr) {
        return std::span(attribute, 1);
    }
    return std::nullopt;
}

std::string_view textOf(const classic::Value& item) {
    const auto* const text = std::get_if<std::string>(&item);
    return text != nullptr ? std::string_view(*text) : std::string_view();
}

bool areEqual(std::span<const classic::Value> items, const SourceTable::AreaNames& names) {
    return names &&
           std::equal(items.begin(), items.end(), names->begin(), names->end(),
                      [](const auto& item, const auto& name) { return textOf(item) == name; });
}

std::vector<std::string> textsOf(std::span<const classic::Value> items) {
    std::vector<std::string> texts;
    for (const auto& item : items) {
        texts.emplace_back(textOf(item));
    }
    return texts;
}

}  // namespace

SourceTable::AreaNames SourceTable::share(const std::vector<std::string>& names) {
    constexpr std::size_t mostShared = 200'000;
    if (shared_.size() >= mostShared) {
        shared_.clear();
    }
    std::string key;
    for (const auto& name : names) {
        key.append(name).push_back('\0');
    }
    AreaNames& shared = shared_[key];
    return shared ? shared : shared = std::make_shared<std::vector<std::string>>(names);
}

SourceTable::Entry& SourceTable::entryOf(const std::string& source) {
    if (const auto found = sources_.find(source); found != sources_.end()) {
        return *found;
    }
    return sources_.size() < mostSources && !source.empty()
               ? *sources_.try_emplace(source).first
               : beyondLimit_.emplace(source, Source{});
}

void SourceTable::update(const std::vector<BrowsedElement>& elements, bool isAll) {
    base::TextMap<std::vector<std::string>> parents;
    for (const BrowsedElement& element : elements) {
        if (element.kind == ae::ElementKind::Source) {
            addOnce(parents[element.qualifiedName], element.parent);
            sources_[element.qualifiedName].name = element.name;
        }
    }
    for (auto& [name, source] : sources_) {
        source.hasAllConditions = false;
        if (const auto found = parents.find(name); found != parents.end()) {
            source.listedIn = share(found->second);
        } else if (isAll) {
            source.listedIn.reset();
        }
    }
    shown_.clear();
    byLooseName_.reset();
    std::erase_if(sources_, [](const Entry& entry) {
        return !entry.second.listedIn && !entry.second.areas && !entry.second.filteredAt;
    });
    for (auto& entry : sources_) {
        entry.second.shownIn.reset();
    }
    // In the server's order.
    for (const BrowsedElement& element : elements) {
        if (element.kind == ae::ElementKind::Source) {
            show(*sources_.find(element.qualifiedName), {element.parent});
        }
    }
    placeAll();
}

void SourceTable::placeAll() {
    need_ = Need::Nothing;
    for (Entry& entry : sources_) {
        if (entry.second.areas) {
            need_ = std::max(need_, place(entry));
        } else if (entry.second.listedIn && !entry.second.shownIn) {
            show(entry, *entry.second.listedIn);
        }
    }
}

SourceTable::Source& SourceTable::note(const std::string& source, const classic::Value* attribute) {
    Entry& entry = entryOf(source);
    Source& known = entry.second;
    const auto items = itemsOf(attribute);
    const bool isRenamed = items && !areEqual(*items, known.namedIn);
    if (isRenamed) {
        known.namedIn = share(textsOf(*items));
    }
    if (isRenamed || !known.areas) {
        const Need need = place(entry);
        hasNews_ |= !known.isSettled;
        // An area that is named but unknown is most likely new, so the browse gets its chance.
        if (need != Need::Nothing && !known.namedIn) {
            need_ = std::max(need_, need);
            ++unsureCount_;
        }
    }
    return known;
}

stream::AreasPtr SourceTable::areasOf(const std::string& source, const classic::Value* attribute) {
    const Source& known = entryOf(source).second;
    const auto items = itemsOf(attribute);
    if (known.areas && (!items || areEqual(*items, known.namedIn))) {
        return known.areas;
    }
    const Placement placement =
        placementOf(source, known, items ? share(textsOf(*items)) : nullptr);
    return tree_.areasOf(placement.areas, placement.further);
}

// Only for what nothing else places, since servers let much through that lies outside a filter.
bool SourceTable::noteFiltered(const std::string& source, const ua::NodeId& notifier) {
    Source& known = entryOf(source).second;
    if (notifier.text() == mapping::ae_wrapper::sourceName(source)) {
        return false;
    }
    if (known.listedIn || (known.isSettled && known.areas)) {
        const auto areas = known.areas ? known.areas : tree_.areasOf(*known.listedIn);
        const bool isLeak = !areas->names.empty() && !reaches(*areas, notifier);
        return isLeak && !std::exchange(doFiltersLeak_, true);
    }
    if (!known.filteredAt) {
        known.filteredAt = std::make_unique<std::vector<ua::NodeId>>();
    }
    return addOnce(*known.filteredAt, notifier) && known.areas && !reaches(*known.areas, notifier);
}

SourceTable::Need SourceTable::place(Entry& entry) {
    Source& source = entry.second;
    usesQualifiedNames_ |= source.listedIn && source.name != entry.first;
    const Placement placement = placementOf(entry.first, source, source.namedIn);
    source.areas = tree_.areasOf(placement.areas, placement.further);
    source.isSettled = placement.isSettled;
    if (!beyondLimit_ || &entry != &*beyondLimit_) {
        show(entry, source.listedIn ? *source.listedIn : placement.areas);
    }
    return placement.need;
}

SourceTable::Placement SourceTable::placementOf(const std::string& name, const Source& source,
                                                const AreaNames& named) {
    Placement placement{.isSettled = source.listedIn || named};
    if (source.listedIn) {
        placement.areas = *source.listedIn;
    }
    if (named) {
        addNamed(name, source, *named, placement);
    }
    if (source.listedIn) {
        return placement;
    }
    if (addNamesake(name, named != nullptr, placement) && !named) {
        placement.isSettled = true;
    }
    if (placement.isSettled) {
        return placement;
    }
    const auto guess = named ? std::nullopt : tree_.enclosing(name);
    const bool isGuessed = guess.has_value();
    if (guess) {
        placement.areas.push_back(*guess);
    }
    if (!named) {
        placement.need = isGuessed ? Need::Confirmation : Need::Placement;
    }
    if (source.filteredAt && !(doFiltersLeak_ && isGuessed)) {
        for (const ua::NodeId& notifier : *source.filteredAt) {
            if (const auto area =
                    mapping::ae_wrapper::after(mapping::ae_wrapper::areaPrefix, notifier.text())) {
                if (!reaches(*tree_.areasOf(placement.areas), notifier)) {
                    placement.areas.emplace_back(*area);
                }
            } else {
                placement.further.push_back(notifier);
            }
        }
    }
    return placement;
}

void SourceTable::addNamed(const std::string& name, const Source& source,
                           const std::vector<std::string>& named, Placement& placement) const {
    for (const auto& area : named) {
        if (tree_.find(area) != nullptr || !tree_.canFilterBy(ae::filter_by::area)) {
            addOnce(placement.areas, area);
        } else if (const auto meant =
                       name.starts_with(area) ? std::nullopt : tree_.findLoosely(area)) {
            if (!source.listedIn) {
                addOnce(placement.areas, *meant);
            }
        } else {
            addOnce(placement.areas, area);
            placement.isSettled = false;
            if (!source.listedIn && !name.starts_with(area) && !tree_.enclosing(area)) {
                placement.need = Need::Placement;
            }
        }
    }
}

// Many servers browse a source by its qualified name, and put its short one in events.
bool SourceTable::addNamesake(const std::string& name, bool hasNamedAreas, Placement& placement) {
    if (usesQualifiedNames_) {
        return false;
    }
    if (!byLooseName_) {
        byLooseName_.emplace();
        for (const Entry& entry : sources_) {
            if (entry.second.listedIn) {
                addOnce((*byLooseName_)[base::toLower(entry.first)], &entry);
                addOnce((*byLooseName_)[base::toLower(entry.second.name)], &entry);
            }
        }
    }
    const auto found = byLooseName_->find(base::toLower(name));
    if (found == byLooseName_->end()) {
        return false;
    }
    std::vector<const Entry*> namesakes = found->second;
    std::erase_if(namesakes, [&](const Entry* entry) {
        const auto& listed = *entry->second.listedIn;
        return hasNamedAreas &&
               std::find_first_of(listed.begin(), listed.end(), placement.areas.begin(),
                                  placement.areas.end()) == listed.end();
    });
    if (namesakes.size() != 1) {
        return false;
    }
    for (const auto& area : *namesakes[0]->second.listedIn) {
        addOnce(placement.areas, area);
    }
    placement.further.emplace_back(tree_.root().ns(),
                                   mapping::ae_wrapper::sourceName(namesakes[0]->first));
    return true;
}

// A source leaves an area only with the next browse.
void SourceTable::show(Entry& entry, const std::vector<std::string>& areas) {
    std::vector<std::string> shown =
        entry.second.shownIn ? *entry.second.shownIn : std::vector<std::string>{};
    const std::size_t before = shown.size();
    for (const auto& area : areas) {
        if (tree_.find(area) != nullptr && addOnce(shown, area)) {
            shown_[area].push_back(&entry.first);
        }
    }
    if (shown.empty()) {
        shown_[shown.emplace_back()].push_back(&entry.first);
    }
    if (shown.size() != before) {
        entry.second.shownIn = share(shown);
    }
}

SourceTable::Source* SourceTable::find(std::string_view source) {
    const auto found = sources_.find(source);
    return found == sources_.end() || !found->second.shownIn ? nullptr : &found->second;
}

const SourceTable::Source* SourceTable::find(std::string_view source) const {
    const auto found = sources_.find(source);
    return found == sources_.end() || !found->second.shownIn ? nullptr : &found->second;
}

std::span<const std::string* const> SourceTable::shownIn(std::string_view area) const {
    const auto found = shown_.find(area);
    return found == shown_.end() ? std::span<const std::string* const>{} : found->second;
}

}  // namespace opcbridge::ae_wrapper
