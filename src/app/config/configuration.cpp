#include "app/config/configuration.hpp"

#include "app/config/table.hpp"
#include "app/system/usage_error.hpp"
#include "base/files.hpp"
#include "base/unicode.hpp"
#include "ua/security/machine.hpp"

namespace opcbridge::app {
namespace {

LogConfig readLog(Table& root) {
    LogConfig config;
    if (Table* const table = root.table("log")) {
        constexpr std::array<std::string_view, 4> levels{"debug", "info", "warning", "error"};
        if (const auto index = table->choice("level", levels)) {
            config.level = static_cast<log::Level>(*index);
        }
        config.file = table->path("file");
        config.maxKilobytes = table->count("max_size_kb", 1, 1 << 20).value_or(config.maxKilobytes);
        config.olderFiles = table->count("older_files", 1, 1'000).value_or(config.olderFiles);
    }
    return config;
}

std::optional<StatusConfig> readStatus(Table& root) {
    Table* const table = root.table("status");
    if (table == nullptr) {
        return std::nullopt;
    }
    StatusConfig config;
    config.listen = table->listenAddress("listen").value_or(config.listen);
    config.hosts = table->texts("hosts").value_or(config.hosts);
    return config;
}

void refuseComTables(Table& root) {
    for (const auto* const key : {"ae_wrapper", "da_wrapper", "ae_proxy", "da_proxy", "com"}) {
        if (root.raw(key) != nullptr) {
            root.fault(key, "needs COM, and so the Windows build of opcbridge");
        }
    }
}

}  // namespace

Configuration Configuration::load(const std::filesystem::path& file) {
    constexpr std::size_t maxBytes = 64 << 20;
    std::string bytes;
    try {
        bytes = base::readFile(file, maxBytes);
    } catch (const std::runtime_error& failure) {
        throw UsageError(failure.what());
    }
    return parse(file, base::decodeTextFile(bytes));
}

Configuration Configuration::parse(const std::filesystem::path& file, std::string_view text,
                                   bool hasCom) {
    ConfigFile source(file, text);
    Table& root = source.root();
    Configuration config;
    config.file = std::filesystem::absolute(file).lexically_normal();
    config.stateDir =
        root.path("state_dir").value_or((source.folder() / "state").lexically_normal());
    config.log = readLog(root);
    config.server = readServer(root);
    config.alarmServer = readAlarmServer(root, hasCom);
    config.status = readStatus(root);
    if (hasCom) {
        config.aeWrappers = readAeWrappers(root);
        config.daWrappers = readDaWrappers(root);
        config.aeProxies = readAeProxies(root);
        config.daProxies = readDaProxies(root);
        pairProxies(root, config.aeProxies, config.daProxies);
        config.com = readCom(root);
    } else {
        refuseComTables(root);
    }
    source.finish();
    return config;
}

bool Configuration::runsUaServer() const {
    return server.isInFile || !aeWrappers.empty() || !daWrappers.empty() ||
           !alarmServer.upstreams.empty();
}

bool Configuration::isOwnServer(std::string_view url) const {
    const auto endpoint = ua::EndpointUrl::parse(url);
    if (!runsUaServer() || !endpoint || endpoint->port != server.listen.port) {
        return false;
    }
    std::vector<std::string> hosts = server.advertisedHosts();
    if (server.listen.host == "0.0.0.0" || server.listen.host == "::") {
        if (endpoint->isLoopback()) {
            return true;
        }
        const auto aliases = ua::machineAliases();
        hosts.insert(hosts.end(), aliases.begin(), aliases.end());
        hosts.push_back(ua::machineName());
    } else if (server.listen.isLoopback()) {
        hosts.emplace_back("localhost");
    }
    return (server.listen.host == "localhost" && endpoint->isLoopback()) ||
           std::any_of(hosts.begin(), hosts.end(), [&](const std::string& host) {
               return base::equalsIgnoringCase(host, endpoint->host);
           });
}

std::vector<ComClassConfig> Configuration::comClasses() const {
    std::vector<ComClassConfig> classes;
    classes.reserve(aeProxies.size() + daProxies.size());
    for (const auto& proxy : aeProxies) {
        classes.push_back(proxy.comClass);
    }
    for (const auto& proxy : daProxies) {
        classes.push_back(proxy.comClass);
    }
    return classes;
}

}  // namespace opcbridge::app
