#pragma once

#include "app/site/site.hpp"

namespace opcbridge::app {

/// In the order in which they start. The plans refer to `configuration`; the parts do not.
std::vector<PartPlan> partsOf(const Configuration& configuration);

/// What `check` tries for those parts. The probes refer to both arguments.
Probes probesOf(const Configuration& configuration, StateFolder& state);

}  // namespace opcbridge::app
