#pragma once

#include "app/site/ua_server.hpp"
#include "classic/ae/server.hpp"
#include "classic/client/endpoint.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::app {

std::unique_ptr<Part> makeAeWrapper(
    const AeWrapperConfig& config,
    const std::vector<classic::Endpoint<classic::ae::Server>>& endpoints, UaServer& server);
std::unique_ptr<Part> makeDaWrapper(
    const DaWrapperConfig& config,
    const std::vector<classic::Endpoint<classic::da::Server>>& endpoints, UaServer& server);

}  // namespace opcbridge::app
