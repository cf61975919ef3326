#include "app/site/own_proxies.hpp"

#include <algorithm>

namespace opcbridge::app {
namespace {

/// In release 1 such a proxy worked as an anonymous user, once our certificate or its authority was
/// trusted. Where that made it a viewer, an upgrade must not let Classic clients acknowledge.
bool wasViewerInRelease1(const ua::ServerOptions& server, StateFolder& state) {
    if (server.anonymous != ua::Role::Viewer) {
        return false;
    }
    const ua::Certificate& own = server.identity->certificate;
    const auto stored = state.pki().folders().read().certificates;
    return std::any_of(stored.begin(), stored.end(), [&](const auto& each) {
        return each.folder == ua::TrustFolder::Trusted &&
               (each.certificate == own ||
                (each.certificate.isAuthority && own.issuer != own.subject));
    });
}

}  // namespace

bool isOwnProxy(const UaConnectionConfig& connection, const Configuration& configuration) {
    return connection.security != ua::SecurityChoice::None && !connection.account.user &&
           !connection.userCertificate && connection.failoverUrl.empty() &&
           configuration.isOwnServer(connection.url);
}

OwnProxyAccount::OwnProxyAccount(const ua::ServerOptions& server, StateFolder& state)
    : serverCertificate_(server.identity->certificate.der) {
    auto request = ua::requestForThisMachine({}, base::systemClock().now());
    request.applicationUri += ":proxy";
    identity_ = ua::createIdentity(request);
    server.trustList->trustInProcess(identity_.certificate);

    const bool isViewer = wasViewerInRelease1(server, state);
    if (isViewer) {
        log::warning(
            "the proxies of our own UA server cannot acknowledge or write, because anonymous is "
            "\"viewer\" and our own certificate is trusted. To let them, give them a user, or take "
            "our certificate out of pki/trusted.");
    }
    password_ = server.users->addInProcess(!isViewer);
}

void OwnProxyAccount::applyTo(ua::ConnectionSettings& settings) const {
    settings.user = ua::inProcessUser;
    settings.password = [password = password_] { return password; };
    settings.identity = [own = identity_] {
        return ua::ClientIdentity{own.certificate.applicationUri,
                                  {own.certificate.der, own.privateKey}};
    };
    settings.verifyServer = [expected = serverCertificate_](const std::string& chain) {
        if (!chain.starts_with(expected)) {
            throw base::FaultError({"another program answers at the address of our own UA server",
                                    "Stop it, or give [server] another port."});
        }
    };
}

Probes ownProxyProbes(const std::string& name, const ServerConfig& server) {
    return {
        {name + ": sign in to this bridge's own UA server", [&server] {
             if (server.policies.back() == ua::ServerPolicy::None) {
                 throw base::FaultError(
                     {"[server] offers no secured endpoint",
                      "Take `security` out of [server], or add security = \"None\" to the proxy."});
             }
         }}};
}

}  // namespace opcbridge::app
