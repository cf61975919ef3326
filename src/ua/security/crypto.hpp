#pragma once

#include <mbedtls/ctr_drbg.h>
#include <mbedtls/entropy.h>
#include <mbedtls/pk.h>
#include <mbedtls/x509_crl.h>
#include <mbedtls/x509_crt.h>

#include <string>
#include <string_view>

/// Owners for Mbed TLS's contexts, for this folder's source files only.
namespace opcbridge::ua::crypto {

template <typename Raw, void (*Init)(Raw*), void (*Free)(Raw*)>
class Context {
public:
    Context() { Init(&raw_); }
    ~Context() { Free(&raw_); }
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;

    Raw* get() { return &raw_; }
    Raw* operator->() { return &raw_; }

private:
    Raw raw_{};
};

using X509 = Context<mbedtls_x509_crt, mbedtls_x509_crt_init, mbedtls_x509_crt_free>;
using Crl = Context<mbedtls_x509_crl, mbedtls_x509_crl_init, mbedtls_x509_crl_free>;
using Key = Context<mbedtls_pk_context, mbedtls_pk_init, mbedtls_pk_free>;

class Random {
public:
    Random();

    std::string bytes(std::size_t count);

    /// For mbedtls_ctr_drbg_random.
    void* state() { return generator_.get(); }

private:
    Context<mbedtls_entropy_context, mbedtls_entropy_init, mbedtls_entropy_free> entropy_;
    Context<mbedtls_ctr_drbg_context, mbedtls_ctr_drbg_init, mbedtls_ctr_drbg_free> generator_;
};

/// Throws std::runtime_error if `result` is negative.
int checked(int result, std::string_view action);

inline const unsigned char* bytesOf(std::string_view text) {
    return reinterpret_cast<const unsigned char*>(text.data());
}

inline unsigned char* writable(std::string& buffer) {
    return reinterpret_cast<unsigned char*>(buffer.data());
}

inline std::string_view textOf(const mbedtls_asn1_buf& buffer) {
    return {reinterpret_cast<const char*>(buffer.p), buffer.len};
}

/// Reads the first certificate in `der`. Unlike Mbed TLS alone, it also takes one with a critical
/// extension that is unknown, and gives that extension's name.
bool parse(X509& certificate, std::string_view der, std::string* unknownExtension = nullptr);

/// A file's content as Mbed TLS wants it: DER as it is, PEM as plain text with its terminator.
std::string parserInput(std::string_view content);

}  // namespace opcbridge::ua::crypto
