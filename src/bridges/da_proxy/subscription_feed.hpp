#pragma once

#include "bridges/da_proxy/variable_cache.hpp"

namespace opcbridge::da_proxy {

/// A group as a Subscription, with a MonitoredItem for each active item (Part 8, A.4.6). `health`
/// may be null.
std::unique_ptr<da::Feed> openSubscriptionFeed(ua::Client& client,
                                               std::shared_ptr<base::Health> health,
                                               std::uint32_t updateRate, da::FeedObserver observer);

}  // namespace opcbridge::da_proxy
