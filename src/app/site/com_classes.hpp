#pragma once

#include "app/config/configuration.hpp"
#include "app/site/part.hpp"
#include "com/server/registration.hpp"

/// The proxies of a configuration as COM classes. On Windows only.
namespace opcbridge::app {

com::ClassEntry classEntryOf(const ComClassConfig& config);
com::Permissions permissionsOf(const ComConfig& config);

/// Opens COM with this configuration's access rules, unless it is open already.
void startCom(const Configuration& configuration);

/// Throws what registerProxies would for a fault in the configuration.
void requireRegistrable(const Configuration& configuration);

/// Registers each proxy, for COM to start `service` or, without one, this program. Under Wine it
/// also registers the marshalling DLL.
void registerProxies(const Configuration& configuration, const std::string& service = {});

Probes comClassProbes(const Configuration& configuration);

}  // namespace opcbridge::app
