#pragma once

#include <filesystem>

#include "ua/security/certificate.hpp"

namespace opcbridge::ua {

/// An application's certificate with its private key. Ours serves as server and as client.
struct Identity {
    Certificate certificate;
    std::string privateKey;  ///< DER.
    std::string issuers;     ///< DER, the nearest first.

    /// What peers are sent.
    [[nodiscard]] std::string chain() const { return certificate.der + issuers; }
};

struct IdentityRequest {
    std::string applicationUri;
    std::string commonName;
    std::vector<std::string> hosts;
    base::Time notBefore;
    base::Time notAfter;
};

/// "urn:NAME:opcbridge"
std::string defaultApplicationUri();

/// For this machine's names and addresses and `moreHosts`, for ten years.
IdentityRequest requestForThisMachine(const std::vector<std::string>& moreHosts, base::Time now);

/// Self-signed, with RSA 2048 and SHA-256 (Part 6, 6.2.2). Takes about a second.
Identity createIdentity(const IdentityRequest& request);

/// From files in PEM or DER. The certificate's may hold its issuers too. Throws base::FaultError if
/// they are unreadable or do not belong together.
Identity loadIdentity(const std::filesystem::path& certificate,
                      const std::filesystem::path& privateKey);

}  // namespace opcbridge::ua
