#pragma once

#include <vector>

#include "app/config/connections.hpp"
#include "bridges/ae_proxy/settings.hpp"
#include "bridges/da_proxy/settings.hpp"

namespace opcbridge::app {

/// How Classic clients find a proxy.
struct ComClassConfig {
    classic::Protocol protocol = classic::Protocol::AlarmsAndEvents;
    std::string progId;
    std::string clsid;
    std::string description;

    bool operator==(const ComClassConfig&) const = default;
};

/// [[ae_proxy]]
struct AeProxyConfig {
    ComClassConfig comClass;
    UaConnectionConfig connection;
    bool readOnly = false;
    ae_proxy::ConditionSettings conditions;
    base::Millis auditInterval = ae_proxy::defaultAuditInterval;
    std::vector<std::string> notifiers;

    /// The [[da_proxy]] in which clients find the items that events refer to.
    std::optional<ComClassConfig> daProxy;

    bool operator==(const AeProxyConfig&) const = default;
};

/// [[da_proxy]]
struct DaProxyConfig {
    ComClassConfig comClass;
    UaConnectionConfig connection;
    da_proxy::Settings settings;

    bool operator==(const DaProxyConfig&) const = default;
};

/// [com]: who may use the proxies.
struct ComConfig {
    std::optional<std::vector<std::string>> allow;
    bool remote = false;

    bool operator==(const ComConfig&) const = default;
};

std::vector<AeProxyConfig> readAeProxies(Table& root);
std::vector<DaProxyConfig> readDaProxies(Table& root);
ComConfig readCom(Table& root);

/// Reads the key da_proxy of each [[ae_proxy]].
void pairProxies(Table& root, std::vector<AeProxyConfig>& aeProxies,
                 const std::vector<DaProxyConfig>& daProxies);

}  // namespace opcbridge::app
