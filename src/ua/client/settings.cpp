#include "ua/client/settings.hpp"

#include "base/format.hpp"
#include "base/host_name.hpp"
#include "base/text.hpp"

namespace opcbridge::ua {

namespace {

std::size_t startOfPath(std::string_view url) {
    const std::size_t scheme = url.find("://");
    return std::min(url.find('/', scheme == std::string_view::npos ? url.size() : scheme + 3),
                    url.size());
}

}  // namespace

std::map<std::string, std::string> securityWarningsOf(const ConnectionSettings& settings) {
    std::map<std::string, std::string> warnings;
    if (isDeprecated(settings.security)) {
        warnings["security"] = base::format(
            "security = \"{}\" is a deprecated policy, whose protection can be broken",
            settings.security == SecurityChoice::Basic256 ? "Basic256" : "Basic128Rsa15");
    }
    if (settings.allowsClearPassword) {
        warnings["allow_clear_password"] =
            "with allow_clear_password, anyone on the way to the server may read the password";
    }
    if (settings.acceptsExpiredCertificate) {
        warnings["accept_expired_certificate"] =
            "with accept_expired_certificate, the dates of the server's certificate are not "
            "checked";
    }
    if (settings.allowsSha1Certificates) {
        warnings["allow_sha1_certificates"] =
            "with allow_sha1_certificates, the server's certificate may be one that can be forged";
    }
    return warnings;
}

std::string_view pathOf(std::string_view url) {
    const std::string_view path = url.substr(startOfPath(url));
    return path.substr(0, path.find_last_not_of('/') + 1);
}

std::string withPath(std::string_view url, std::string_view path) {
    return std::string(url.substr(0, startOfPath(url))).append(path);
}

std::optional<EndpointUrl> EndpointUrl::parse(std::string_view url) {
    constexpr std::string_view scheme = "opc.tcp://";
    if (!base::equalsIgnoringCase(url.substr(0, scheme.size()), scheme)) {
        return std::nullopt;
    }
    auto rest = url.substr(scheme.size(), url.find('/', scheme.size()) - scheme.size());
    const bool bracketed = rest.starts_with('[');
    const auto hostEnd = std::min(rest.find(bracketed ? ']' : ':'), rest.size());
    if (bracketed && hostEnd == rest.size()) {
        return std::nullopt;
    }
    EndpointUrl parsed{
        std::string(bracketed ? rest.substr(1, hostEnd - 1) : rest.substr(0, hostEnd))};
    rest.remove_prefix(bracketed ? hostEnd + 1 : hostEnd);
    if (!rest.empty()) {
        parsed.port =
            rest[0] == ':' ? base::parseNumber<std::uint16_t>(rest.substr(1)).value_or(0) : 0;
    }
    const bool valid = parsed.port != 0 && !parsed.host.empty() &&
                       parsed.host.find_first_of(" @[]") == std::string::npos;
    return valid ? std::optional(parsed) : std::nullopt;
}

bool EndpointUrl::isLoopback() const {
    return base::isLoopbackHost(host);
}

}  // namespace opcbridge::ua
