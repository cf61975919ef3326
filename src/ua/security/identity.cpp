#include "ua/security/identity.hpp"

#include <mbedtls/oid.h>

#include <algorithm>

#include "base/fault.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "ua/security/crypto.hpp"
#include "ua/security/machine.hpp"

namespace opcbridge::ua {
namespace {

using crypto::checked;
using CertificateWriter =
    crypto::Context<mbedtls_x509write_cert, mbedtls_x509write_crt_init, mbedtls_x509write_crt_free>;

constexpr std::string_view makeIt = "make a certificate";

/// Mbed TLS writes DER backwards from the end of the buffer.
template <typename Write>
std::string writeDer(Write write) {
    std::string buffer(32768, '\0');
    return buffer.substr(buffer.size() -
                         checked(write(crypto::writable(buffer), buffer.size()), makeIt));
}

std::string keyAsDer(crypto::Key& key) {
    return writeDer(
        [&](auto* out, auto size) { return mbedtls_pk_write_key_der(key.get(), out, size); });
}

std::string validityStamp(base::Time time) {
    std::string digits = base::toIso8601(time).substr(0, 19);
    std::erase_if(digits, [](char character) { return character < '0' || character > '9'; });
    return digits;
}

std::string plainName(std::string name) {
    std::erase_if(name, [](unsigned char character) {
        return std::isalnum(character) == 0 &&
               std::string_view("-._@ ").find(static_cast<char>(character)) ==
                   std::string_view::npos;
    });
    return name.substr(0, 64);
}

void setAlternativeNames(CertificateWriter& writer, const IdentityRequest& request) {
    std::vector<std::pair<int, std::string>> names{
        {MBEDTLS_X509_SAN_UNIFORM_RESOURCE_IDENTIFIER, request.applicationUri}};
    for (const auto& host : request.hosts) {
        const std::string address = addressBytes(host);
        names.emplace_back(
            address.empty() ? MBEDTLS_X509_SAN_DNS_NAME : MBEDTLS_X509_SAN_IP_ADDRESS,
            address.empty() ? host : address);
    }
    // The list is written backwards too, and some peers look for the URI in the first place.
    std::vector<mbedtls_x509_san_list> list(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
        list[i].node.type = names[i].first;
        list[i].node.san.unstructured_name = {0, names[i].second.size(),
                                              crypto::writable(names[i].second)};
        list[i].next = i > 0 ? &list[i - 1] : nullptr;
    }
    checked(mbedtls_x509write_crt_set_subject_alternative_name(writer.get(), &list.back()), makeIt);
}

void setUsage(CertificateWriter& writer) {
    checked(mbedtls_x509write_crt_set_basic_constraints(writer.get(), 0, -1), makeIt);
    checked(
        mbedtls_x509write_crt_set_key_usage(
            writer.get(), MBEDTLS_X509_KU_DIGITAL_SIGNATURE | MBEDTLS_X509_KU_NON_REPUDIATION |
                              MBEDTLS_X509_KU_KEY_ENCIPHERMENT | MBEDTLS_X509_KU_DATA_ENCIPHERMENT |
                              MBEDTLS_X509_KU_KEY_CERT_SIGN),
        makeIt);
    std::string serverOid = MBEDTLS_OID_SERVER_AUTH;
    std::string clientOid = MBEDTLS_OID_CLIENT_AUTH;
    mbedtls_asn1_sequence asClient{
        {MBEDTLS_ASN1_OID, clientOid.size(), crypto::writable(clientOid)}, nullptr};
    const mbedtls_asn1_sequence asServer{
        {MBEDTLS_ASN1_OID, serverOid.size(), crypto::writable(serverOid)}, &asClient};
    checked(mbedtls_x509write_crt_set_ext_key_usage(writer.get(), &asServer), makeIt);
    checked(mbedtls_x509write_crt_set_subject_key_identifier(writer.get()), makeIt);
    checked(mbedtls_x509write_crt_set_authority_key_identifier(writer.get()), makeIt);
}

/// In the order of Part 6, 6.2.3, whatever the file's. OpenSecureChannel must fit a buffer of 8192
/// bytes, so the farthest may be left out (Part 6, 6.7.2.3).
std::string issuersOf(const Certificate& own, std::vector<Certificate> others) {
    constexpr std::size_t mostBytes = 6'000;
    std::string issuers;
    for (Certificate current = own; current.subject != current.issuer;) {
        const auto next = std::find_if(others.begin(), others.end(), [&](const Certificate& each) {
            return each.subject == current.issuer;
        });
        if (next == others.end() ||
            own.der.size() + issuers.size() + next->der.size() > mostBytes) {
            break;
        }
        current = *next;
        others.erase(next);
        issuers += current.der;
    }
    return issuers;
}

}  // namespace

std::string defaultApplicationUri() {
    return base::format("urn:{}:opcbridge", plainName(machineName()));
}

IdentityRequest requestForThisMachine(const std::vector<std::string>& moreHosts, base::Time now) {
    using std::chrono::days;
    // A day back, for peers whose clocks are behind.
    IdentityRequest request{
        defaultApplicationUri(), "opcbridge@" + machineName(), {}, now - days{1}, now + days{3653}};
    const std::vector<std::string> always{machineName(), "localhost", "127.0.0.1", "::1"};
    for (const auto& hosts : {always, moreHosts, machineAliases()}) {
        for (const auto& host : hosts) {
            const bool linkLocal = host.starts_with("fe80:");
            if (!linkLocal && std::count(request.hosts.begin(), request.hosts.end(), host) == 0) {
                request.hosts.push_back(host);
            }
        }
    }
    return request;
}

Identity createIdentity(const IdentityRequest& request) {
    crypto::Random random;
    crypto::Key key;
    checked(mbedtls_pk_setup(key.get(), mbedtls_pk_info_from_type(MBEDTLS_PK_RSA)), makeIt);
    checked(mbedtls_rsa_gen_key(mbedtls_pk_rsa(*key.get()), mbedtls_ctr_drbg_random, random.state(),
                                2048, 65537),
            makeIt);

    CertificateWriter writer;
    const std::string name = base::format("CN={},O=opcbridge", plainName(request.commonName));
    std::string serial = "\x01" + random.bytes(15);
    mbedtls_x509write_crt_set_md_alg(writer.get(), MBEDTLS_MD_SHA256);
    mbedtls_x509write_crt_set_subject_key(writer.get(), key.get());
    mbedtls_x509write_crt_set_issuer_key(writer.get(), key.get());
    checked(mbedtls_x509write_crt_set_subject_name(writer.get(), name.c_str()), makeIt);
    checked(mbedtls_x509write_crt_set_issuer_name(writer.get(), name.c_str()), makeIt);
    checked(
        mbedtls_x509write_crt_set_serial_raw(writer.get(), crypto::writable(serial), serial.size()),
        makeIt);
    checked(
        mbedtls_x509write_crt_set_validity(writer.get(), validityStamp(request.notBefore).c_str(),
                                           validityStamp(request.notAfter).c_str()),
        makeIt);
    setUsage(writer);
    setAlternativeNames(writer, request);
    const std::string der = writeDer([&](auto* out, auto size) {
        return mbedtls_x509write_crt_der(writer.get(), out, size, mbedtls_ctr_drbg_random,
                                         random.state());
    });
    return {parseCertificates(der).at(0), keyAsDer(key)};
}

Identity loadIdentity(const std::filesystem::path& certificate,
                      const std::filesystem::path& privateKey) {
    constexpr std::size_t maxBytes = 1 << 20;
    const auto fail = [](const std::filesystem::path& file, std::string_view problem) {
        return base::FaultError(
            {base::format("{} {}", base::toText(file), problem),
             "Restore the certificate and its key from a backup, or make a new pair."});
    };
    const auto chain = parseCertificates(base::readFile(certificate, maxBytes));
    if (chain.empty()) {
        throw fail(certificate, "holds no certificate in PEM or DER");
    }
    crypto::Random random;
    crypto::Key key;
    const std::string input = crypto::parserInput(base::readFile(privateKey, maxBytes));
    if (mbedtls_pk_parse_key(key.get(), crypto::bytesOf(input), input.size(), nullptr, 0,
                             mbedtls_ctr_drbg_random, random.state()) != 0 ||
        mbedtls_pk_get_type(key.get()) != MBEDTLS_PK_RSA) {
        throw fail(privateKey, "holds no RSA private key in PEM or DER without a password");
    }
    const auto own = std::find_if(chain.begin(), chain.end(), [&](const Certificate& each) {
        crypto::X509 parsed;
        return crypto::parse(parsed, each.der) &&
               mbedtls_pk_check_pair(&parsed->pk, key.get(), mbedtls_ctr_drbg_random,
                                     random.state()) == 0;
    });
    if (own == chain.end()) {
        throw fail(privateKey, "is not the key of " + base::toText(certificate));
    }
    if (!own->unknownCriticalExtension.empty()) {
        throw fail(certificate,
                   "has a critical extension that we cannot use: " + own->unknownCriticalExtension);
    }
    return {*own, keyAsDer(key), issuersOf(*own, chain)};
}

}  // namespace opcbridge::ua
