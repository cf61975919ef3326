#pragma once

#include "ua/client/settings.hpp"
#include "ua/types/node_id.hpp"

namespace opcbridge::ua {

/// All that it takes to open one secure channel, and perhaps a session on it.
struct ChannelPlan {
    Owned<UA_EndpointDescription> endpoint;
    std::optional<Owned<UA_UserTokenPolicy>> login;  ///< Without one, there is no session.
    ClientIdentity identity;                         ///< Without keys if nothing is secured.
    std::string password;
    KeyPair userKeys;
    std::string verifiedChain;  ///< The server's, unless nothing depends on it.

    [[nodiscard]] bool isSecured() const {
        return endpoint->securityMode != UA_MESSAGESECURITYMODE_NONE;
    }

    /// The URI of the policy that protects the user's token.
    [[nodiscard]] std::string_view loginPolicy() const;

    /// Whether the channel or the user's token is protected with the server's key.
    [[nodiscard]] bool usesCertificates() const;

    void setUrl(std::string_view url);
};

/// How the path ends at which some servers offer nothing but discovery.
constexpr std::string_view discoveryPath = "/discovery";

/// For GetEndpoints.
ChannelPlan planDiscovery(const std::string& url);

/// Chooses an endpoint and a way to log in, checks the server's certificate and fetches the
/// secrets. It may block, and throws base::FaultError rather than settle for less than the settings
/// ask.
ChannelPlan planSession(const ConnectionSettings& settings, const std::string& url,
                        std::span<const UA_EndpointDescription> endpoints);

/// Anyone on the way can change the answer to GetEndpoints, but not the list that comes with a
/// secured session (Part 4, 5.6.2). A fault if that list would have led to more security than
/// `plan` has.
std::optional<base::Fault> findWithheldEndpoint(const ChannelPlan& plan,
                                                const ConnectionSettings& settings,
                                                const std::string& url,
                                                std::span<const UA_EndpointDescription> endpoints);

/// "Basic256Sha256", from the policy's URI.
std::string_view policyNameOf(std::string_view uri);

}  // namespace opcbridge::ua
