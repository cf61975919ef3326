#pragma once

#include "ua/security/trust_list.hpp"

namespace opcbridge::app {

/// The site's one certificate and trust list, as server and as client.
class Pki {
public:
    /// A new certificate names `advertisedHosts`.
    Pki(const std::filesystem::path& folder, std::vector<std::string> advertisedHosts);

    /// Made at first use. Throws base::FaultError if the stored one is damaged.
    const ua::Identity& identity();

    /// Replaces the stored certificate with a new one for the same application URI.
    const ua::Identity& renew();

    [[nodiscard]] const ua::CertificateFolders& folders() const { return folders_; }
    [[nodiscard]] const std::shared_ptr<ua::TrustList>& trustList() const { return trustList_; }

private:
    ua::CertificateFolders folders_;
    std::vector<std::string> advertisedHosts_;
    std::optional<ua::Identity> identity_;
    std::shared_ptr<ua::TrustList> trustList_;
};

}  // namespace opcbridge::app
