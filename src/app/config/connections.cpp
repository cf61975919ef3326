#include "app/config/connections.hpp"

#include <cstdlib>

#include "app/config/table.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/unicode.hpp"

namespace opcbridge::app {
namespace {

/// Its first line, as an editor adds a line end.
std::string passwordInFile(const std::filesystem::path& file) {
    const auto text = base::decodeTextFile(base::readFile(file, 4'096));
    return text.substr(0, text.find('\n'));
}

std::string passwordInVariable(const std::string& name) {
#ifdef _WIN32
    if (const auto* value =
            _wgetenv(reinterpret_cast<const wchar_t*>(base::toUtf16(name).c_str()))) {
        return base::toUtf8(reinterpret_cast<const char16_t*>(value));
    }
#else
    if (const char* const value = std::getenv(name.c_str())) {
        return value;
    }
#endif
    throw base::FaultError({base::format("the environment variable {} is not set", name),
                            "Set it to the password, for the account that runs opcbridge."});
}

Account readAccount(Table& table) {
    Account account{table.text("user"), table.path("password_file"), table.text("password_env")};
    if (table.raw("password") != nullptr) {
        table.fault("password",
                    "a password does not belong in this file; use password_file or password_env");
        return {};
    }
    if (const auto contradiction = account.contradiction(); !contradiction.empty()) {
        table.fault("user", contradiction);
        return {};
    }
    return account;
}

std::string checkedUaUrl(Table& table, std::string_view key, std::string url) {
    if (!url.empty() && !ua::EndpointUrl::parse(url)) {
        table.fault(key, base::format("'{}' is not of the form opc.tcp://host:port", url));
    }
    return url;
}

}  // namespace

std::string_view Account::contradiction() const {
    if (passwordFile && passwordVariable) {
        return "give either a password file or a password variable";
    }
    if (user.has_value() != (passwordFile || passwordVariable) || user == "") {
        return "a user and a password, from a file or an environment variable, go together";
    }
    return {};
}

std::string Account::readPassword() const {
    return passwordFile ? passwordInFile(*passwordFile)
                        : passwordInVariable(passwordVariable.value());
}

std::string_view ClassicConnectionConfig::contradiction() const {
    return account.user && url.isLocal()
               ? "a user is for another host; on this one COM uses the account that runs opcbridge"
               : "";
}

std::string_view UaConnectionConfig::contradiction() const {
    if (userCertificate.has_value() != userKey.has_value()) {
        return "a user certificate and its key go together";
    }
    if (account.user && userCertificate) {
        return "give either a user or a user certificate";
    }
    return {};
}

ClassicConnectionConfig readClassicConnection(Table& table, classic::Protocol protocol) {
    ClassicConnectionConfig config;
    try {
        if (const auto text = table.requiredText("server"); !text.empty()) {
            config.url = classic::parseUrl(text);
            if (config.url.protocol != protocol) {
                config.url.protocol = protocol;
                table.fault("server",
                            "has the wrong scheme for this table; write " + config.url.text());
            }
        }
    } catch (const base::FaultError& failure) {
        table.fault("server", failure.what());
    }
    config.account = readAccount(table);
    if (const auto contradiction = config.contradiction(); !contradiction.empty()) {
        table.fault("user", contradiction);
    }
    return config;
}

UaConnectionConfig readUaConnection(Table& table) {
    UaConnectionConfig config;
    config.url = checkedUaUrl(table, "server", table.requiredText("server"));
    config.failoverUrl = checkedUaUrl(table, "failover", table.text("failover").value_or(""));
    config.security =
        static_cast<ua::SecurityChoice>(table.choice("security", securityChoiceNames).value_or(0));
    config.mode =
        static_cast<ua::ModeChoice>(table.choice("security_mode", modeChoiceNames).value_or(0));
    if (config.security == ua::SecurityChoice::None && config.mode != ua::ModeChoice::Strongest) {
        table.fault("security_mode", "with security = \"None\" nothing is signed or encrypted");
    }
    config.account = readAccount(table);
    config.userCertificate = table.path("user_certificate");
    config.userKey = table.path("user_key");
    if (const auto contradiction = config.contradiction(); !contradiction.empty()) {
        table.fault("user", contradiction);
    }
    config.allowsClearPassword = table.flag("allow_clear_password").value_or(false);
    config.acceptsExpiredCertificate = table.flag("accept_expired_certificate").value_or(false);
    config.allowsSha1Certificates = table.flag("allow_sha1_certificates").value_or(false);
    config.locale = table.text("locale").value_or("");
    config.timeout = readTimeout(table).value_or(config.timeout);
    config.sessionTimeout =
        table.duration("session_timeout", std::chrono::seconds{1}, std::chrono::days{1})
            .value_or(config.sessionTimeout);
    return config;
}

std::optional<base::Millis> readTimeout(Table& table) {
    return table.duration("timeout", shortestTimeout, longestTimeout);
}

}  // namespace opcbridge::app
