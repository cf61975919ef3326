#include "app/site/pki.hpp"

#include "base/files.hpp"
#include "base/log.hpp"

namespace opcbridge::app {

Pki::Pki(const std::filesystem::path& folder, std::vector<std::string> advertisedHosts)
    : folders_(folder),
      advertisedHosts_(std::move(advertisedHosts)),
      trustList_(std::make_shared<ua::TrustList>(folders_)) {}

const ua::Identity& Pki::identity() {
    if (!identity_) {
        identity_ = folders_.hasIdentity() ? folders_.loadOwn() : renew();
        for (const auto& host : advertisedHosts_) {
            if (!identity_->certificate.covers(host)) {
                log::warning(
                    "our certificate does not name {}, so strict clients will refuse it. Run: "
                    "opcbridge cert renew CONFIG",
                    host);
            }
        }
    }
    return *identity_;
}

const ua::Identity& Pki::renew() {
    auto request = ua::requestForThisMachine(advertisedHosts_, base::systemClock().now());
    if (folders_.hasIdentity()) {
        const auto earlier =
            ua::parseCertificates(base::readFile(folders_.ownCertificateFile(), 1 << 20));
        if (!earlier.empty() && !earlier[0].applicationUri.empty()) {
            request.applicationUri = earlier[0].applicationUri;
        }
    }
    identity_ = ua::createIdentity(request);
    folders_.storeOwn(*identity_);
    log::info("made the application certificate {}", base::toText(folders_.ownCertificateFile()));
    return *identity_;
}

}  // namespace opcbridge::app
