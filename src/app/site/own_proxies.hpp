#pragma once

#include "app/site/part.hpp"
#include "app/site/state_folder.hpp"

/// A proxy of the site's own UA server needs no user and no trusted certificate.
namespace opcbridge::app {

/// Whether the connection leads to the site's own server alone, with security and without a user.
bool isOwnProxy(const UaConnectionConfig& connection, const Configuration& configuration);

/// How such proxies sign in: with a certificate and a password that are made at each start and
/// exist only in this process's memory. So nothing on the disk lets anyone else in.
class OwnProxyAccount {
public:
    /// Makes the server with these options accept the account. They must have an identity.
    OwnProxyAccount(const ua::ServerOptions& server, StateFolder& state);

    /// The password then goes to no server but one that has our private key.
    void applyTo(ua::ConnectionSettings& settings) const;

private:
    ua::Identity identity_;
    std::string password_;
    std::string serverCertificate_;
};

/// The server does not run during `check`, so this only says whether the proxy could connect.
Probes ownProxyProbes(const std::string& name, const ServerConfig& server);

}  // namespace opcbridge::app
