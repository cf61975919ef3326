#pragma once

#include <algorithm>

#include "base/text.hpp"
#include "bridges/ae_wrapper/options.hpp"
#include "bridges/ae_wrapper/server/browse.hpp"
#include "stream/site_stream.hpp"

namespace opcbridge::ae_wrapper {

/// The server's areas, by their qualified names. The root's is empty.
class AreaTree {
public:
    struct Area {
        std::string name;
        std::string parent;
        std::vector<std::string> children;
    };

    AreaTree(const Options& options, ua::NamespaceIndex ns);

    [[nodiscard]] const ua::NodeId& root() const { return root_; }
    [[nodiscard]] ua::NodeId nodeOf(std::string_view area) const;

    /// What the server can filter by decides what is a notifier (Part 9, D.2.1 and D.2.2).
    void setFilters(std::uint32_t filters) { filters_ = filters; }
    [[nodiscard]] bool canFilterBy(std::uint32_t criterion) const {
        return (filters_ & criterion) != 0;
    }

    /// Areas that are not among `elements` stay, unless that is known to be all.
    void update(const std::vector<BrowsedElement>& elements, bool isAll);

    /// Whether a browse has ended.
    [[nodiscard]] bool isKnown() const { return isKnown_; }

    /// Until then, takes each delimiter in a name for the end of an enclosing area's name.
    void guessFromNames();
    [[nodiscard]] bool isGuessing() const { return isGuessing_; }

    [[nodiscard]] const Area* find(std::string_view area) const;

    /// The one area that has this short name, or this qualified name in another case or with
    /// delimiters around it.
    [[nodiscard]] std::optional<std::string> findLoosely(std::string_view name) const;

    /// The innermost area whose name and a delimiter begin `name`.
    [[nodiscard]] std::optional<std::string> enclosing(std::string_view name) const;

    /// Where the events of a source in these areas belong, and at `further` notifiers.
    stream::AreasPtr areasOf(const std::vector<std::string>& areas,
                             const std::vector<ua::NodeId>& further = {});

    /// The filters that select a notifier's events, best first. A server may refuse some.
    [[nodiscard]] std::vector<ae::Filter> filtersFor(const ua::NodeId& notifier) const;

private:
    void learnDelimiter(const BrowsedElement& element);
    void collect(const std::string& area, std::vector<std::string>& all) const;
    [[nodiscard]] std::string looseNameOf(std::string_view name) const;

    const Options& options_;
    ua::NodeId root_;
    std::uint32_t filters_ = ae::filter_by::all;
    std::string delimiter_;
    bool isKnown_ = false;
    bool isGuessing_ = false;
    base::TextMap<Area> areas_;
    base::TextMap<std::optional<std::string>> byLooseName_;  ///< Nothing if several have it.
    base::TextMap<stream::AreasPtr> shared_;
};

[[nodiscard]] bool reaches(const stream::Areas& areas, const ua::NodeId& notifier);

/// One of the two if that holds the other.
stream::AreasPtr unite(const stream::AreasPtr& first, const stream::AreasPtr& second);

template <typename Item>
bool addOnce(std::vector<Item>& items, const Item& item) {
    const bool isNew = std::find(items.begin(), items.end(), item) == items.end();
    if (isNew) {
        items.push_back(item);
    }
    return isNew;
}

}  // namespace opcbridge::ae_wrapper
