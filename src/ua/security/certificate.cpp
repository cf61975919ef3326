#include "ua/security/certificate.hpp"

#include <mbedtls/oid.h>
#include <mbedtls/pem.h>
#include <mbedtls/sha1.h>

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "ua/security/crypto.hpp"

namespace opcbridge::ua {
namespace {

std::string cleanText(const mbedtls_asn1_buf& value) {
    return base::toUtf8(base::toUtf16(crypto::textOf(value)));
}

/// Mbed TLS's own rendering writes letters beyond ASCII as hexadecimal.
std::string describeName(const mbedtls_x509_name& name) {
    std::vector<std::string> parts;
    for (const auto* part = &name; part != nullptr; part = part->next) {
        const char* label = nullptr;
        if (part->oid.p != nullptr && mbedtls_oid_get_attr_short_name(&part->oid, &label) == 0) {
            parts.push_back(base::format("{}={}", label, cleanText(part->val)));
        }
    }
    return base::join(parts, ", ");
}

base::Time timeOf(const mbedtls_x509_time& time) {
    return base::parseIso8601(base::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", time.year,
                                           time.mon, time.day, time.hour, time.min, time.sec))
        .value_or(base::Time{});
}

std::string addressText(std::string_view bytes) {
    std::vector<std::string> groups;
    const std::size_t width = bytes.size() == 4 ? 1 : 2;
    for (std::size_t i = 0; i < bytes.size(); i += width) {
        groups.push_back(width == 1 ? std::to_string(static_cast<unsigned char>(bytes[i]))
                                    : base::toHex(bytes.substr(i, 2)));
    }
    return base::join(groups, width == 1 ? "." : ":");
}

void readAlternativeNames(const mbedtls_x509_crt& parsed, Certificate& certificate) {
    for (const auto* name = &parsed.subject_alt_names; name != nullptr; name = name->next) {
        switch (name->buf.tag & MBEDTLS_ASN1_TAG_VALUE_MASK) {
            case MBEDTLS_X509_SAN_UNIFORM_RESOURCE_IDENTIFIER:
                certificate.applicationUri = cleanText(name->buf);
                break;
            case MBEDTLS_X509_SAN_DNS_NAME:
                certificate.hosts.push_back(cleanText(name->buf));
                break;
            case MBEDTLS_X509_SAN_IP_ADDRESS:
                certificate.hosts.push_back(addressText(crypto::textOf(name->buf)));
                break;
            default: break;
        }
    }
}

Certificate::Hash hashOf(const mbedtls_x509_crt& parsed) {
    const mbedtls_md_type_t type = parsed.MBEDTLS_PRIVATE(sig_md);
    if (type == MBEDTLS_MD_SHA1) {
        return Certificate::Hash::Sha1;
    }
    return mbedtls_md_get_size(mbedtls_md_info_from_type(type)) >= 32 ? Certificate::Hash::Strong
                                                                      : Certificate::Hash::Broken;
}

void readKey(const mbedtls_pk_context& key, Certificate& certificate) {
    certificate.isRsa = mbedtls_pk_get_type(&key) == MBEDTLS_PK_RSA;
    certificate.keyBits = mbedtls_pk_get_bitlen(&key);
    std::array<unsigned char, 8> exponent{};
    certificate.hasUsualKey =
        !certificate.isRsa ||
        mbedtls_rsa_export_raw(mbedtls_pk_rsa(key), nullptr, 0, nullptr, 0, nullptr, 0, nullptr, 0,
                               exponent.data(), exponent.size()) == 0;
}

/// An extension that is missing allows everything, except for being an authority.
void readUsage(const mbedtls_x509_crt& parsed, Certificate& certificate) {
    const auto isFor = [&](std::string_view purpose) {
        return mbedtls_x509_crt_check_extended_key_usage(&parsed, purpose.data(), purpose.size()) ==
               0;
    };
    const auto allows = [&](unsigned usage) {
        return mbedtls_x509_crt_check_key_usage(&parsed, usage) == 0;
    };
    certificate.maySign = allows(MBEDTLS_X509_KU_DIGITAL_SIGNATURE);
    certificate.isForServers = isFor(MBEDTLS_OID_SERVER_AUTH);
    certificate.isForClients = isFor(MBEDTLS_OID_CLIENT_AUTH);
    certificate.isAuthority =
        mbedtls_x509_crt_get_ca_istrue(&parsed) == 1 && allows(MBEDTLS_X509_KU_KEY_CERT_SIGN);
    if (const int onePast = parsed.MBEDTLS_PRIVATE(max_pathlen); onePast > 0) {
        certificate.mostAuthoritiesBelow = onePast - 1;
    }
}

Certificate describeCertificate(const mbedtls_x509_crt& parsed) {
    std::string digest(20, '\0');
    mbedtls_sha1(parsed.raw.p, parsed.raw.len, crypto::writable(digest));
    const auto* const commonName = mbedtls_asn1_find_named_data(
        &parsed.subject, MBEDTLS_OID_AT_CN, MBEDTLS_OID_SIZE(MBEDTLS_OID_AT_CN));
    Certificate certificate{
        .der = std::string(crypto::textOf(parsed.raw)),
        .thumbprint = base::toHex(digest),
        .subject = describeName(parsed.subject),
        .issuer = describeName(parsed.issuer),
        .commonName = commonName != nullptr ? cleanText(commonName->val) : "",
        .notBefore = timeOf(parsed.valid_from),
        .notAfter = timeOf(parsed.valid_to),
        .serialNumber = std::string(crypto::textOf(parsed.serial)),
        .version = parsed.version,
        .hash = hashOf(parsed),
    };
    readKey(parsed.pk, certificate);
    readUsage(parsed, certificate);
    readAlternativeNames(parsed, certificate);
    return certificate;
}

}  // namespace

bool Certificate::covers(std::string_view host) const {
    const std::string address = addressBytes(std::string(host));
    return std::any_of(hosts.begin(), hosts.end(), [&](const std::string& each) {
        return address.empty() ? base::equalsIgnoringCase(each, host)
                               : addressBytes(each) == address;
    });
}

std::vector<Certificate> parseCertificates(std::string_view content) {
    const std::string input = crypto::parserInput(content);
    if (input == content) {
        return parsePresented(content);
    }
    std::string chain;
    for (std::size_t position = 0, used = 0;; position += used) {
        crypto::Context<mbedtls_pem_context, mbedtls_pem_init, mbedtls_pem_free> block;
        if (mbedtls_pem_read_buffer(block.get(), "-----BEGIN CERTIFICATE-----",
                                    "-----END CERTIFICATE-----", crypto::bytesOf(input) + position,
                                    nullptr, 0, &used) != 0) {
            return parsePresented(chain);
        }
        std::size_t size = 0;
        const unsigned char* const der = mbedtls_pem_get_buffer(block.get(), &size);
        chain.append(der, der + size);
    }
}

std::vector<Certificate> parsePresented(std::string_view chain) {
    std::vector<Certificate> certificates;
    for (; !chain.empty(); chain.remove_prefix(certificates.back().der.size())) {
        crypto::X509 one;
        std::string unknownExtension;
        if (!crypto::parse(one, chain, &unknownExtension)) {
            break;
        }
        certificates.push_back(describeCertificate(*one.get()));
        certificates.back().unknownCriticalExtension = std::move(unknownExtension);
    }
    return certificates;
}

std::string addressBytes(const std::string& host) {
    alignas(std::uint32_t) std::array<char, 16> bytes{};
    return {bytes.data(), mbedtls_x509_crt_parse_cn_inet_pton(host.c_str(), bytes.data())};
}

}  // namespace opcbridge::ua
