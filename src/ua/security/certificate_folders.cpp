#include "ua/security/certificate_folders.hpp"

#include <algorithm>
#include <array>

#include "base/files.hpp"
#include "base/format.hpp"
#include "base/hash.hpp"

namespace opcbridge::ua {
namespace {

namespace fs = std::filesystem;

constexpr std::array allTrustFolders{TrustFolder::Trusted, TrustFolder::Issuers,
                                     TrustFolder::Rejected, TrustFolder::Blocked};

/// Tolerates files that come and go meanwhile, and skips writeFile's drafts.
std::vector<fs::path> filesBelow(const fs::path& folder) {
    std::vector<fs::path> files;
    std::error_code failure;
    for (fs::recursive_directory_iterator entry(folder, failure), end; !failure && entry != end;
         entry.increment(failure)) {
        std::error_code ignored;
        if (entry->is_regular_file(ignored) && entry->path().extension() != ".new") {
            files.push_back(entry->path());
        }
    }
    std::sort(files.begin(), files.end());
    return files;
}

fs::file_time_type changeTime(const fs::path& file) {
    std::error_code ignored;
    return fs::last_write_time(file, ignored);
}

std::optional<std::string> contentOf(const fs::path& file) {
    try {
        return base::readFile(file, 16 << 20);
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

}  // namespace

CertificateFolders::CertificateFolders(fs::path root) : root_(std::move(root)) {
    fs::create_directories(root_ / "own");
    for (const TrustFolder folder : allTrustFolders) {
        fs::create_directories(pathOf(folder));
    }
}

fs::path CertificateFolders::pathOf(TrustFolder folder) const {
    constexpr std::array names{"trusted", "issuers", "rejected", "blocked"};
    return root_ / names.at(static_cast<std::size_t>(folder));
}

CertificateFolders::Content CertificateFolders::read() const {
    Content content;
    for (const TrustFolder folder : allTrustFolders) {
        for (const auto& file : filesBelow(pathOf(folder))) {
            const auto bytes = contentOf(file);
            if (!bytes) {
                content.inaccessible.push_back(file);
                continue;
            }
            auto certificates = parseCertificates(*bytes);
            const auto lists = parseRevocationLists(*bytes);
            if (certificates.empty() && lists.empty()) {
                content.unreadable.push_back(file);
            }
            // What follows the first in a file is its chain, which nobody chose to trust.
            for (std::size_t i = 0; i < certificates.size(); ++i) {
                const bool isChain = i > 0 && certificates[i].subject == certificates[i - 1].issuer;
                content.certificates.push_back(
                    {certificates[i], isChain ? TrustFolder::Issuers : folder, file});
            }
            content.revocationLists.insert(content.revocationLists.end(), lists.begin(),
                                           lists.end());
        }
    }
    return content;
}

bool CertificateFolders::canRead(const fs::path& file) {
    return contentOf(file).has_value();
}

std::string CertificateFolders::fingerprint() const {
    std::string listing;
    for (const auto& file : filesBelow(root_)) {
        std::error_code ignored;
        listing += base::format("{} {} {}\n", base::toText(file), fs::file_size(file, ignored),
                                changeTime(file).time_since_epoch().count());
    }
    return listing;
}

void CertificateFolders::file(const Certificate& certificate, TrustFolder folder) const {
    const auto nameFor = [this](const Certificate& each, TrustFolder place) {
        return pathOf(place) / (each.thumbprint + ".der");
    };
    const Content before = read();
    base::writeFile(nameFor(certificate, folder), certificate.der);
    for (const auto& old : before.certificates) {
        if (old.certificate.der != certificate.der || old.folder == folder) {
            continue;
        }
        // Whatever shares its file stays.
        for (const auto& other : before.certificates) {
            if (other.file == old.file && other.certificate.der != certificate.der) {
                base::writeFile(nameFor(other.certificate, other.folder), other.certificate.der);
            }
        }
        for (const auto& list : parseRevocationLists(contentOf(old.file).value_or(""))) {
            fileRevocationList(list);
        }
        fs::remove(old.file);
    }
}

void CertificateFolders::fileRevocationList(const RevocationList& list) const {
    base::writeFile(
        pathOf(TrustFolder::Issuers) / base::format("{:016x}.crl", base::stableHash(list.der)),
        list.der);
}

void CertificateFolders::keepRejected(const Certificate& certificate) const {
    constexpr std::size_t mostKept = 100;
    const auto files = filesBelow(pathOf(TrustFolder::Rejected));
    if (files.size() >= mostKept) {
        fs::remove(
            *std::min_element(files.begin(), files.end(), [](const auto& left, const auto& right) {
                return changeTime(left) < changeTime(right);
            }));
    }
    base::writeFile(pathOf(TrustFolder::Rejected) / (certificate.thumbprint + ".der"),
                    certificate.der);
}

fs::path CertificateFolders::ownFile(const std::string& stem) const {
    const auto pem = root_ / "own" / (stem + ".pem");
    return fs::exists(pem) ? pem : root_ / "own" / (stem + ".der");
}

bool CertificateFolders::hasIdentity() const {
    return fs::exists(ownCertificateFile());
}

Identity CertificateFolders::loadOwn() const {
    return loadIdentity(ownCertificateFile(), ownFile("private-key"));
}

void CertificateFolders::storeOwn(const Identity& identity) const {
    for (const auto* const stem : {"certificate", "private-key"}) {
        for (auto old = ownFile(stem); fs::exists(old); old = ownFile(stem)) {
            fs::create_directories(root_ / "own" / "previous");
            fs::rename(old, root_ / "own" / "previous" / old.filename());
        }
    }
    // The certificate comes last, as its presence says that the pair is whole.
    base::writeFile(ownFile("private-key"), identity.privateKey);
    base::writeFile(ownCertificateFile(), identity.chain());
}

}  // namespace opcbridge::ua
