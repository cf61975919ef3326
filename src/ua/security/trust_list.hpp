#pragma once

#include <set>

#include "base/worker.hpp"
#include "ua/security/certificate_folders.hpp"
#include "ua/security/refusal_log.hpp"

namespace opcbridge::ua {

/// How soon a running bridge sees a change to its certificate folders or users.
constexpr base::Millis securityPollInterval{250};

/// The certificate folders, held in memory and kept up to date. Any thread may call it, and none
/// waits for the disk.
class TrustList {
public:
    explicit TrustList(CertificateFolders folders, const base::Clock& clock = base::systemClock());
    ~TrustList();

    /// Checks a peer's DER certificate or chain, and logs a refusal once. An unknown application's
    /// certificate is kept for `cert trust`.
    Verdict verify(std::string_view chain, const TrustOptions& options);

    /// Accepts this very certificate from a client, whatever the folders and the clock say. Its key
    /// must never leave this process.
    void trustInProcess(const Certificate& certificate);

    [[nodiscard]] std::vector<Certificate> awaitingTrust() const;

    /// Rises with each change of whom we trust, which no peer can cause.
    [[nodiscard]] std::uint64_t generation() const { return generation_; }

private:
    void reloadIfChanged();
    void reportRefusal(const Certificate& certificate, const Verdict& verdict);

    CertificateFolders folders_;
    const base::Clock& clock_;
    std::string fingerprint_;
    std::vector<std::filesystem::path> inaccessible_;
    std::atomic<std::uint64_t> generation_{0};
    mutable std::mutex mutex_;
    std::shared_ptr<const TrustRules> rules_;
    std::string inProcess_;
    std::vector<Certificate> awaiting_;
    std::set<std::pair<std::string, Status>> reported_;
    RefusalLog refusals_{clock_};
    base::Worker worker_;
    base::Timer poll_;
};

}  // namespace opcbridge::ua
