#include "app/config/server.hpp"

#include "app/config/table.hpp"

namespace opcbridge::app {
namespace {

std::vector<ua::ServerPolicy> readPolicies(Table& table, const std::vector<std::string>& names) {
    std::set<ua::ServerPolicy> policies;
    for (const auto& name : names) {
        if (const auto index = table.choiceAmong("security", name, ua::serverPolicyNames)) {
            policies.insert(static_cast<ua::ServerPolicy>(*index));
        }
    }
    if (names.empty()) {
        table.fault("security", "must name a policy. Leave the key out to get the secure ones.");
    }
    return {policies.begin(), policies.end()};
}

}  // namespace

ServerConfig readServer(Table& root) {
    ServerConfig config;
    Table* const table = root.table("server");
    if (table == nullptr) {
        return config;
    }
    config.isInFile = true;
    config.listen = table->listenAddress("listen").value_or(config.listen);
    config.hostNames = table->texts("host_names").value_or(config.hostNames);
    if (const auto names = table->texts("security")) {
        config.policies = readPolicies(*table, *names);
    }
    constexpr std::array<std::string_view, 3> roles{"none", "viewer", "operator"};
    config.anonymous = static_cast<ua::Role>(table->choice("anonymous", roles).value_or(0));
    config.allowSignOnly = table->flag("allow_sign_only").value_or(config.allowSignOnly);
    config.allowSha1Certificates = table->flag("allow_sha1_certificates").value_or(false);
    if (const auto days = table->integer("certificate_warning_days", 1, 36'500)) {
        config.certificateWarning = std::chrono::days{*days};
    }
    return config;
}

std::vector<std::string> ServerConfig::advertisedHosts() const {
    auto hosts = hostNames;
    if (listen.host != "0.0.0.0" && listen.host != "::") {
        hosts.push_back(listen.host);
    }
    return hosts;
}

}  // namespace opcbridge::app
