#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "base/fault.hpp"
#include "base/time.hpp"

namespace opcbridge::ua {

enum class SecurityChoice {
    Strongest,  ///< Of the server's secured endpoints. It never falls back to None.
    None,
    Basic256Sha256,
    Aes128Sha256RsaOaep,
    Aes256Sha256RsaPss,
    Basic256,  ///< Deprecated, like the next, and taken only when it is named.
    Basic128Rsa15,
    NoneIfOffered,  ///< Otherwise the strongest.
};

enum class ModeChoice { Strongest, Sign, SignAndEncrypt };

/// A certificate in DER, and its key in DER or PEM.
struct KeyPair {
    std::string certificate;
    std::string privateKey;
};

struct ClientIdentity {
    std::string applicationUri;
    KeyPair keys;
};

/// How to reach one UA server. The functions are called at each attempt that needs them, on a
/// thread that may wait for the disk. What they throw becomes the link's fault.
struct ConnectionSettings {
    std::string url;
    std::string failoverUrl;  ///< Tried in turn with `url`, unless empty.
    SecurityChoice security = SecurityChoice::Strongest;
    ModeChoice mode = ModeChoice::Strongest;

    /// Each gives up some security, for a server that works in no other way.
    bool allowsClearPassword = false;
    bool acceptsExpiredCertificate = false;
    bool allowsSha1Certificates = false;

    std::function<ClientIdentity()> identity;

    /// Throws unless the server's certificate, or chain, is trusted. It is asked again now and
    /// then while the link lasts.
    std::function<void(const std::string& certificate)> verifyServer;

    /// With neither a user nor a user certificate, the session is anonymous.
    std::string user;
    std::function<std::string()> password;
    std::function<KeyPair()> userCertificate;

    std::string locale;

    /// For each request, and for a server that has fallen silent.
    base::Millis timeout{10'000};

    /// How long the server is asked to keep the session and its notifications without a link.
    base::Millis sessionTimeout{60'000};
};

[[nodiscard]] constexpr bool isDeprecated(SecurityChoice choice) {
    return choice == SecurityChoice::Basic256 || choice == SecurityChoice::Basic128Rsa15;
}

/// What the settings give up in security: a sentence for each, by the name of its key.
std::map<std::string, std::string> securityWarningsOf(const ConnectionSettings& settings);

/// "/UA/Server" of "opc.tcp://plc:4840/UA/Server/", or empty.
std::string_view pathOf(std::string_view url);
std::string withPath(std::string_view url, std::string_view path);

struct EndpointUrl {
    std::string host;  ///< An IPv6 address is without its brackets.
    std::uint16_t port = 4840;

    /// Reads opc.tcp://host[:port][/path].
    static std::optional<EndpointUrl> parse(std::string_view url);

    [[nodiscard]] bool isLoopback() const;
};

}  // namespace opcbridge::ua
