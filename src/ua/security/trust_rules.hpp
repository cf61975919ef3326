#pragma once

#include <set>
#include <span>

#include "base/fault.hpp"
#include "ua/security/certificate.hpp"
#include "ua/types/status.hpp"

namespace opcbridge::ua {

/// What the peer shows a certificate for, and which checks its operator has waived.
struct TrustOptions {
    enum class Use { Server, Client, User };

    Use use = Use::Server;
    bool allowSha1 = false;
    bool allowShortKey = false;  ///< RSA from 1024 bits.
    bool allowExpired = false;   ///< The peer's own certificate, not an issuer.
};

struct Verdict {
    Status status = UA_STATUSCODE_GOOD;
    base::Fault fault;                 ///< Why it is refused.
    base::Time validUntil{INT64_MAX};  ///< When the first certificate of its chain expires.
};

struct RevocationList {
    std::string der;
    std::set<std::string> serialNumbers;

    bool operator==(const RevocationList&) const = default;
};

/// Whom we trust, and the checks of Part 4, 6.1.3.
///
/// A peer is accepted if its certificate or one above it is trusted, and if none on the way up is
/// blocked, out of date, weak, used beyond its purpose, or on a revocation list of its issuer.
struct TrustRules {
    std::vector<Certificate> trusted;
    std::vector<Certificate> issuers;  ///< Complete a chain without being trusted themselves.
    std::vector<Certificate> blocked;
    std::vector<RevocationList> revocationLists;

    bool operator==(const TrustRules&) const = default;

    /// `presented` is the peer's certificate, followed by any issuers that it sent along. A user's
    /// certificate needs no trust: the caller has found it among the users.
    [[nodiscard]] Verdict verify(std::span<const Certificate> presented, base::Time now,
                                 const TrustOptions& options) const;

    /// Adds their blocked certificates and revocation lists.
    void keepRefusalsOf(const TrustRules& earlier);
};

/// Each list in a file of PEM or DER.
std::vector<RevocationList> parseRevocationLists(std::string_view content);

}  // namespace opcbridge::ua
