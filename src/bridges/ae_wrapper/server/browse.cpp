#include "bridges/ae_wrapper/server/browse.hpp"

#include <set>

#include "base/hash.hpp"
#include "base/log.hpp"

namespace opcbridge::ae_wrapper {
namespace {

// For servers whose areas hold themselves.
constexpr std::size_t deepestArea = 32;
constexpr std::size_t mostElements = 1'000'000;

/// Goes down and up, which is the plainest way, and jumps only where the server refuses that.
class DepthFirstBrowse {
public:
    DepthFirstBrowse(ae::Server& server, BrowseResult& result) : server_(server), result_(result) {}

    void run() {
        const auto refusal = refusalOf([&] { browser_ = server_.createBrowser(); });
        result_.hasBrowser = refusal != classic::Result::NotImplemented;
        note(refusal);
        if (browser_) {
            visit("");
        }
    }

private:
    void note(std::optional<classic::Result> refusal) {
        result_.hasGaps |= refusal && refusal != classic::Result::NotImplemented;
    }

    bool move(classic::BrowseDirection direction, const std::string& name) {
        return tolerateRefusal([&] { browser_->changePosition(direction, name); });
    }

    std::vector<BrowsedElement> list(ae::ElementKind kind, const std::string& area) {
        std::vector<std::string> names;
        note(refusalOf([&] { names = browser_->browse(kind, ""); }));
        std::vector<BrowsedElement> found;
        for (const auto& name : names) {
            if (result_.elements.size() >= mostElements) {
                break;
            }
            BrowsedElement element{kind, area, name};
            const auto refusal =
                refusalOf([&] { element.qualifiedName = browser_->qualifiedName(kind, name); });
            note(refusal);
            if (kind == ae::ElementKind::Source && refusal == classic::Result::NotImplemented) {
                element.qualifiedName = name;
            }
            if (element.qualifiedName.empty() ||
                (kind == ae::ElementKind::Area && !seen_.insert(element.qualifiedName).second)) {
                continue;
            }
            result_.fingerprint += base::stableHash(area + '\0' + element.qualifiedName);
            result_.elements.push_back(element);
            if (kind == ae::ElementKind::Area) {
                found.push_back(std::move(element));
            }
        }
        return found;
    }

    /// Returns false if the browser's position is lost.
    bool visit(const std::string& area) {
        const auto children = path_.size() < deepestArea ? list(ae::ElementKind::Area, area)
                                                         : std::vector<BrowsedElement>{};
        list(ae::ElementKind::Source, area);
        for (const auto& child : children) {
            if (!move(classic::BrowseDirection::Down, child.name) &&
                !move(classic::BrowseDirection::To, child.qualifiedName)) {
                result_.hasGaps = true;
                continue;
            }
            path_.push_back(child.name);
            const bool isInChild = visit(child.qualifiedName);
            path_.pop_back();
            if (!(isInChild && move(classic::BrowseDirection::Up, "")) &&
                !move(classic::BrowseDirection::To, area) && !descendAfresh()) {
                result_.hasGaps = true;
                return false;
            }
        }
        return true;
    }

    bool descendAfresh() {
        bool isThere = tolerateRefusal([&] { browser_ = server_.createBrowser(); });
        for (const auto& name : path_) {
            isThere = isThere && move(classic::BrowseDirection::Down, name);
        }
        return isThere;
    }

    ae::Server& server_;
    BrowseResult& result_;
    std::shared_ptr<ae::AreaBrowser> browser_;
    std::vector<std::string> path_;
    std::set<std::string> seen_;
};

}  // namespace

BrowseResult browseAreas(ae::Server& server) {
    BrowseResult result;
    DepthFirstBrowse(server, result).run();
    if (result.elements.size() >= mostElements) {
        log::warning("an A&E server has over {} areas and sources; the rest cannot be browsed",
                     mostElements);
    }
    return result;
}

}  // namespace opcbridge::ae_wrapper
