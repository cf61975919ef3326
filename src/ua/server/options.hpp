#pragma once

#include <array>

#include "ua/host/caller.hpp"
#include "ua/security/trust_list.hpp"
#include "ua/security/users.hpp"

namespace opcbridge::ua {

/// Weakest first.
enum class ServerPolicy { None, Basic256Sha256, Aes128Sha256RsaOaep, Aes256Sha256RsaPss };

/// Indexed by ServerPolicy. Each ends that policy's URI.
constexpr std::array<std::string_view, 4> serverPolicyNames{
    "None", "Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"};

struct ServerOptions {
    std::string host = "127.0.0.1";  ///< "0.0.0.0" and "::" mean all interfaces.
    std::uint16_t port = 4840;
    std::string advertisedHost;  ///< If empty, `host`.
    std::vector<ServerPolicy> policies{ServerPolicy::None};
    bool allowSignOnly = false;
    bool allowSha1Certificates = false;
    Role anonymous = Role::None;

    /// Without these three there is only ServerPolicy::None, and only for anonymous users.
    std::optional<Identity> identity;
    std::shared_ptr<TrustList> trustList;
    std::shared_ptr<UserList> users;

    std::chrono::days certificateWarning{30};

    /// Of each subscription's messages. A test starts near the end, where they wrap.
    std::uint32_t firstSequenceNumber = 1;
};

}  // namespace opcbridge::ua
