#include "ua/server/certificate_alarm.hpp"

#include "base/log.hpp"

namespace opcbridge::ua {

CertificateAlarm::CertificateAlarm(Host& host, const Certificate& certificate,
                                   std::chrono::days warning)
    : clock_(host.clock()),
      expiry_(certificate.notAfter),
      warning_(warning),
      alarm_(host.systemAlarms(), {.type = UA_NS0ID_CERTIFICATEEXPIRATIONALARMTYPE,
                                   .sourceName = "Server",
                                   .conditionName = "CertificateExpiration",
                                   .severity = 700}),
      timer_(*host.executor()) {
    alarm_.setField(Field::ExpirationDate, Variant(expiry_));
    alarm_.setField(Field::ExpirationLimit,
                    Variant(static_cast<double>(base::Millis(warning).count())));
    alarm_.setField(Field::CertificateType,
                    Variant(NodeId(UA_NS0ID_RSASHA256APPLICATIONCERTIFICATETYPE)));
    alarm_.setField(Field::Certificate, Variant(ByteString{certificate.der}));
    check();
    timer_.repeat(std::chrono::minutes{1}, [this] { check(); });
}

void CertificateAlarm::check() {
    const base::Time now = clock_.now();
    if (now < expiry_ - warning_) {
        message_.clear();
        alarm_.clear("The server's certificate is valid");
        return;
    }
    const auto message =
        base::format("The server's certificate {} on {}. Run: opcbridge cert renew CONFIG",
                     now < expiry_ ? "expires" : "expired", base::toIso8601(expiry_).substr(0, 10));
    if (std::exchange(message_, message) != message) {
        log::warning("{}", message);
        alarm_.raise(message);
    }
}

}  // namespace opcbridge::ua
