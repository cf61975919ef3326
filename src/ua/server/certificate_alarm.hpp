#pragma once

#include "ua/host/host.hpp"
#include "ua/security/certificate.hpp"

namespace opcbridge::ua {

/// The CertificateExpirationAlarm of Part 9, 5.8.9.5, for our own certificate.
class CertificateAlarm {
public:
    CertificateAlarm(Host& host, const Certificate& certificate, std::chrono::days warning);

private:
    void check();

    const base::Clock& clock_;
    base::Time expiry_;
    std::chrono::days warning_;
    SystemAlarm alarm_;
    std::string message_;
    base::Timer timer_;
};

}  // namespace opcbridge::ua
