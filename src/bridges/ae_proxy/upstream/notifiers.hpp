#pragma once

#include <map>
#include <unordered_map>

#include "bridges/ae_proxy/types/event_fields.hpp"
#include "bridges/ae_proxy/upstream/browsing.hpp"
#include "ua/client/subscription.hpp"

namespace opcbridge::ae_proxy {

/// The items of the proxy's one subscription: the roots, whose events it takes, and the areas that
/// clients filter by, each with a count of its users (D.3.9.4).
class Notifiers {
public:
    Notifiers(ua::ClientSubscription& subscription, std::string name, Nodes roots);

    /// Monitors the roots with these columns, or as many of them as the server takes.
    void select(const ua::SelectList& columns);

    /// It may take more columns than the last server, so the next select() asks again.
    void onNewServer();
    void onOutcome(const ua::ItemOutcome& outcome);

    /// One handle a node. `since` is for AreaReport, and `reply` gets the outcomes of the new
    /// items.
    std::vector<ua::ItemHandle> acquire(const Nodes& areas, std::uint64_t since,
                                        ua::ResultsReply<ua::ItemOutcome> reply);

    /// From now on, whatever those areas report is news to their users.
    void announce(const std::vector<ua::ItemHandle>& areas);

    /// Returns those that have lost their last user.
    std::vector<ua::ItemHandle> release(const std::vector<ua::ItemHandle>& areas);

    /// Around a refresh, which tells the conditions of the areas that are monitored at its start.
    void beginRefresh();
    void endRefresh();

    /// Whether each has had a refresh, or is refused by the server.
    [[nodiscard]] bool areRefreshed(const std::vector<ua::ItemHandle>& areas) const;

    [[nodiscard]] bool isRoot(ua::ItemHandle handle) const { return handle < roots_.size(); }
    [[nodiscard]] std::size_t monitoredRoots() const;
    [[nodiscard]] std::size_t monitoredAreas() const { return monitoredAreas_; }
    [[nodiscard]] bool isSelecting() const;

    /// The server's last answer for the Server object's item.
    [[nodiscard]] ua::Status serverStatus() const { return roots_.front().status; }
    [[nodiscard]] std::size_t rootCount() const { return roots_.size(); }
    [[nodiscard]] std::size_t size() const { return roots_.size() + areas_.size(); }

    /// Nothing if that area is no longer monitored.
    [[nodiscard]] std::optional<std::uint64_t> sinceOf(ua::ItemHandle area) const;

private:
    struct Root {
        ua::NodeId node;
        bool isMonitored = false;
        ua::Status status = ua::noLink;
        int asking = 0;
        bool hasAskedThisServer = false;
        std::size_t asked = 0;  ///< How many columns, like the next.
        std::size_t accepted = 0;
    };

    struct Area {
        ua::NodeId node;
        std::uint64_t since = 0;
        std::size_t users = 0;
        ua::Status status = ua::noLink;
        bool isInRefresh = false;
        bool isRefreshed = false;
    };

    void ask(ua::ItemHandle root, std::size_t length, bool mayShorten);

    ua::ClientSubscription& subscription_;
    std::string name_;
    std::vector<Root> roots_;
    ua::SelectList columns_;
    ua::SelectList areaColumns_ = areaColumns();
    std::map<ua::ItemHandle, Area> areas_;
    std::unordered_map<ua::NodeId, ua::ItemHandle> areaHandles_;
    std::size_t monitoredAreas_ = 0;
    ua::ItemHandle nextHandle_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ae_proxy
