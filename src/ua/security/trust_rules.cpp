#include "ua/security/trust_rules.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "ua/security/crypto.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::size_t longestChain = 8;

bool isAmong(const Certificate& certificate, const std::vector<Certificate>& list) {
    return std::find(list.begin(), list.end(), certificate) != list.end();
}

bool isInDate(const Certificate& certificate, base::Time now) {
    return certificate.notBefore <= now && now <= certificate.notAfter;
}

bool isSignedBy(const Certificate& certificate, const Certificate& issuer) {
    crypto::X509 child;
    crypto::X509 parent;
    if (!crypto::parse(child, certificate.der) || !crypto::parse(parent, issuer.der)) {
        return false;
    }
    const mbedtls_md_info_t* const hash = mbedtls_md_info_from_type(child->MBEDTLS_PRIVATE(sig_md));
    std::string digest(mbedtls_md_get_size(hash), '\0');
    const mbedtls_x509_buf& signature = child->MBEDTLS_PRIVATE(sig);
    return mbedtls_md(hash, child->tbs.p, child->tbs.len, crypto::writable(digest)) == 0 &&
           mbedtls_pk_verify_ext(child->MBEDTLS_PRIVATE(sig_pk), child->MBEDTLS_PRIVATE(sig_opts),
                                 &parent->pk, mbedtls_md_get_type(hash), crypto::bytesOf(digest),
                                 digest.size(), signature.p, signature.len) == 0;
}

/// One list at a time: Mbed TLS stops at that of an authority with the same name and another key.
bool revokes(const RevocationList& list, const Certificate& certificate,
             const Certificate& issuer) {
    if (!list.serialNumbers.contains(certificate.serialNumber)) {
        return false;
    }
    crypto::X509 child;
    crypto::X509 parent;
    crypto::Crl parsed;
    crypto::parse(child, certificate.der);
    crypto::parse(parent, issuer.der);
    mbedtls_x509_crl_parse_der(parsed.get(), crypto::bytesOf(list.der), list.der.size());
    std::uint32_t flags = 0;
    mbedtls_x509_crt_verify(child.get(), parent.get(), parsed.get(), nullptr, &flags, nullptr,
                            nullptr);
    return (flags & MBEDTLS_X509_BADCERT_REVOKED) != 0;
}

/// One walk from a peer's certificate up through its issuers.
class ChainCheck {
public:
    ChainCheck(const TrustRules& rules, std::span<const Certificate> presented, base::Time now,
               const TrustOptions& options)
        : rules_(rules), presented_(presented), now_(now), options_(options) {}

    Verdict run() {
        const Certificate& own = presented_.front();
        if (!own.unknownCriticalExtension.empty()) {
            refuseExtension(own);  // At once, since trusting it would not help.
            return verdict_;
        }
        checkPurpose(own);
        bool isTrusted = options_.use == TrustOptions::Use::User;
        for (const Certificate* current = &own;; ++depth_) {
            if (isAmong(*current, rules_.blocked)) {
                return untrusted();
            }
            isTrusted = isTrusted || isAmong(*current, rules_.trusted);
            checkStrength(*current);
            checkDates(*current);
            const Certificate* const issuer = findIssuer(*current);
            // What is trusted by itself needs nobody to vouch for it.
            if (issuer == nullptr ||
                (isTrusted && !mayIssue(*issuer) && !isAmong(*issuer, rules_.blocked))) {
                break;
            }
            checkIssuer(*current, *issuer);
            current = issuer;
        }
        return isTrusted ? verdict_ : untrusted();
    }

private:
    using Hash = Certificate::Hash;

    [[nodiscard]] bool isOwn(const Certificate& certificate) const {
        return &certificate == &presented_.front();
    }

    [[nodiscard]] Verdict untrusted() const {
        const Certificate& own = presented_.front();
        return {UA_STATUSCODE_BADCERTIFICATEUNTRUSTED,
                {base::format("the certificate of {} is not trusted", own.subject),
                 "If it is genuine, run: opcbridge cert trust CONFIG " + own.thumbprint}};
    }

