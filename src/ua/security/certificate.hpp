#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/time.hpp"

namespace opcbridge::ua {

struct Certificate {
    enum class Hash { Broken, Sha1, Strong };

    std::string der;
    std::string thumbprint;  ///< SHA-1, in lower-case hexadecimal.
    std::string subject;
    std::string issuer;
    std::string commonName;
    std::string applicationUri;
    std::vector<std::string> hosts;  ///< Names and addresses.
    base::Time notBefore;
    base::Time notAfter;
    std::string serialNumber;
    int version = 0;
    Hash hash = Hash::Broken;  ///< That of its signature.

    bool isRsa = false;
    std::size_t keyBits = 0;
    bool hasUsualKey = false;  ///< False for an RSA exponent that makes a signature slow to check.

    // What its extensions allow.
    bool maySign = false;
    bool isForServers = false;
    bool isForClients = false;
    bool isAuthority = false;
    std::optional<std::size_t> mostAuthoritiesBelow;
    std::string unknownCriticalExtension;

    bool operator==(const Certificate& other) const { return der == other.der; }
    [[nodiscard]] bool covers(std::string_view host) const;
};

/// Reads PEM, DER, or a chain of either. Stops at the first that is malformed.
std::vector<Certificate> parseCertificates(std::string_view content);

/// What a peer has sent, which must be DER. Text that we would decode and open62541 would not could
/// show each of us a different certificate.
std::vector<Certificate> parsePresented(std::string_view chain);

/// The 4 or 16 bytes of an IP address, or nothing for a name.
std::string addressBytes(const std::string& host);

}  // namespace opcbridge::ua
