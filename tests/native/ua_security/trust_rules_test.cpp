#include <gmock/gmock.h>
#include <mbedtls/base64.h>
#include <mbedtls/oid.h>

#include "base/files.hpp"
#include "ua/security/crypto.hpp"
#include "ua/security/identity.hpp"
#include "ua/security/trust_rules.hpp"

namespace opcbridge::ua {
namespace {

using namespace std::literals;
using testing::AllOf;
using testing::HasSubstr;
using Use = TrustOptions::Use;

constexpr std::string_view serverAuth = MBEDTLS_OID_SERVER_AUTH;
constexpr std::string_view clientAuth = MBEDTLS_OID_CLIENT_AUTH;

struct Wanted {
    std::string name;
    std::string issuer;  ///< Itself, if empty.
    int key = 0;
    int issuerKey = 0;
    bool isAuthority = false;
    int pathLength = -1;
    int version = MBEDTLS_X509_CRT_VERSION_3;
    mbedtls_md_type_t hash = MBEDTLS_MD_SHA256;
    std::string_view purpose;
    unsigned keyUsage = 0;
    bool hasUri = true;
    bool hasCriticalPolicy = false;
    const char* notAfter = "20400101000000";
};

/// Keys are slow to make, so certificates share three: two good ones, and one of 1024 bits.
mbedtls_pk_context* keyAt(int index) {
    static std::array<crypto::Key, 3> keys;
    mbedtls_pk_context* const key = keys.at(index).get();
    if (mbedtls_pk_get_type(key) == MBEDTLS_PK_NONE) {
        crypto::Random random;
        mbedtls_pk_setup(key, mbedtls_pk_info_from_type(MBEDTLS_PK_RSA));
        mbedtls_rsa_gen_key(mbedtls_pk_rsa(*key), mbedtls_ctr_drbg_random, random.state(),
                            index == 2 ? 1024 : 2048, 65537);
    }
    return key;
}

Certificate make(const Wanted& wanted) {
    crypto::Context<mbedtls_x509write_cert, mbedtls_x509write_crt_init, mbedtls_x509write_crt_free>
        owner;
    auto* const writer = owner.get();
    unsigned char serial = 1;
    mbedtls_x509write_crt_set_version(writer, wanted.version);
    mbedtls_x509write_crt_set_md_alg(writer, wanted.hash);
    mbedtls_x509write_crt_set_subject_key(writer, keyAt(wanted.key));
    mbedtls_x509write_crt_set_issuer_key(writer, keyAt(wanted.issuerKey));
    mbedtls_x509write_crt_set_subject_name(writer, ("CN=" + wanted.name).c_str());
    mbedtls_x509write_crt_set_issuer_name(
        writer, ("CN=" + (wanted.issuer.empty() ? wanted.name : wanted.issuer)).c_str());
    mbedtls_x509write_crt_set_serial_raw(writer, &serial, 1);
    mbedtls_x509write_crt_set_validity(writer, "20200101000000", wanted.notAfter);
    mbedtls_x509write_crt_set_basic_constraints(writer, wanted.isAuthority, wanted.pathLength);
    const auto extend = [&](std::string_view oid, const std::string& content, bool isCritical) {
        const std::string value = "\x30"s + static_cast<char>(content.size()) + content;
        mbedtls_x509write_crt_set_extension(writer, oid.data(), oid.size(), isCritical,
                                            crypto::bytesOf(value), value.size());
    };
    if (wanted.hasUri) {
        extend(MBEDTLS_OID_SUBJECT_ALT_NAME, "\x86\x05urn:a", false);
    }
    if (!wanted.purpose.empty()) {
        extend(MBEDTLS_OID_EXTENDED_KEY_USAGE, "\x06\x08" + std::string(wanted.purpose), false);
    }
    if (wanted.hasCriticalPolicy) {
        extend(MBEDTLS_OID_CERTIFICATE_POLICIES, "\x30\x04\x06\x02\x2A\x03", true);
    }
    if (wanted.keyUsage != 0) {
        mbedtls_x509write_crt_set_key_usage(writer, wanted.keyUsage);
    }
    crypto::Random random;
    std::string der(4096, '\0');
    const int size = mbedtls_x509write_crt_der(writer, crypto::writable(der), der.size(),
                                               mbedtls_ctr_drbg_random, random.state());
    return parsePresented(der.substr(der.size() - size)).at(0);
}

class Trust : public testing::Test {
protected:
    /// The status, and the cause after it.
    [[nodiscard]] std::string verify(const std::vector<Certificate>& chain,
                                     const TrustOptions& options = {}) const {
        const Verdict verdict = rules.verify(chain, now, options);
        return statusName(verdict.status) +
               (isGood(verdict.status) ? "" : " " + verdict.fault.text());
    }

