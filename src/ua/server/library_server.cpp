#include "ua/server/library_server.hpp"

#include <open62541/server_config_default.h>

#include <algorithm>

#include "base/format.hpp"
#include "base/version.hpp"
#include "ua/loop/listening.hpp"
#include "ua/security/machine.hpp"
#include "ua/server/credentials.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

void succeed(Status status) {
    if (isBad(status)) {
        throw std::runtime_error("cannot set up the UA server: " + statusName(status));
    }
}

void replaceText(UA_String& field, std::string_view text) {
    UA_String_clear(&field);
    field = copyText(text);
}

void replaceTexts(UA_String*& field, std::size_t& size, std::string_view text) {
    UA_Array_delete(field, size, &dataTypeOf<UA_String>());
    allocate(field, size, 1)[0] = copyText(text);
}

bool meansAllInterfaces(std::string_view host) {
    return host == "0.0.0.0" || host == "::";
}

std::string urlFor(const std::string& host, std::uint16_t port) {
    return base::format("opc.tcp://{}:{}",
                        host.find(':') == std::string::npos ? host : "[" + host + "]", port);
}

void describeProduct(UA_ServerConfig& config, const ServerOptions& options) {
    constexpr std::string_view productUri = "urn:opcbridge";
    replaceText(config.buildInfo.productUri, productUri);
    replaceText(config.buildInfo.productName, "opcbridge");
    replaceText(config.buildInfo.manufacturerName, "The opcbridge authors");
    replaceText(config.buildInfo.softwareVersion, base::version());
    replaceText(config.buildInfo.buildNumber, base::version());
    config.buildInfo.buildDate = 0;
    UA_ApplicationDescription& application = config.applicationDescription;
    replaceText(application.applicationUri, applicationUriOf(options));
    replaceText(application.productUri, productUri);
    replaceText(application.applicationName.text, "opcbridge@" + machineName());
    replaceTexts(application.discoveryUrls, application.discoveryUrlsSize, endpointUrlOf(options));
    replaceTexts(config.serverUrls, config.serverUrlsSize,
                 urlFor(meansAllInterfaces(options.host) ? "" : options.host, options.port));
}

// Those of operations only feed Server/ServerCapabilities: we enforce them ourselves.
void setLimits(UA_ServerConfig& config) {
    config.maxSecureChannels = limits::channels;
    config.maxSessions = limits::sessions;
    config.maxSessionTimeout = static_cast<double>(limits::sessionTimeout.count());
    config.maxSecurityTokenLifetime = 3'600'000;
    config.tcpMaxMsgSize = limits::messageBytes;
    config.tcpMaxChunks = limits::messageBytes / 4096;  // The smallest has 8192, headers included.
    config.maxNodesPerRead = config.maxNodesPerWrite = limits::operationsPerRequest;
    config.maxNodesPerRegisterNodes = config.maxMonitoredItemsPerCall =
        limits::operationsPerRequest;
    config.maxNodesPerBrowse = config.maxNodesPerTranslateBrowsePathsToNodeIds =
        limits::browsesPerRequest;
    config.maxNodesPerMethodCall = limits::callsPerRequest;
}

bool offers(const ServerOptions& options, ServerPolicy policy) {
    return std::count(options.policies.begin(), options.policies.end(), policy) > 0;
}

Status verifyChain(const UA_CertificateVerification* verification,
                   const UA_ByteString* chain) noexcept {
    const auto& options = *static_cast<const ServerOptions*>(verification->context);
    return Credentials(options).verifyApplication(viewOf(*chain)).status;
}

Status verifyUri(const UA_CertificateVerification* /*verification*/, const UA_ByteString* chain,
                 const UA_String* uri) noexcept {
    const auto presented = parsePresented(viewOf(*chain));
    if (presented.empty()) {
        return UA_STATUSCODE_BADCERTIFICATEINVALID;
    }
    return presented[0].applicationUri == viewOf(*uri) ? UA_STATUSCODE_GOOD
                                                       : UA_STATUSCODE_BADCERTIFICATEURIINVALID;
}

void useTrustList(UA_CertificateVerification& verification, const ServerOptions& options) {
    if (verification.clear != nullptr) {
        verification.clear(&verification);
    }
    verification.context = const_cast<ServerOptions*>(&options);
    verification.verifyCertificate = verifyChain;
    verification.verifyApplicationURI = verifyUri;
    verification.clear = nullptr;
}

