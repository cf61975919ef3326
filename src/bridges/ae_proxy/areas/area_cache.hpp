#pragma once

#include <mutex>

#include "bridges/ae_proxy/areas/area_map.hpp"

namespace opcbridge::ae_proxy {

/// Hands out maps of the server's areas, on threads that may block.
///
/// A map serves for ten times as long as it took to make. So a small server's is always fresh, and
/// a large server spends at most a tenth of its time on them.
class AreaCache {
public:
    struct View {
        std::shared_ptr<const AreaMap> map;
        bool isCurrent =
            false;  ///< If not, the server cannot be asked, and the map is old or empty.
    };

    AreaCache(ua::Client& client, Nodes extraRoots, bool withConditions)
        : client_(client), extraRoots_(std::move(extraRoots)), withConditions_(withConditions) {}

    View view() { return viewWithin(10); }

    /// For a second look before a name is refused as unknown.
    View freshView() { return viewWithin(0); }

    /// Without asking the server, or waiting for a browse that is under way.
    [[nodiscard]] std::shared_ptr<const AreaMap> lastMap() const;

private:
    View viewWithin(int timesItsDuration);

    ua::Client& client_;
    Nodes extraRoots_;
    bool withConditions_;

    /// Held while browsing. Recursive, as a scripted client runs its workers while it waits.
    std::recursive_mutex mutex_;
    mutable std::mutex mapMutex_;  ///< Held as well to change map_.
    std::shared_ptr<const AreaMap> map_ = std::make_shared<AreaMap>(AreaMap::NodeMap());
    std::uint64_t epoch_ = 0;
    base::Instant made_;
    base::Instant::duration duration_{};
};

}  // namespace opcbridge::ae_proxy
