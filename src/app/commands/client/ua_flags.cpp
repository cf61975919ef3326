#include "app/commands/client/ua_flags.hpp"

#include <algorithm>

#include "app/commands/flags.hpp"
#include "app/site/ua_connection.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

std::optional<std::size_t> choiceOf(const Arguments& arguments, std::string_view flag,
                                    std::span<const std::string_view> names) {
    const auto typed = arguments.text(flag);
    if (!typed) {
        return std::nullopt;
    }
    const auto found = std::find_if(names.begin(), names.end(), [&](auto name) {
        return base::equalsIgnoringCase(name, *typed);
    });
    if (found == names.end()) {
        throw UsageError(
            base::format("{} takes one of {}, not '{}'", flag, base::join(names, ", "), *typed));
    }
    return found - names.begin();
}

void useCertificates(const Arguments& arguments, ua::ConnectionSettings& settings) {
    const auto file = arguments.path("--config");
    if (!file) {
        settings.identity = []() -> ua::ClientIdentity {
            throw base::FaultError(
                {"a secured connection, or a user, needs a certificate and a trust list",
                 "Add --config with a configuration file, even an empty one, to use those in its "
                 "state folder. Or add --security None."});
        };
        return;
    }
    StateFolder state(Configuration::load(*file));
    useCertificatesOf(state, settings);
}

}  // namespace

std::vector<Parameter> uaFlags() {
    auto flags = connectionFlags();
    flags.insert(
        flags.begin(),
        {{"--security", "opc.tcp: " + base::join(securityChoiceNames, ", ")},
         {"--security-mode", "opc.tcp: Sign or SignAndEncrypt"},
         {"--config", "opc.tcp: use the certificate and trust list of this configuration"},
         {"--user-certificate", "opc.tcp: a certificate to sign in with"},
         {"--user-key", "opc.tcp: its private key"},
         {"--allow-clear-password",
          "opc.tcp: send the password unencrypted if the server needs that", Parameter::Kind::Flag},
         {"--accept-expired-certificate", "opc.tcp: accept a server's certificate that has expired",
          Parameter::Kind::Flag},
         {"--allow-sha1-certificates", "opc.tcp: accept certificates signed with SHA-1",
          Parameter::Kind::Flag},
         {"--notifier", "opc.tcp: the node whose events to use; default: the Server object"}});
    return flags;
}

ua::ConnectionSettings settingsFromFlags(const std::string& url, const Arguments& arguments) {
    const auto parsed = ua::EndpointUrl::parse(url);
    if (!parsed) {
        throw UsageError(base::format("'{}' is not of the form opc.tcp://host:port", url));
    }
    UaConnectionConfig config{
        .url = url,
        .account = accountOf(arguments),
        .userCertificate = arguments.path("--user-certificate"),
        .userKey = arguments.path("--user-key"),
        .allowsClearPassword = arguments.has("--allow-clear-password"),
        .acceptsExpiredCertificate = arguments.has("--accept-expired-certificate"),
        .allowsSha1Certificates = arguments.has("--allow-sha1-certificates")};
    if (const auto contradiction = config.contradiction(); !contradiction.empty()) {
        throw UsageError(std::string(contradiction));
    }
    config.mode = static_cast<ua::ModeChoice>(
        choiceOf(arguments, "--security-mode", modeChoiceNames).value_or(0));
    if (const auto choice = choiceOf(arguments, "--security", securityChoiceNames)) {
        config.security = static_cast<ua::SecurityChoice>(*choice);
    } else if (parsed->isLoopback() && !arguments.has("--config") &&
               !arguments.has("--security-mode")) {
        // Nothing leaves this machine, and nobody has asked for security.
        config.security = ua::SecurityChoice::NoneIfOffered;
    }
    if (config.security == ua::SecurityChoice::None && config.mode != ua::ModeChoice::Strongest) {
        throw UsageError(
            "with --security None nothing is signed or encrypted; leave out --security-mode");
    }
    config.timeout = timeoutOf(arguments, config.timeout);
    auto settings = connectionSettingsOf(config);
    useCertificates(arguments, settings);
    return settings;
}

}  // namespace opcbridge::app
