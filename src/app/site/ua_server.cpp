#include "app/site/ua_server.hpp"

#include "base/worker.hpp"
#include "ua/loop/listening.hpp"

namespace opcbridge::app {
namespace {

/// Before it come the standard's, the server's own and that of the system alarms.
constexpr std::uint32_t firstBridgeNamespace = 3;

ua::ServerOptions serverOptionsOf(const ServerConfig& config, StateFolder& state) {
    ua::ServerOptions options;
    options.host = config.listen.host;
    options.port = config.listen.port;
    options.advertisedHost = config.hostNames.empty() ? "" : config.hostNames.front();
    options.policies = config.policies;
    options.allowSignOnly = config.allowSignOnly;
    options.allowSha1Certificates = config.allowSha1Certificates;
    options.anonymous = config.anonymous;
    options.certificateWarning = config.certificateWarning;
    const bool isOpen =
        config.offersNone() && config.policies.size() == 1 && config.anonymous != ua::Role::None;
    if (!isOpen || state.hasUsersFile()) {
        options.identity = state.pki().identity();
        options.trustList = state.pki().trustList();
        options.users = std::make_shared<ua::UserList>(state.usersFile());
    }
    return options;
}

}  // namespace

UaServer::UaServer(ServerConfig config, StateFolder& state,
                   std::shared_ptr<stream::SiteStream> stream)
    : config_(std::move(config)),
      state_(state),
      options_(serverOptionsOf(config_, state)),
      server_(options_, base::systemClock(), std::move(stream)),
      namespaces_(state.database(), "server/namespaces", firstBridgeNamespace, UINT16_MAX) {
    // Many clients store an index rather than a URI, so none moves when bridges come and go.
    for (const auto& uri : namespaces_.keys()) {
        host().nodes().reserve(uri);
    }
}

void UaServer::start() {
    if (config_.offersNone() && !config_.listen.isLoopback()) {
        log::warning(
            "security \"None\" is offered on {}, beyond this machine: anyone on the network can "
            "read and alter that traffic",
            config_.listen.text());
    }
    if (config_.allowSha1Certificates) {
        log::warning(
            "with allow_sha1_certificates, the server accepts certificates that can be forged");
    }
    if (config_.anonymous == ua::Role::None && options_.users->current()->empty()) {
        log::warning("nobody can sign in yet. Run: opcbridge user add CONFIG NAME");
    }
    storeNamespaces();
    server_.start();
    isRunning_ = true;
    log::info("serving {}", server_.url());
}

void UaServer::stop() {
    if (std::exchange(isRunning_, false)) {
        server_.stop();
    }
}

void UaServer::run(const base::Task& task) {
    if (isRunning_) {
        base::runAndWait(*host().executor(), task);
    } else {
        task();
    }
}

void UaServer::storeNamespaces() {
    std::vector<std::string> uris;
    run([&] { uris = host().nodes().namespaces(); });
    try {
        namespaces_.idsOf(std::span(uris).subspan(firstBridgeNamespace));
    } catch (const base::FaultError& failure) {
        log::warning("the indices of new namespaces may change at the next start: {}",
                     failure.what());
    }
}

const OwnProxyAccount* UaServer::ownProxyAccount() {
    if (!ownProxyAccount_ && options_.identity) {
        ownProxyAccount_.emplace(options_, state_);
    }
    return ownProxyAccount_ ? &*ownProxyAccount_ : nullptr;
}

Probes uaServerProbes(const ServerConfig& config, StateFolder& state) {
    if (!config.isInFile) {
        return {};
    }
    return {{"listen on " + config.listen.text(),
             [&config] { ua::checkCanListen(config.listen.host, config.listen.port); }},
            {"the server's certificate and users", [&config, &state] {
                 const auto identity = serverOptionsOf(config, state).identity;
                 if (identity && identity->certificate.notAfter < base::systemClock().now()) {
                     throw base::FaultError(
                         {"our certificate has expired", "Run: opcbridge cert renew CONFIG"});
                 }
             }}};
}

}  // namespace opcbridge::app
