#include "app/site/ua_connection.hpp"

namespace opcbridge::app {
namespace {

ua::TrustOptions trustOptionsOf(const ua::ConnectionSettings& settings) {
    const bool isOld = ua::isDeprecated(settings.security);
    return {.allowSha1 = isOld || settings.allowsSha1Certificates,
            .allowShortKey = isOld,
            .allowExpired = settings.acceptsExpiredCertificate};
}

/// Returns when the first certificate of the chain expires.
base::Time requireTrusted(ua::TrustList& trustList, const std::string& chain,
                          ua::TrustOptions options) {
    if (chain.empty()) {
        throw base::FaultError({"the server shows no readable certificate", "Give it one."});
    }
    ua::Verdict verdict = trustList.verify(chain, options);
    if (verdict.status == UA_STATUSCODE_BADCERTIFICATETIMEINVALID) {
        verdict.fault.cure += " If neither can be done, set accept_expired_certificate = true.";
    }
    if (ua::isBad(verdict.status)) {
        throw base::FaultError(verdict.fault);
    }
    return verdict.validUntil;
}

/// Empty while there is time.
std::string expiryWarning(base::Time validUntil) {
    if (validUntil > base::systemClock().now() + std::chrono::days{30}) {
        return {};
    }
    return base::format(
        "the server's certificate, or an issuer's, expires on {}; the link ends then",
        base::toIso8601(validUntil).substr(0, 10));
}

void tryOneSession(ua::ConnectionSettings settings) {
    ua::Client client({.connection = std::move(settings), .name = "opcbridge check"});
    client.start();
    if (const auto status = client.awaitFirstAttempt(); !status.connected) {
        throw base::FaultError(status.fault);
    }
}

}  // namespace

ua::ConnectionSettings connectionSettingsOf(const UaConnectionConfig& config) {
    ua::ConnectionSettings settings;
    settings.url = config.url;
    settings.failoverUrl = config.failoverUrl;
    settings.security = config.security;
    settings.mode = config.mode;
    settings.allowsClearPassword = config.allowsClearPassword;
    settings.acceptsExpiredCertificate = config.acceptsExpiredCertificate;
    settings.allowsSha1Certificates = config.allowsSha1Certificates;
    settings.locale = config.locale;
    settings.timeout = config.timeout;
    settings.sessionTimeout = config.sessionTimeout;
    if (config.account.user) {
        settings.user = *config.account.user;
        settings.password = [account = config.account] { return account.readPassword(); };
    }
    if (config.userCertificate && config.userKey) {
        settings.userCertificate = [certificate = *config.userCertificate, key = *config.userKey] {
            const ua::Identity user = ua::loadIdentity(certificate, key);
            return ua::KeyPair{user.certificate.der, user.privateKey};
        };
    }
    return settings;
}

void useCertificatesOf(StateFolder& state, ua::ConnectionSettings& settings,
                       std::shared_ptr<base::Health> health) {
    if (settings.security == ua::SecurityChoice::None && settings.user.empty() &&
        !settings.userCertificate) {
        return;
    }
    Pki& pki = state.pki();
    settings.identity = [own = pki.identity()] {
        return ua::ClientIdentity{own.certificate.applicationUri, {own.chain(), own.privateKey}};
    };
    settings.verifyServer = [trustList = pki.trustList(), options = trustOptionsOf(settings),
                             health = std::move(health)](const std::string& chain) {
        const base::Time validUntil = requireTrusted(*trustList, chain, options);
        if (health && !options.allowExpired) {
            health->warn("certificate expiry", expiryWarning(validUntil));
        }
    };
}

ua::ClientOptions clientOptionsOf(const UaConnectionConfig& config, StateFolder& state,
                                  std::shared_ptr<base::Health> health) {
    ua::ClientOptions options{connectionSettingsOf(config), health->name()};
    options.health = std::move(health);
    useCertificatesOf(state, options.connection, options.health);
    for (const auto& url : {config.url, config.failoverUrl}) {
        const auto parsed = ua::EndpointUrl::parse(url);
        if (config.security == ua::SecurityChoice::None && parsed && !parsed->isLoopback()) {
            log::warning(
                "{}: with security = \"None\", anyone on the way to {} can read and forge its "
                "traffic",
                options.name, url);
        }
    }
    return options;
}

Probes uaConnectionProbes(const std::string& name, const UaConnectionConfig& config,
                          StateFolder& state) {
    Probes probes;
    for (const auto& url : {config.url, config.failoverUrl}) {
        if (url.empty()) {
            continue;
        }
        auto settings = connectionSettingsOf(config);
        settings.url = url;
        settings.failoverUrl.clear();
        probes.push_back(
            {base::format("{}: connect to {}", name, url), [&state, settings]() mutable {
                 useCertificatesOf(state, settings);
                 tryOneSession(settings);
             }});
        for (const auto& entry : ua::securityWarningsOf(settings)) {
            std::string& caveat = probes.back().caveat;
            caveat += (caveat.empty() ? "" : "; ") + entry.second;
        }
    }
    return probes;
}

}  // namespace opcbridge::app
