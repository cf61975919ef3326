#pragma once

#include "bridges/ae_proxy/areas/source_filter.hpp"
#include "bridges/ae_proxy/upstream/upstream.hpp"

namespace opcbridge::ae_proxy {

/// One subscription's area and source filters (D.3.9).
class ProxyScope final : public ae::Scope {
public:
    /// Returns once the areas are monitored. It throws for an area that the server does not have or
    /// will not monitor. While the server is away any is accepted, and looked up when it returns.
    static std::shared_ptr<ProxyScope> make(const std::shared_ptr<Upstream>& upstream,
                                            const std::vector<std::string>& areas,
                                            const std::vector<std::string>& sources);

    ProxyScope(std::shared_ptr<Upstream> upstream, std::vector<std::string> areas,
               const std::vector<std::string>& sources)
        : upstream_(std::move(upstream)), entries_(std::move(areas)), sources_(sources) {}
    ~ProxyScope() override;

    /// Looks the areas up again. One that the server no longer shows is kept: a server that is
    /// starting shows none, and its clients must still be told when their alarms clear.
    void update();

    bool covers(const ae::Record& record) override;

    /// Throws while the list may be short.
    std::vector<ae::RecordPtr> retained() override;
    [[nodiscard]] classic::Value attribute(const ae::Record& record,
                                           ae::AttributeId id) const override;

private:
    struct Coverage {
        std::map<ua::NodeId, ua::ItemHandle> held;
        std::set<std::pair<ua::ItemHandle, std::string>> paths;
        bool isLookedUp = false;  ///< Not while the filter was set without a server.

        [[nodiscard]] AreaHandles handles() const;
        [[nodiscard]] auto pathsOf(ua::ItemHandle area) const {
            return std::pair(paths.lower_bound({area, ""}), paths.lower_bound({area + 1, ""}));
        }
        [[nodiscard]] bool hasAnyOf(const AreaHandles& areas) const;
    };

    /// Returns the outcomes of the items that are new.
    std::vector<ua::ItemOutcome> cover(const AreaCache::View& view, bool announce);
    std::vector<ae::RecordPtr> retainedIn(const ConditionIndex& conditions);
    void sendAsEvents(std::vector<ae::RecordPtr> records, ae::Subscribers& subscribers) const;
    void placeByBrowsing(ConditionIndex& conditions, const AreaMap& map, bool all) const;
    [[nodiscard]] std::shared_ptr<const Coverage> coverage() const;

    std::shared_ptr<Upstream> upstream_;
    const std::vector<std::string> entries_;
    const SourceFilter sources_;
    bool hasRefreshFailed_ = false;  ///< On the UA client's thread.
    mutable std::mutex mutex_;
    std::shared_ptr<const Coverage> coverage_ = std::make_shared<Coverage>();
};

}  // namespace opcbridge::ae_proxy
