#pragma once

#include "base/health.hpp"
#include "bridges/alarm_server/tag_source.hpp"
#include "classic/client/endpoint.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::alarm_server {

struct DaOptions {
    std::vector<classic::Endpoint<classic::da::Server>> endpoints;
    std::shared_ptr<base::Health> health;
    base::Millis timeout{10'000};
};

/// A tag is an ItemID.
std::unique_ptr<TagSource> makeDaTags(DaOptions options, Sampling sampling,
                                      const base::Clock& clock = base::systemClock());

}  // namespace opcbridge::alarm_server
