#pragma once

#include "bridges/ae_wrapper/areas/area_tree.hpp"

namespace opcbridge::ae_wrapper {

/// The server's sources, and the areas of each. They come from the browse and from the AREAS
/// attribute. For a source that has neither, they come from its name and from the server's filters.
class SourceTable {
public:
    using AreaNames = std::shared_ptr<const std::vector<std::string>>;

    struct Source {
        std::string name;    ///< The short one, if a browse has listed it.
        AreaNames listedIn;  ///< By the browse.
        AreaNames namedIn;   ///< By its latest AREAS attribute.
        AreaNames shownIn;   ///< In our address space.
        std::unique_ptr<std::vector<ua::NodeId>> filteredAt;
        stream::AreasPtr areas;  ///< Null until it has had an event.
        std::vector<const ua::NodeId*> conditionTypes;
        bool isSettled = false;  ///< No browse or filter is likely to add an area.
        bool hasAllConditions = false;
    };

    /// What the sources so far need of the server's filters.
    enum class Need { Nothing, Confirmation, Placement };

    explicit SourceTable(AreaTree& tree) : tree_(tree) {}

    /// After the tree has been updated with the same.
    void update(const std::vector<BrowsedElement>& elements, bool isAll);

    /// After anything else that changes the areas of many sources.
    void placeAll();

    /// For a new event. `attribute` is its AREAS, or null.
    Source& note(const std::string& source, const classic::Value* attribute);

    /// Where an earlier event belongs by what is known now.
    stream::AreasPtr areasOf(const std::string& source, const classic::Value* attribute);

    /// The filter of `notifier` has let an event of `source` through. Returns whether placeAll()
    /// has something to do.
    bool noteFiltered(const std::string& source, const ua::NodeId& notifier);

    [[nodiscard]] Source* find(std::string_view source);
    [[nodiscard]] const Source* find(std::string_view source) const;

    /// The qualified names of the sources that an area shows.
    [[nodiscard]] std::span<const std::string* const> shownIn(std::string_view area) const;

    [[nodiscard]] Need need() const { return need_; }

    /// How many sources have come whose areas only the server can confirm.
    [[nodiscard]] std::uint64_t unsureCount() const { return unsureCount_; }

    /// Whether an event has named something that a browse might find, since this was last asked.
    bool takeHasNews() { return std::exchange(hasNews_, false); }

private:
    using Entry = std::pair<const std::string, Source>;

    struct Placement {
        std::vector<std::string> areas;
        std::vector<ua::NodeId> further;
        bool isSettled = false;
        Need need = Need::Nothing;
    };

    Placement placementOf(const std::string& name, const Source& source, const AreaNames& named);
    void addNamed(const std::string& name, const Source& source,
                  const std::vector<std::string>& named, Placement& placement) const;
    bool addNamesake(const std::string& name, bool hasNamedAreas, Placement& placement);
    Need place(Entry& entry);
    void show(Entry& entry, const std::vector<std::string>& areas);
    Entry& entryOf(const std::string& source);
    AreaNames share(const std::vector<std::string>& names);

    AreaTree& tree_;
    base::TextMap<Source> sources_;
    std::optional<Entry> beyondLimit_;
    base::TextMap<std::vector<const std::string*>> shown_;
    base::TextMap<AreaNames> shared_;

    /// The listed sources by their short and qualified names in lower case. Made when first needed.
    std::optional<base::TextMap<std::vector<const Entry*>>> byLooseName_;

    Need need_ = Need::Nothing;
    std::uint64_t unsureCount_ = 0;
    bool hasNews_ = false;
    bool doFiltersLeak_ = false;
    bool usesQualifiedNames_ = false;  ///< In its events.
};

}  // namespace opcbridge::ae_wrapper
