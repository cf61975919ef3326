#include "app/site/parts.hpp"

#include "app/site/alarm_server_part.hpp"
#include "app/site/logging.hpp"
#include "app/site/status_part.hpp"
#include "app/site/ua_connection.hpp"

#ifdef _WIN32
#include "app/site/classic_connection.hpp"
#include "app/site/com_classes.hpp"
#include "app/site/proxy_part.hpp"
#include "app/site/wrapper_parts.hpp"
#endif

namespace opcbridge::app {

#ifdef _WIN32
namespace {

const OwnProxyAccount* accountOf(const UaConnectionConfig& connection,
                                 const Configuration& configuration, Site& site) {
    return isOwnProxy(connection, configuration) ? site.uaServer()->ownProxyAccount() : nullptr;
}

Probes proxyProbes(const std::string& name, const UaConnectionConfig& connection,
                   const Configuration& configuration, StateFolder& state) {
    return isOwnProxy(connection, configuration) ? ownProxyProbes(name, configuration.server)
                                                 : uaConnectionProbes(name, connection, state);
}

}  // namespace
#endif

std::vector<PartPlan> partsOf(const Configuration& configuration) {
    std::vector<PartPlan> plans;
    const auto add = [&plans](std::string name, decltype(PartPlan::make) make) {
        plans.push_back({std::move(name), std::move(make)});
    };
#ifdef _WIN32
    for (const auto& wrapper : configuration.aeWrappers) {
        add("ae_wrapper " + wrapper.options.name, [&](Site& site) {
            return makeAeWrapper(wrapper, ClassicConnection(wrapper.connection).aeEndpoints(),
                                 *site.uaServer());
        });
    }
    for (const auto& wrapper : configuration.daWrappers) {
        add("da_wrapper " + wrapper.settings.name, [&](Site& site) {
            return makeDaWrapper(wrapper, ClassicConnection(wrapper.connection).daEndpoints(),
                                 *site.uaServer());
        });
    }
#endif
    if (!configuration.alarmServer.upstreams.empty()) {
        add("alarm_server", [&](Site& site) {
            return makeAlarmServer(configuration.alarmServer, *site.uaServer(), site.state());
        });
    }
#ifdef _WIN32
    for (const auto& proxy : configuration.aeProxies) {
        add("ae_proxy " + proxy.comClass.progId, [&](Site& site) {
            return makeAeProxy(proxy, configuration.com, site.state(),
                               accountOf(proxy.connection, configuration, site), site.stream());
        });
    }
    for (const auto& proxy : configuration.daProxies) {
        add("da_proxy " + proxy.comClass.progId, [&](Site& site) {
            return makeDaProxy(proxy, configuration.com, site.state(),
                               accountOf(proxy.connection, configuration, site));
        });
    }
#endif
    if (configuration.status) {
        add("status", [&](Site& site) {
            return makeStatusPage(
                configuration, site.stream(), [&site] { return site.healths(); }, site.uaServer(),
                site.state().pki().trustList());
        });
    }
    return plans;
}

Probes probesOf(const Configuration& configuration, StateFolder& state) {
    Probes probes;
    const auto add = [&probes](const Probes& more) {
        probes.insert(probes.end(), more.begin(), more.end());
    };
    add(logProbes(configuration.log, state));
    add(uaServerProbes(configuration.server, state));
#ifdef _WIN32
    for (const auto& wrapper : configuration.aeWrappers) {
        add(ClassicConnection(wrapper.connection).probes(wrapper.options.name, configuration));
    }
    for (const auto& wrapper : configuration.daWrappers) {
        add(ClassicConnection(wrapper.connection).probes(wrapper.settings.name, configuration));
    }
#endif
    add(alarmServerProbes(configuration, state));
#ifdef _WIN32
    for (const auto& proxy : configuration.aeProxies) {
        add(proxyProbes(proxy.comClass.progId, proxy.connection, configuration, state));
    }
    for (const auto& proxy : configuration.daProxies) {
        add(proxyProbes(proxy.comClass.progId, proxy.connection, configuration, state));
    }
    add(comClassProbes(configuration));
#endif
    if (configuration.status) {
        add(statusPageProbes(*configuration.status));
    }
    return probes;
}

}  // namespace opcbridge::app
