#include "app/site/com_classes.hpp"
#include "base/files.hpp"
#include "com/apartment.hpp"
#include "com/client/diagnosis.hpp"
#include "com/server/stubs.hpp"

namespace opcbridge::app {

com::ClassEntry classEntryOf(const ComClassConfig& config) {
    return {config.protocol, config.progId, config.clsid, config.description};
}

com::Permissions permissionsOf(const ComConfig& config) {
    return {config.allow.value_or(com::Permissions{}.accounts), config.remote};
}

void startCom(const Configuration& configuration) {
    if (configuration.comClasses().empty()) {
        com::startCom();
    } else {
        com::startCom(com::accessRules(permissionsOf(configuration.com)));
    }
}

void requireRegistrable(const Configuration& configuration) {
    for (const auto& proxy : configuration.comClasses()) {
        com::requireRegistrable(classEntryOf(proxy), permissionsOf(configuration.com));
    }
}

void registerProxies(const Configuration& configuration, const std::string& service) {
    if (com::isWine()) {
        com::registerStubs();
    }
    const com::Launch launch{"serve " + com::quoteArgument(base::toText(configuration.file)),
                             service, permissionsOf(configuration.com)};
    for (const auto& proxy : configuration.comClasses()) {
        com::registerClass(classEntryOf(proxy), launch);
    }
}

Probes comClassProbes(const Configuration& configuration) {
    Probes probes;
    for (const auto& proxy : configuration.comClasses()) {
        probes.push_back(
            {proxy.progId + ": Classic clients can reach it",
             [entry = classEntryOf(proxy), permissions = permissionsOf(configuration.com)] {
                 com::accessRules(permissions);
                 com::requireMarshalling(entry.protocol);
                 com::requireRegistered(entry);
             }});
        if (!com::marshalsFor32Bits(proxy.protocol)) {
            probes.back().caveat =
                "32-bit clients need the 32-bit OPC Core Components, or `register --stubs` from "
                "the x86 package";
        }
    }
    return probes;
}

}  // namespace opcbridge::app