    /// The first fault that is found is the one that is told.
    void refuse(Status status, std::string_view problem, std::string cure) {
        if (isGood(verdict_.status)) {
            verdict_ = {
                status,
                {base::format("the certificate of {} {}", presented_.front().subject, problem),
                 std::move(cure)}};
        }
    }

    void refuse(const Certificate& culprit, Status status, std::string_view problem,
                std::string cure) {
        refuse(status,
               isOwn(culprit)
                   ? std::string(problem)
                   : base::format("has an issuer that {} ({})", problem, culprit.subject),
               std::move(cure));
    }

    void refuseExtension(const Certificate& certificate) {
        refuse(certificate, UA_STATUSCODE_BADCERTIFICATEINVALID,
               "has a critical extension that we cannot check: " +
                   certificate.unknownCriticalExtension,
               "Have it issued again, with that extension not marked as critical.");
    }

    /// Part 6, 6.2.2. An authority signs for many purposes, so what it vouches for must fit
    /// exactly. One that the operator chose need only be some application's.
    void checkPurpose(const Certificate& own) {
        if (options_.use == TrustOptions::Use::User) {
            return;
        }
        const bool isServer = options_.use == TrustOptions::Use::Server;
        const bool fits = isAmong(own, rules_.trusted)
                              ? own.isForServers || own.isForClients
                              : (isServer ? own.isForServers : own.isForClients) && own.maySign &&
                                    !own.applicationUri.empty();
        if (!fits) {
            refuse(UA_STATUSCODE_BADCERTIFICATEUSENOTALLOWED,
                   base::format("is not for use by a UA {}", isServer ? "server" : "client"),
                   base::format("It needs an application URI, the key usage digitalSignature and "
                                "the extended key usage {}.",
                                isServer ? "serverAuth" : "clientAuth"));
        }
    }

    void checkStrength(const Certificate& certificate) {
        constexpr Status weak = UA_STATUSCODE_BADCERTIFICATEPOLICYCHECKFAILED;
        const std::size_t fewestBits = options_.allowShortKey ? 1024 : 2048;
        if (!certificate.hasUsualKey ||
            (certificate.isRsa ? certificate.keyBits < fewestBits : isOwn(certificate)) ||
            certificate.hash == Hash::Broken) {
            refuse(certificate, weak, "is too weak, or not RSA",
                   "It needs an RSA key of 2048 bits or more, and SHA-256.");
        }
        if (certificate.hash == Hash::Sha1 && !options_.allowSha1) {
            refuse(certificate, weak, "is signed with SHA-1, which is too weak",
                   "Replace it with one that has SHA-256, or set allow_sha1_certificates = true.");
        }
    }

    void checkDates(const Certificate& certificate) {
        if (isOwn(certificate) && options_.allowExpired) {
            return;
        }
        verdict_.validUntil = std::min(verdict_.validUntil, certificate.notAfter);
        if (!isInDate(certificate, now_)) {
            refuse(certificate,
                   isOwn(certificate) ? UA_STATUSCODE_BADCERTIFICATETIMEINVALID
                                      : UA_STATUSCODE_BADCERTIFICATEISSUERTIMEINVALID,
                   base::format("is expired or not yet valid: it runs from {} to {}",
                                base::toIso8601(certificate.notBefore).substr(0, 10),
                                base::toIso8601(certificate.notAfter).substr(0, 10)),
                   isOwn(certificate)
                       ? "Renew it, or set this machine's clock."
                       : "Trust the issuer's current certificate, or set this machine's clock.");
        }
    }

    /// Version 1 cannot say that it is an authority's. Only a root that we hold is taken for one.
    [[nodiscard]] bool mayIssue(const Certificate& issuer) const {
        const bool isOldRoot = issuer.version < 3 && issuer.subject == issuer.issuer &&
                               (isAmong(issuer, rules_.trusted) || isAmong(issuer, rules_.issuers));
        return (issuer.isAuthority || isOldRoot) && issuer.unknownCriticalExtension.empty();
    }