    const base::Time now = *base::parseIso8601("2030-01-01T00:00:00Z");
    const Certificate root = make({.name = "root", .isAuthority = true});
    const Certificate site = make({.name = "site", .issuer = "root", .isAuthority = true});
    const Certificate leaf = make({.name = "leaf", .issuer = "site", .key = 1});
    TrustRules rules{.trusted = {root}};
};

TEST_F(Trust, AChainMayBeSentInWholeOrInPart) {
    EXPECT_EQ(verify({leaf, site, root}), "Good");
    EXPECT_EQ(verify({leaf, root, site}), "Good");
    EXPECT_EQ(verify({leaf, site}), "Good");
    EXPECT_THAT(verify({leaf}), HasSubstr("BadCertificateUntrusted"));
    rules.trusted.clear();
    EXPECT_THAT(verify({leaf, site, root}), HasSubstr("BadCertificateUntrusted"));
}

TEST_F(Trust, ATrustedRootThatIsOnlySentAlongVouchesForNothing) {
    const auto forged =
        make({.name = "site", .issuer = "root", .issuerKey = 1, .isAuthority = true});
    EXPECT_THAT(verify({leaf, forged, root}), HasSubstr("BadCertificateUntrusted"));
    EXPECT_THAT(verify({make({.name = "self"}), root}), HasSubstr("BadCertificateUntrusted"));
}

TEST_F(Trust, OnlyAnAuthorityMayIssue) {
    for (const Wanted& wanted : std::vector<Wanted>{
             {.name = "site", .issuer = "root", .version = MBEDTLS_X509_CRT_VERSION_1},
             {.name = "site", .issuer = "root"},
             {.name = "site",
             .issuer = "root",
             .isAuthority = true,
             .keyUsage = MBEDTLS_X509_KU_DIGITAL_SIGNATURE}}) {
        const auto refusal = AllOf(HasSubstr("BadCertificateIssuerUseNotAllowed"),
                                   HasSubstr("is no certificate authority (CN=site)"));
        rules.trusted = {root};
        EXPECT_THAT(verify({leaf, make(wanted)}), refusal);
        rules.trusted = {root, make(wanted)};
        EXPECT_THAT(verify({leaf}), refusal);
        rules.trusted.push_back(leaf);
        EXPECT_EQ(verify({leaf}), "Good");
    }
}

TEST_F(Trust, ARootOfVersion1StillIssues) {
    rules.trusted = {make({.name = "root", .version = MBEDTLS_X509_CRT_VERSION_1})};
    EXPECT_EQ(verify({leaf, site}), "Good");
}

TEST_F(Trust, APathLengthIsKept) {
    rules.trusted = {make({.name = "root", .isAuthority = true, .pathLength = 0})};
    EXPECT_EQ(verify({make({.name = "direct", .issuer = "root"})}), "Good");
    EXPECT_THAT(verify({leaf, site}), AllOf(HasSubstr("BadCertificateIssuerUseNotAllowed"),
                                            HasSubstr("path length of only 0")));
    rules.trusted = {make({.name = "root", .isAuthority = true, .pathLength = 1})};
    EXPECT_EQ(verify({leaf, site}), "Good");
}

TEST_F(Trust, Sha1NeedsItsKeyAndMd5IsNeverAllowed) {
    const auto old = make({.name = "old", .hash = MBEDTLS_MD_SHA1});
    const auto older = make({.name = "older", .hash = MBEDTLS_MD_MD5});
    const auto oldSite =
        make({.name = "site", .issuer = "root", .isAuthority = true, .hash = MBEDTLS_MD_SHA1});
    rules.trusted = {root, old, older};
    for (const auto& chain : {std::vector{old}, std::vector{leaf, oldSite}}) {
        EXPECT_THAT(verify(chain), AllOf(HasSubstr("BadCertificatePolicyCheckFailed"),
                                         HasSubstr("allow_sha1_certificates")));
        EXPECT_EQ(verify(chain, {.allowSha1 = true}), "Good");
    }
    EXPECT_THAT(verify({older}, {.allowSha1 = true}), HasSubstr("too weak"));
}

TEST_F(Trust, AShortKeyNeedsItsOption) {
    const auto weak = make({.name = "weak", .issuer = "root", .key = 2});
    EXPECT_THAT(verify({weak}), HasSubstr("too weak"));
    EXPECT_EQ(verify({weak}, {.allowShortKey = true}), "Good");
}

TEST_F(Trust, WhatAnAuthorityIssuedForAnotherPurposeIsRefused) {
    const auto refused = HasSubstr("BadCertificateUseNotAllowed");
    for (const Wanted& wanted : std::vector<Wanted>{
             {.name = "mail", .issuer = "root", .purpose = MBEDTLS_OID_EMAIL_PROTECTION},
             {.name = "web", .issuer = "root", .hasUri = false},
             {.name = "ca", .issuer = "root", .keyUsage = MBEDTLS_X509_KU_KEY_CERT_SIGN}}) {
        EXPECT_THAT(verify({make(wanted)}, {.use = Use::Server}), refused) << wanted.name;
        EXPECT_THAT(verify({make(wanted)}, {.use = Use::Client}), refused) << wanted.name;
        EXPECT_EQ(verify({make(wanted)}, {.use = Use::User}), "Good") << wanted.name;
    }
    const auto server = make({.name = "server", .issuer = "root", .purpose = serverAuth});
    const auto client = make({.name = "client", .issuer = "root", .purpose = clientAuth});
    EXPECT_EQ(verify({server}, {.use = Use::Server}), "Good");
    EXPECT_EQ(verify({client}, {.use = Use::Client}), "Good");
    EXPECT_THAT(verify({server}, {.use = Use::Client}), refused);
    EXPECT_THAT(verify({client}, {.use = Use::Server}), refused);
    rules.trusted.push_back(server);
    EXPECT_EQ(verify({server}, {.use = Use::Client}), "Good");
}

TEST_F(Trust, ACriticalExtensionIsNamed) {
    const auto named = HasSubstr("critical extension that we cannot check: certificatePolicies");
    EXPECT_THAT(verify({make({.name = "leaf", .hasCriticalPolicy = true})}), named);
    EXPECT_THAT(verify({leaf, make({.name = "site",
                                    .issuer = "root",
                                    .isAuthority = true,
                                    .hasCriticalPolicy = true})}),
                named);
}

TEST_F(Trust, OnlyThePeersOwnExpiryCanBeWaived) {
    const char* const past = "20250101000000";
    const auto expired = make({.name = "leaf", .issuer = "site", .notAfter = past});
    const auto expiredSite =
        make({.name = "site", .issuer = "root", .isAuthority = true, .notAfter = past});
    EXPECT_THAT(verify({expired, site}), HasSubstr("BadCertificateTimeInvalid"));
    EXPECT_EQ(verify({expired, site}, {.allowExpired = true}), "Good");
    EXPECT_THAT(verify({leaf, expiredSite}, {.allowExpired = true}),
                HasSubstr("BadCertificateIssuerTimeInvalid"));
    rules.issuers = {expiredSite};
    EXPECT_EQ(verify({leaf, site}), "Good");
}

TEST_F(Trust, AVerdictHoldsUntilTheFirstExpiryInTheChain) {
    const auto brief =
        make({.name = "site", .issuer = "root", .isAuthority = true, .notAfter = "20310101000000"});
    EXPECT_EQ(rules.verify(std::vector{leaf, brief}, now, {}).validUntil,
              base::parseIso8601("2031-01-01T00:00:00Z"));
}

TEST_F(Trust, APeerCannotHideABlockedIssuerBehindALookalike) {
    rules.trusted = {leaf};
    rules.blocked = {site};
    EXPECT_THAT(verify({leaf, make({.name = "site", .isAuthority = true})}),
                HasSubstr("BadCertificateUntrusted"));
}

TEST_F(Trust, OurOwnChainIsPutInOrder) {
    std::string pem;
    for (const Certificate& each : {root, make({.name = "unrelated"}), leaf, site}) {
        std::string text(4096, '\0');
        std::size_t size = 0;
        mbedtls_base64_encode(crypto::writable(text), text.size(), &size, crypto::bytesOf(each.der),
                              each.der.size());
        pem += "-----BEGIN CERTIFICATE-----\n" + text.substr(0, size) +
               "\n-----END CERTIFICATE-----\n";
    }
    std::string key(4096, '\0');
    mbedtls_pk_write_key_pem(keyAt(1), crypto::writable(key), key.size());
    std::string name = testing::TempDir() + "opcbridge XXXXXX";
    const std::filesystem::path folder = mkdtemp(name.data());
    base::writeFile(folder / "certificate.pem", pem);
    base::writeFile(folder / "key.pem", key.substr(0, key.find('\0')));
    EXPECT_EQ(loadIdentity(folder / "certificate.pem", folder / "key.pem").chain(),
              leaf.der + site.der + root.der);
    std::filesystem::remove_all(folder);
}

}  // namespace
}  // namespace opcbridge::ua
