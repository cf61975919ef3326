#include "app/config/proxies.hpp"

#include <algorithm>

#include "app/config/table.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "ua/client/typed_node_id.hpp"

namespace opcbridge::app {
namespace {

ComClassConfig readComClass(Table& table, classic::Protocol protocol) {
    ComClassConfig config{protocol, table.uniqueText("prog_id", "prog_id")};
    if (!config.progId.empty() && !classic::isProgId(config.progId)) {
        table.fault("prog_id",
                    "must start with a letter and have at most 39 letters, digits, dots and "
                    "underscores, like Plant.AE");
    }
    config.clsid = classic::deriveClsid(config.progId);
    if (table.raw("clsid") != nullptr) {
        config.clsid = table.uniqueText("clsid", "clsid");
        if (!classic::isClsid(config.clsid)) {
            table.fault("clsid", "must have the form {00000000-0000-0000-0000-000000000000}");
        }
        // As COM writes it.
        for (char& digit : config.clsid) {
            digit = digit >= 'a' && digit <= 'f' ? static_cast<char>(digit - 'a' + 'A') : digit;
        }
    }
    config.description =
        table.text("description").value_or(base::format("{} (opcbridge proxy)", config.progId));
    return config;
}

std::vector<std::string> readNotifiers(Table& table) {
    auto ids = table.texts("notifiers").value_or(std::vector<std::string>());
    for (const auto& id : ids) {
        if (!ua::TypedNodeId::parse(id)) {
            table.fault("notifiers",
                        base::format("'{}' is no NodeId such as \"nsu=urn:plant;s=Alarms\"", id));
        }
    }
    return ids;
}

std::optional<ComClassConfig> findDaProxy(Table& table, const std::vector<DaProxyConfig>& proxies) {
    const auto progId = table.text("da_proxy");
    if (!progId) {
        return std::nullopt;
    }
    for (const auto& proxy : proxies) {
        if (base::equalsIgnoringCase(proxy.comClass.progId, *progId)) {
            return proxy.comClass;
        }
    }
    table.fault("da_proxy", base::format("no [[da_proxy]] has the prog_id '{}'", *progId));
    return std::nullopt;
}

ae_proxy::ConditionSettings readConditionSettings(Table& table) {
    ae_proxy::ConditionSettings settings;
    settings.ackBranches = table.flag("ack_branches").value_or(settings.ackBranches);
    settings.waitForBranches = table.flag("wait_for_branches").value_or(settings.ackBranches);
    settings.unackableAsAcked =
        table.flag("unackable_as_acked").value_or(settings.unackableAsAcked);
    if (settings.waitForBranches && !settings.ackBranches) {
        table.fault("wait_for_branches",
                    "needs ack_branches, or no Classic client could end the wait");
    }
    return settings;
}

}  // namespace

std::vector<AeProxyConfig> readAeProxies(Table& root) {
    std::vector<AeProxyConfig> proxies;
    for (Table* const table : root.tables("ae_proxy")) {
        auto& proxy = proxies.emplace_back();
        proxy.comClass = readComClass(*table, classic::Protocol::AlarmsAndEvents);
        proxy.connection = readUaConnection(*table);
        proxy.readOnly = table->flag("read_only").value_or(proxy.readOnly);
        proxy.conditions = readConditionSettings(*table);
        proxy.auditInterval =
            table->duration("audit", {}, std::chrono::days{1}).value_or(proxy.auditInterval);
        proxy.notifiers = readNotifiers(*table);
    }
    return proxies;
}

std::vector<DaProxyConfig> readDaProxies(Table& root) {
    std::vector<DaProxyConfig> proxies;
    for (Table* const table : root.tables("da_proxy")) {
        auto& [comClass, connection, settings] = proxies.emplace_back();
        comClass = readComClass(*table, classic::Protocol::DataAccess);
        connection = readUaConnection(*table);
        settings.readOnly = table->flag("read_only").value_or(settings.readOnly);
        settings.logsWrites = table->flag("log_writes").value_or(settings.logsWrites);
    }
    return proxies;
}

void pairProxies(Table& root, std::vector<AeProxyConfig>& aeProxies,
                 const std::vector<DaProxyConfig>& daProxies) {
    // Or a table with single brackets would be reported twice.
    if (aeProxies.empty()) {
        return;
    }
    auto proxy = aeProxies.begin();
    for (Table* const table : root.tables("ae_proxy")) {
        (proxy++)->daProxy = findDaProxy(*table, daProxies);
    }
}

ComConfig readCom(Table& root) {
    Table* const table = root.table("com");
    return table == nullptr
               ? ComConfig{}
               : ComConfig{table->texts("allow"), table->flag("remote").value_or(false)};
}

}  // namespace opcbridge::app