    void checkIssuer(const Certificate& certificate, const Certificate& issuer) {
        constexpr Status misused = UA_STATUSCODE_BADCERTIFICATEISSUERUSENOTALLOWED;
        const std::string cure = "Give that application a new certificate.";
        if (!issuer.unknownCriticalExtension.empty()) {
            refuseExtension(issuer);
        } else if (!mayIssue(issuer)) {
            refuse(issuer, misused, "is no certificate authority", cure);
        } else if (issuer.mostAuthoritiesBelow && depth_ > *issuer.mostAuthoritiesBelow) {
            refuse(issuer, misused,
                   base::format("allows a path length of only {}", *issuer.mostAuthoritiesBelow),
                   cure);
        }
        if (std::any_of(rules_.revocationLists.begin(), rules_.revocationLists.end(),
                        [&](const auto& list) { return revokes(list, certificate, issuer); })) {
            refuse(isOwn(certificate) ? UA_STATUSCODE_BADCERTIFICATEREVOKED
                                      : UA_STATUSCODE_BADCERTIFICATEISSUERREVOKED,
                   isOwn(certificate) ? "is revoked" : "has a revoked issuer", cure);
        }
    }

    /// Ours come before the peer's, which could hide a revocation. A renewed authority may be kept
    /// beside its expired self, so one that is in date comes first of all.
    const Certificate* findIssuer(const Certificate& certificate) {
        if (certificate.subject == certificate.issuer || depth_ + 1 == longestChain) {
            return nullptr;
        }
        const Certificate* best = nullptr;
        for (const auto candidates : {std::span(rules_.trusted), std::span(rules_.issuers),
                                      std::span(rules_.blocked), presented_}) {
            const bool areThePeers = candidates.data() == presented_.data();
            for (const Certificate& candidate : candidates) {
                const bool isBetter = best == nullptr || isInDate(candidate, now_);
                // The peer must not choose how long we compute.
                if (candidate.subject == certificate.issuer && isBetter && candidate.hasUsualKey &&
                    (!areThePeers || ++peersKeysTried_ <= longestChain) &&
                    isSignedBy(certificate, candidate)) {
                    if (isInDate(candidate, now_)) {
                        return &candidate;
                    }
                    best = &candidate;
                }
            }
        }
        return best;
    }

    const TrustRules& rules_;
    std::span<const Certificate> presented_;
    base::Time now_;
    const TrustOptions& options_;
    std::size_t depth_ = 0;
    std::size_t peersKeysTried_ = 0;
    Verdict verdict_;
};

}  // namespace

Verdict TrustRules::verify(std::span<const Certificate> presented, base::Time now,
                           const TrustOptions& options) const {
    if (presented.empty()) {
        return {UA_STATUSCODE_BADCERTIFICATEINVALID,
                {"the peer's certificate is not readable as X.509 in DER", "Give it a new one."}};
    }
    if (presented.size() > longestChain) {
        return {UA_STATUSCODE_BADCERTIFICATEINVALID,
                {base::format("the certificate of {} comes in a chain of more than {}",
                              presented.front().subject, longestChain),
                 {}}};
    }
    return ChainCheck(*this, presented, now, options).run();
}

void TrustRules::keepRefusalsOf(const TrustRules& earlier) {
    for (const auto& certificate : earlier.blocked) {
        if (!isAmong(certificate, blocked)) {
            blocked.push_back(certificate);
        }
    }
    for (const auto& list : earlier.revocationLists) {
        if (std::count(revocationLists.begin(), revocationLists.end(), list) == 0) {
            revocationLists.push_back(list);
        }
    }
}

std::vector<RevocationList> parseRevocationLists(std::string_view content) {
    const std::string input = crypto::parserInput(content);
    crypto::Crl parsed;
    std::vector<RevocationList> lists;
    if (mbedtls_x509_crl_parse(parsed.get(), crypto::bytesOf(input), input.size()) != 0) {
        return lists;
    }
    for (const auto* each = parsed.get(); each != nullptr && each->version != 0;
         each = each->next) {
        RevocationList& list = lists.emplace_back();
        list.der = crypto::textOf(each->raw);
        for (const auto* entry = &each->entry; entry != nullptr; entry = entry->next) {
            list.serialNumbers.emplace(crypto::textOf(entry->serial));
        }
    }
    return lists;
}

}  // namespace opcbridge::ua
