#pragma once

#include <filesystem>

#include "ua/security/identity.hpp"
#include "ua/security/trust_rules.hpp"

namespace opcbridge::ua {

/// Each is a folder of that name, in lower case. Rejected ones await a decision; blocked ones have
/// had it.
enum class TrustFolder { Trusted, Issuers, Rejected, Blocked };

struct StoredCertificate {
    Certificate certificate;
    TrustFolder folder;
    std::filesystem::path file;
};

/// The `pki` folder on disk. Any file in it may be PEM or DER, a certificate or a revocation list.
class CertificateFolders {
public:
    struct Content {
        std::vector<StoredCertificate> certificates;
        std::vector<RevocationList> revocationLists;
        std::vector<std::filesystem::path> unreadable;
        std::vector<std::filesystem::path> inaccessible;  ///< Locked, denied or too large.
    };

    /// Makes the folders that are missing.
    explicit CertificateFolders(std::filesystem::path root);

    [[nodiscard]] Content read() const;

    [[nodiscard]] static bool canRead(const std::filesystem::path& file);

    /// Changes whenever a file does.
    [[nodiscard]] std::string fingerprint() const;

    /// Puts it there, and takes it out of the other folders.
    void file(const Certificate& certificate, TrustFolder folder) const;
    void fileRevocationList(const RevocationList& list) const;

    /// Keeps the newest hundred, so that unknown peers cannot fill the disk.
    void keepRejected(const Certificate& certificate) const;

    [[nodiscard]] bool hasIdentity() const;
    [[nodiscard]] Identity loadOwn() const;

    /// An earlier pair moves to own/previous.
    void storeOwn(const Identity& identity) const;
    [[nodiscard]] std::filesystem::path ownCertificateFile() const {
        return ownFile("certificate");
    }

private:
    [[nodiscard]] std::filesystem::path pathOf(TrustFolder folder) const;
    [[nodiscard]] std::filesystem::path ownFile(const std::string& stem) const;

    std::filesystem::path root_;
};

}  // namespace opcbridge::ua
