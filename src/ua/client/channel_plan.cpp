#include "ua/client/channel_plan.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <tuple>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::ua {
namespace {

/// From weakest to strongest. The two deprecated ones protect a channel only on request.
constexpr std::array<std::string_view, 6> policiesByStrength{
    "None",           "Basic128Rsa15",       "Basic256", "Aes128_Sha256_RsaOaep",
    "Basic256Sha256", "Aes256_Sha256_RsaPss"};
constexpr int weakestCurrentPolicy = 3;

/// -1 for a policy that is not known.
int strengthOf(std::string_view uri) {
    const auto* const found =
        std::find(policiesByStrength.begin(), policiesByStrength.end(), policyNameOf(uri));
    return found == policiesByStrength.end() ? -1
                                             : static_cast<int>(found - policiesByStrength.begin());
}

std::string_view requiredPolicy(SecurityChoice choice) {
    switch (choice) {
        case SecurityChoice::Basic256Sha256: return "Basic256Sha256";
        case SecurityChoice::Aes128Sha256RsaOaep: return "Aes128_Sha256_RsaOaep";
        case SecurityChoice::Aes256Sha256RsaPss: return "Aes256_Sha256_RsaPss";
        case SecurityChoice::Basic256: return "Basic256";
        case SecurityChoice::Basic128Rsa15: return "Basic128Rsa15";
        default: return {};
    }
}

/// Higher is better, and 0 is not allowed.
int rankOf(const UA_EndpointDescription& endpoint, const ConnectionSettings& settings) {
    const auto transport = viewOf(endpoint.transportProfileUri);
    if (!transport.empty() && !transport.ends_with("/uatcp-uasc-uabinary")) {
        return 0;
    }
    const auto policy = viewOf(endpoint.securityPolicyUri);
    if (endpoint.securityMode == UA_MESSAGESECURITYMODE_NONE) {
        const bool wanted = settings.security == SecurityChoice::None ||
                            settings.security == SecurityChoice::NoneIfOffered;
        return wanted && strengthOf(policy) == 0 ? 100 : 0;
    }
    const bool encrypts = endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGNANDENCRYPT;
    const bool signs = endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGN;
    const auto required = requiredPolicy(settings.security);
    const bool allowed = settings.security != SecurityChoice::None &&
                         (required.empty() ? strengthOf(policy) >= weakestCurrentPolicy
                                           : required == policyNameOf(policy)) &&
                         ((encrypts && settings.mode != ModeChoice::Sign) ||
                          (signs && settings.mode != ModeChoice::SignAndEncrypt));
    return allowed ? strengthOf(policy) + (encrypts ? 10 : 0) : 0;
}

std::string_view protectionOf(const UA_UserTokenPolicy& login,
                              const UA_EndpointDescription& endpoint) {
    return viewOf(login.securityPolicyUri.length > 0 ? login.securityPolicyUri
                                                     : endpoint.securityPolicyUri);
}

UA_UserTokenType tokenTypeFor(const ConnectionSettings& settings) {
    if (settings.userCertificate) {
        return UA_USERTOKENTYPE_CERTIFICATE;
    }
    return settings.user.empty() ? UA_USERTOKENTYPE_ANONYMOUS : UA_USERTOKENTYPE_USERNAME;
}

const UA_UserTokenPolicy* bestLogin(const UA_EndpointDescription& endpoint, UA_UserTokenType type,
                                    bool allowsClearPassword) {
    const bool needsNoProtection =
        type == UA_USERTOKENTYPE_USERNAME &&
        (allowsClearPassword || endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGNANDENCRYPT);
    const UA_UserTokenPolicy* best = nullptr;
    int toBeat = needsNoProtection ? -1 : 0;
    for (const auto& login : spanOf(endpoint.userIdentityTokens, endpoint.userIdentityTokensSize)) {
        const int strength =
            type == UA_USERTOKENTYPE_ANONYMOUS ? 1 : strengthOf(protectionOf(login, endpoint));
        if (login.tokenType == type && strength > toBeat) {
            best = &login;
            toBeat = strength;
        }
    }
    return best;
}

base::Fault noEndpoint(std::span<const UA_EndpointDescription> endpoints) {
    std::set<std::string> offers;
    for (const auto& endpoint : endpoints) {
        offers.insert(
            base::format("{}{}", policyNameOf(viewOf(endpoint.securityPolicyUri)),
                         endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGN ? " (Sign)" : ""));
    }
    if (offers == std::set<std::string>{"None"}) {
        return {
            "the server offers no secured endpoint",
            "Turn security on in the server or, if the network is safe, set security to \"None\"."};
    }
    return {"the server has no endpoint with the security asked for; it offers " +
                base::join(offers, ", "),
            "Turn a current policy on in the server, or set security to one that it offers."};
}

base::Fault noLogin(UA_UserTokenType type) {
    switch (type) {
        case UA_USERTOKENTYPE_ANONYMOUS:
            return {"the server takes no anonymous users",
                    "Give a user and a password, or a user certificate."};
        case UA_USERTOKENTYPE_USERNAME:
            return {"the server takes no password on this endpoint, or only in clear",
                    "Use an encrypted endpoint, turn on user names in the server or, if the "
                    "network is safe, set allow_clear_password = true."};
        default:
            return {"the server takes no user certificate on this endpoint",
                    "Use a secured endpoint, or a user and a password."};
    }
}

// OPC UA certificates are longer than 255 bytes and shorter than 64 KiB, which fixes the DER
// header.
void cutToLeaf(UA_ByteString& chain) {
    if (chain.length >= 4 && chain.data[0] == 0x30 && chain.data[1] == 0x82) {
        chain.length =
            std::min<std::size_t>(chain.length, 4 + (chain.data[2] << 8 | chain.data[3]));
    }
}

void addSecrets(ChannelPlan& plan, const ConnectionSettings& settings) {
    const auto type = tokenTypeFor(settings);
    // An encrypted password is safe only if the key is really the server's.
    if (plan.usesCertificates()) {
        plan.identity = settings.identity();
        plan.verifiedChain = viewOf(plan.endpoint->serverCertificate);
        settings.verifyServer(plan.verifiedChain);
    }
    cutToLeaf(plan.endpoint->serverCertificate);
    if (type == UA_USERTOKENTYPE_CERTIFICATE) {
        plan.userKeys = settings.userCertificate();
    } else if (type == UA_USERTOKENTYPE_USERNAME && settings.password) {
        plan.password = settings.password();
    }
}

struct Choice {
    const UA_EndpointDescription* endpoint = nullptr;
    const UA_UserTokenPolicy* login = nullptr;
    bool isAnyAllowed = false;
};

/// Higher is safer. A password in clear is the last resort.
std::tuple<bool, int, int> securityOf(const UA_EndpointDescription& endpoint,
                                      const UA_UserTokenPolicy& login,
                                      const ConnectionSettings& settings) {
    const bool needsNone = login.tokenType != UA_USERTOKENTYPE_USERNAME ||
                           endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGNANDENCRYPT;
    const int protection = needsNone ? 1 : strengthOf(protectionOf(login, endpoint));
    return {protection > 0, rankOf(endpoint, settings), protection};
}

/// Higher is better. Several servers may share a port, each with its own path.
int fitOfPath(const UA_EndpointDescription& endpoint, std::string_view url) {
    const std::string_view path = pathOf(viewOf(endpoint.endpointUrl));
    if (path.ends_with(discoveryPath)) {
        return 0;
    }
    const std::string_view ours = pathOf(url);
    return !ours.empty() && (ours == path || ours == std::string(path).append(discoveryPath)) ? 2
                                                                                              : 1;
}

Choice choose(const ConnectionSettings& settings, std::string_view url,
              std::span<const UA_EndpointDescription> endpoints) {
    const auto merit = [&](const UA_EndpointDescription& endpoint,
                           const UA_UserTokenPolicy& login) {
        return std::pair(fitOfPath(endpoint, url), securityOf(endpoint, login, settings));
    };
    Choice best;
    for (const auto& endpoint : endpoints) {
        if (rankOf(endpoint, settings) == 0) {
            continue;
        }
        best.isAnyAllowed = true;
        const auto* const login =
            bestLogin(endpoint, tokenTypeFor(settings), settings.allowsClearPassword);
        if (login != nullptr && (best.endpoint == nullptr ||
                                 merit(endpoint, *login) > merit(*best.endpoint, *best.login))) {
            best = {&endpoint, login, true};
        }
    }
    return best;
}

std::string describe(const UA_EndpointDescription& endpoint) {
    return base::format(
        "{} with {}", policyNameOf(viewOf(endpoint.securityPolicyUri)),
        endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGN ? "Sign" : "SignAndEncrypt");
}

}  // namespace

