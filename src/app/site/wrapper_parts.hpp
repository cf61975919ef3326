#pragma once

#include "app/site/ua_server.hpp"
#include "classic/ae/server.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::app {

std::unique_ptr<Part> makeAeWrapper(const AeWrapperConfig& config, classic::ae::Connector connector,
                                    UaServer& server);
std::unique_ptr<Part> makeDaWrapper(const DaWrapperConfig& config, classic::da::Connector connector,
                                    UaServer& server);

}  // namespace opcbridge::app
