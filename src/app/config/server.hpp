#pragma once

#include "app/config/listen_address.hpp"
#include "ua/server/options.hpp"

namespace opcbridge::app {

class Table;

/// [server]
struct ServerConfig {
    bool isInFile = false;
    ListenAddress listen{"0.0.0.0", 4840};
    std::vector<std::string> hostNames;

    /// Weakest first.
    std::vector<ua::ServerPolicy> policies{ua::ServerPolicy::Basic256Sha256,
                                           ua::ServerPolicy::Aes128Sha256RsaOaep,
                                           ua::ServerPolicy::Aes256Sha256RsaPss};
    ua::Role anonymous = ua::Role::None;
    bool allowSignOnly = false;
    bool allowSha1Certificates = false;
    std::chrono::days certificateWarning{30};

    [[nodiscard]] bool offersNone() const { return policies.front() == ua::ServerPolicy::None; }

    /// The names and addresses that clients are told to use.
    [[nodiscard]] std::vector<std::string> advertisedHosts() const;

    bool operator==(const ServerConfig&) const = default;
};

ServerConfig readServer(Table& root);

}  // namespace opcbridge::app