std::string_view policyNameOf(std::string_view uri) {
    return uri.substr(uri.rfind('#') + 1);
}

std::string_view ChannelPlan::loginPolicy() const {
    return protectionOf(**login, *endpoint);
}

bool ChannelPlan::usesCertificates() const {
    return isSecured() || (login && (*login)->tokenType != UA_USERTOKENTYPE_ANONYMOUS &&
                           strengthOf(loginPolicy()) > 0);
}

void ChannelPlan::setUrl(std::string_view url) {
    UA_String_clear(&endpoint->endpointUrl);
    endpoint->endpointUrl = copyText(url);
}

ChannelPlan planDiscovery(const std::string& url) {
    ChannelPlan plan;
    plan.setUrl(url);
    plan.endpoint->securityMode = UA_MESSAGESECURITYMODE_NONE;
    plan.endpoint->securityPolicyUri = copyText("http://opcfoundation.org/UA/SecurityPolicy#None");
    return plan;
}

ChannelPlan planSession(const ConnectionSettings& settings, const std::string& url,
                        std::span<const UA_EndpointDescription> endpoints) {
    const Choice best = choose(settings, url, endpoints);
    if (best.endpoint == nullptr) {
        throw base::FaultError(best.isAnyAllowed ? noLogin(tokenTypeFor(settings))
                                                 : noEndpoint(endpoints));
    }
    ChannelPlan plan{Owned(*best.endpoint), Owned(*best.login)};
    // Servers advertise host names and ports that their clients cannot reach.
    const std::string_view advertised = viewOf(best.endpoint->endpointUrl);
    plan.setUrl(pathOf(advertised).empty() && pathOf(url).empty()
                    ? url
                    : withPath(url, advertised.substr(withPath(advertised, "").size())));
    addSecrets(plan, settings);
    return plan;
}

std::optional<base::Fault> findWithheldEndpoint(const ChannelPlan& plan,
                                                const ConnectionSettings& settings,
                                                const std::string& url,
                                                std::span<const UA_EndpointDescription> endpoints) {
    const Choice best = choose(settings, url, endpoints);
    if (!plan.isSecured() || best.endpoint == nullptr ||
        best.endpoint->securityMode == UA_MESSAGESECURITYMODE_NONE ||
        securityOf(*best.endpoint, *best.login, settings) <=
            securityOf(*plan.endpoint, **plan.login, settings)) {
        return std::nullopt;
    }
    return base::Fault{
        base::format("a stronger endpoint was withheld: the server offers {}, but the list that "
                     "came without security led to {}",
                     describe(*best.endpoint), describe(*plan.endpoint)),
        "Someone may be changing the traffic. If the server itself is at fault, set security and "
        "security_mode to the weaker one."};
}

}  // namespace opcbridge::ua
