#pragma once

#include "app/site/ua_server.hpp"

namespace opcbridge::app {

/// `healths` is called on the page's threads. `server` is null if the site has none.
std::unique_ptr<Part> makeStatusPage(const Configuration& configuration,
                                     const std::shared_ptr<stream::SiteStream>& stream,
                                     std::function<Healths()> healths, UaServer* server,
                                     std::shared_ptr<ua::TrustList> trustList);

Probes statusPageProbes(const StatusConfig& config);

}  // namespace opcbridge::app
