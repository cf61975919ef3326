#include "ua/security/trust_list.hpp"

#include <algorithm>

#include "base/files.hpp"
#include "base/log.hpp"

namespace opcbridge::ua {

TrustList::TrustList(CertificateFolders folders, const base::Clock& clock)
    : folders_(std::move(folders)), clock_(clock), worker_(clock), poll_(worker_.executor()) {
    reloadIfChanged();
    worker_.post([this] { poll_.repeat(securityPollInterval, [this] { reloadIfChanged(); }); });
}

TrustList::~TrustList() {
    base::runAndWait(worker_.executor(), [this] { poll_.stop(); });
}

void TrustList::reloadIfChanged() {
    std::string fingerprint = folders_.fingerprint();
    if (generation_ > 0 && fingerprint == fingerprint_ &&
        std::none_of(inaccessible_.begin(), inaccessible_.end(), CertificateFolders::canRead)) {
        return;
    }
    auto content = folders_.read();
    auto rules = std::make_shared<TrustRules>();
    rules->revocationLists = std::move(content.revocationLists);
    std::vector<Certificate> awaiting;
    for (auto& stored : content.certificates) {
        const std::array lists{&rules->trusted, &rules->issuers, &awaiting, &rules->blocked};
        lists.at(static_cast<std::size_t>(stored.folder))->push_back(std::move(stored.certificate));
    }
    for (const auto& file : content.unreadable) {
        log::warning("{} is neither a certificate nor a revocation list in PEM or DER",
                     base::toText(file));
    }
    for (const auto& file : content.inaccessible) {
        log::warning("cannot read {}. Until that works, what was blocked or revoked stays so",
                     base::toText(file));
    }
    fingerprint_ = std::move(fingerprint);
    inaccessible_ = std::move(content.inaccessible);
    const std::lock_guard lock(mutex_);
    if (rules_ && !inaccessible_.empty()) {
        rules->keepRefusalsOf(*rules_);
    }
    // Someone may have deleted a rejected certificate, which is then to be kept anew.
    if (awaiting.size() < awaiting_.size()) {
        reported_.clear();
    }
    awaiting_ = std::move(awaiting);
    if (!rules_ || *rules_ != *rules) {
        rules_ = std::move(rules);
        ++generation_;
    }
}

Verdict TrustList::verify(std::string_view chain, const TrustOptions& options) {
    const auto presented = parsePresented(chain);
    std::unique_lock lock(mutex_);
    if (options.use == TrustOptions::Use::Client && !chain.empty() && chain == inProcess_) {
        return {};
    }
    const auto rules = rules_;
    lock.unlock();
    Verdict verdict = rules->verify(presented, clock_.now(), options);
    if (isBad(verdict.status)) {
        reportRefusal(presented.empty() ? Certificate{} : presented.front(), verdict);
    }
    return verdict;
}

void TrustList::trustInProcess(const Certificate& certificate) {
    const std::lock_guard lock(mutex_);
    inProcess_ = certificate.der;
}

void TrustList::reportRefusal(const Certificate& certificate, const Verdict& verdict) {
    constexpr std::size_t mostRemembered = 1000;
    const std::lock_guard lock(mutex_);
    if (reported_.size() >= mostRemembered) {
        reported_.clear();
    }
    const std::pair refusal(certificate.thumbprint, verdict.status);
    if (reported_.contains(refusal) || !refusals_.warn("refused a peer: " + verdict.fault.text())) {
        return;
    }
    reported_.insert(refusal);
    const bool isBlocked =
        std::count(rules_->blocked.begin(), rules_->blocked.end(), certificate) > 0;
    if (verdict.status == UA_STATUSCODE_BADCERTIFICATEUNTRUSTED && !isBlocked) {
        worker_.post([this, certificate] { folders_.keepRejected(certificate); });
    }
}

std::vector<Certificate> TrustList::awaitingTrust() const {
    const std::lock_guard lock(mutex_);
    return awaiting_;
}

}  // namespace opcbridge::ua