void addPolicies(UA_ServerConfig& config, const ServerOptions& options) {
    // None is always there, for GetEndpoints.
    config.securityPolicyNoneDiscoveryOnly = !offers(options, ServerPolicy::None);
    succeed(UA_ServerConfig_addSecurityPolicyNone(&config, nullptr));
    if (!options.identity) {
        return;
    }
    const std::string chain = options.identity->chain();
    const UA_ByteString certificate = borrow(chain);
    const UA_ByteString key = borrow(options.identity->privateKey);
    // On an unsecured channel, this one encrypts passwords.
    if (offers(options, ServerPolicy::Basic256Sha256) || offers(options, ServerPolicy::None)) {
        succeed(UA_ServerConfig_addSecurityPolicyBasic256Sha256(&config, &certificate, &key));
    }
    if (offers(options, ServerPolicy::Aes128Sha256RsaOaep)) {
        succeed(UA_ServerConfig_addSecurityPolicyAes128Sha256RsaOaep(&config, &certificate, &key));
    }
    if (offers(options, ServerPolicy::Aes256Sha256RsaPss)) {
        succeed(UA_ServerConfig_addSecurityPolicyAes256Sha256RsaPss(&config, &certificate, &key));
    }
    useTrustList(config.secureChannelPKI, options);
    useTrustList(config.sessionPKI, options);
}

void addEndpoints(UA_ServerConfig& config, const ServerOptions& options) {
    for (const ServerPolicy policy : options.policies) {
        const auto strength = static_cast<UA_Byte>(policy);
        const auto add = [&](UA_MessageSecurityMode mode, int level) {
            const auto uri = base::format("http://opcfoundation.org/UA/SecurityPolicy#{}",
                                          serverPolicyNames.at(strength));
            succeed(UA_ServerConfig_addEndpoint(&config, borrow(uri), mode));
            config.endpoints[config.endpointsSize - 1].securityLevel = static_cast<UA_Byte>(level);
        };
        if (policy == ServerPolicy::None) {
            add(UA_MESSAGESECURITYMODE_NONE, 0);
            continue;
        }
        add(UA_MESSAGESECURITYMODE_SIGNANDENCRYPT, 10 + strength);
        if (options.allowSignOnly) {
            add(UA_MESSAGESECURITYMODE_SIGN, strength);
        }
    }
}

void addTokenPolicies(UA_AccessControl& control, const ServerOptions& options) {
    std::vector<std::pair<UA_UserTokenType, std::string_view>> kinds;
    if (options.anonymous != Role::None) {
        kinds.emplace_back(UA_USERTOKENTYPE_ANONYMOUS, "anonymous");
    }
    if (options.users) {
        kinds.emplace_back(UA_USERTOKENTYPE_USERNAME, "username");
        kinds.emplace_back(UA_USERTOKENTYPE_CERTIFICATE, "certificate");
    }
    const auto policies =
        allocate(control.userTokenPolicies, control.userTokenPoliciesSize, kinds.size());
    for (std::size_t i = 0; i < kinds.size(); ++i) {
        policies[i].tokenType = kinds[i].first;
        policies[i].policyId = copyText(kinds[i].second);
    }
    control.clear = [](UA_AccessControl* self) {
        UA_Array_delete(self->userTokenPolicies, self->userTokenPoliciesSize,
                        &dataTypeOf<UA_UserTokenPolicy>());
    };
}

UA_Server* makeServer(const ServerOptions& options, EventLoop& loop) {
    UA_ServerConfig config{};
    config.logging = EventLoop::logger();
    config.eventLoop = loop.raw();
    config.externalEventLoop = true;
    try {
        succeed(UA_ServerConfig_setBasics(&config));
        config.tcpReuseAddr = needsAddressReuse;
        config.verifyRequestTimestamp = UA_RULEHANDLING_ACCEPT;  // Some devices have no clock.
        describeProduct(config, options);
        setLimits(config);
        addPolicies(config, options);
        addEndpoints(config, options);
        addTokenPolicies(config.accessControl, options);
    } catch (...) {
        UA_ServerConfig_clean(&config);
        throw;
    }
    UA_Server* const server = UA_Server_newWithConfig(&config);
    succeed(server == nullptr ? UA_STATUSCODE_BADOUTOFMEMORY : UA_STATUSCODE_GOOD);
    return server;
}

}  // namespace

std::string applicationUriOf(const ServerOptions& options) {
    return options.identity ? options.identity->certificate.applicationUri
                            : defaultApplicationUri();
}

std::string endpointUrlOf(const ServerOptions& options) {
    const std::string own = meansAllInterfaces(options.host) ? machineName() : options.host;
    return urlFor(options.advertisedHost.empty() ? own : options.advertisedHost, options.port);
}

LibraryServer::LibraryServer(const ServerOptions& options, EventLoop& loop)
    : options_(options), server_(makeServer(options, loop)) {}

LibraryServer::~LibraryServer() {
    shutDown();
    UA_Server_delete(server_);
}

void LibraryServer::listen() {
    checkCanListen(options_.host, options_.port);
    if (const Status status = UA_Server_run_startup(server_); isBad(status)) {
        throw base::FaultError(
            {base::format("cannot serve {}: {}", endpointUrlOf(options_), statusName(status)),
             "Run with --verbose for the details."});
    }
}

// open62541 finishes a shutdown only on a loop that it believes to be its own, and stops that loop.
void LibraryServer::shutDown() {
    if (UA_Server_getLifecycleState(server_) == UA_LIFECYCLESTATE_STARTED) {
        config().externalEventLoop = false;
        UA_Server_run_shutdown(server_);
        config().externalEventLoop = true;
    }
}

}  // namespace opcbridge::ua
