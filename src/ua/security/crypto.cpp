#include "ua/security/crypto.hpp"

#include <mbedtls/oid.h>

#include <array>
#include <stdexcept>

#include "base/format.hpp"
#include "base/unicode.hpp"

namespace opcbridge::ua::crypto {
namespace {

int noteExtension(void* name, const mbedtls_x509_crt* /*certificate*/, const mbedtls_x509_buf* oid,
                  int isCritical, const unsigned char* /*begin*/, const unsigned char* /*end*/) {
    if (isCritical != 0 && name != nullptr) {
        std::array<char, 64> number{};
        const bool isPrinted =
            mbedtls_oid_get_numeric_string(number.data(), number.size(), oid) > 0;
        *static_cast<std::string*>(name) = textOf(*oid) == MBEDTLS_OID_CERTIFICATE_POLICIES
                                               ? "certificatePolicies"
                                           : isPrinted ? number.data()
                                                       : "unnamed";
    }
    return 0;
}

}  // namespace

Random::Random() {
    checked(
        mbedtls_ctr_drbg_seed(generator_.get(), mbedtls_entropy_func, entropy_.get(), nullptr, 0),
        "get random numbers");
}

std::string Random::bytes(std::size_t count) {
    std::string random(count, '\0');
    checked(mbedtls_ctr_drbg_random(state(), writable(random), count), "get random numbers");
    return random;
}

int checked(int result, std::string_view action) {
    if (result < 0) {
        throw std::runtime_error(
            base::format("cannot {} (Mbed TLS error -0x{:04X})", action, -result));
    }
    return result;
}

bool parse(X509& certificate, std::string_view der, std::string* unknownExtension) {
    return mbedtls_x509_crt_parse_der_with_ext_cb(certificate.get(), bytesOf(der), der.size(), 1,
                                                  noteExtension, unknownExtension) == 0;
}

std::string parserInput(std::string_view content) {
    const bool isDer = content.size() > 1 && content[0] == 0x30 && (content[1] & 0x80) != 0;
    return isDer ? std::string(content) : base::decodeTextFile(content) + '\0';
}

}  // namespace opcbridge::ua::crypto
