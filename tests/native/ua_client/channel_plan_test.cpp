#include "ua/client/channel_plan.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "base/format.hpp"

namespace opcbridge::ua {
namespace {

using testing::HasSubstr;

struct Offer {
    std::string policy;
    int mode = 3;  ///< 1 None, 2 Sign, 3 SignAndEncrypt.
    std::string passwordPolicy;
};

UA_String uriOf(const std::string& policy) {
    return copyText(policy.empty() ? "" : "http://opcfoundation.org/UA/SecurityPolicy#" + policy);
}

/// "POLICY MODE", or the fault.
std::string choose(const std::vector<Offer>& offers, ConnectionSettings settings = {}) {
    Owned<UA_GetEndpointsResponse> response;
    const auto endpoints = allocate(response->endpoints, response->endpointsSize, offers.size());
    for (std::size_t i = 0; i < offers.size(); ++i) {
        endpoints[i].securityPolicyUri = uriOf(offers[i].policy);
        endpoints[i].securityMode = static_cast<UA_MessageSecurityMode>(offers[i].mode);
        auto& login =
            allocate(endpoints[i].userIdentityTokens, endpoints[i].userIdentityTokensSize, 2)[1];
        login.tokenType = UA_USERTOKENTYPE_USERNAME;
        login.securityPolicyUri = uriOf(offers[i].passwordPolicy);
    }
    settings.identity = [] { return ClientIdentity{}; };
    if (!settings.verifyServer) {
        settings.verifyServer = [](const std::string&) {};
    }
    try {
        const auto plan = planSession(settings, "opc.tcp://plc", endpoints);
        return base::format("{} {}", policyNameOf(viewOf(plan.endpoint->securityPolicyUri)),
                            int{plan.endpoint->securityMode});
    } catch (const std::exception& failure) {
        return failure.what();
    }
}

TEST(ChannelPlan, TakesTheStrongestThatIsAllowed) {
    const std::vector<Offer> all{{"None", 1},
                                 {"Aes256_Sha256_RsaPss", 2},
                                 {"Basic256Sha256"},
                                 {"Aes128_Sha256_RsaOaep"},
                                 {"Basic256"}};
    EXPECT_EQ(choose(all), "Basic256Sha256 3");
    EXPECT_EQ(choose(all, {.mode = ModeChoice::Sign}), "Aes256_Sha256_RsaPss 2");
    EXPECT_EQ(choose(all, {.security = SecurityChoice::Aes128Sha256RsaOaep}),
              "Aes128_Sha256_RsaOaep 3");
    EXPECT_EQ(choose(all, {.security = SecurityChoice::None}), "None 1");
}

TEST(ChannelPlan, NeverFallsBack) {
    EXPECT_THAT(choose({{"None", 1}}), HasSubstr("offers no secured endpoint"));
    EXPECT_THAT(choose({{"None", 3}, {"Basic256Sha256", 1}}), HasSubstr("no endpoint with"));
    EXPECT_THAT(choose({{"None", 1}, {"Basic128Rsa15"}}),
                HasSubstr("it offers Basic128Rsa15, None"));
    EXPECT_THAT(choose({{"Basic256Sha256"}}, {.security = SecurityChoice::Aes256Sha256RsaPss}),
                HasSubstr("no endpoint with"));
}

TEST(ChannelPlan, NeverSendsAPasswordInClearOrToAStranger) {
    ConnectionSettings settings{.security = SecurityChoice::NoneIfOffered, .user = "shift-lead"};
    EXPECT_THAT(choose({{"None", 1}, {"Basic256Sha256", 2, "None"}}, settings),
                HasSubstr("only in clear"));
    EXPECT_EQ(choose({{"Basic256Sha256", 3, "None"}}, settings), "Basic256Sha256 3");
    EXPECT_EQ(choose({{"None", 1, "Basic256Sha256"}}, settings), "None 1");
    settings.verifyServer = [](const std::string&) { throw std::runtime_error("untrusted"); };
    EXPECT_EQ(choose({{"None", 1, "Basic256Sha256"}}, settings), "untrusted");
}

TEST(ChannelPlan, GivesUpSecurityOnlyOnRequestAndOnlyIfItMust) {
    const std::vector<Offer> old{{"Basic128Rsa15"}, {"Basic256", 2}, {"Basic256"}};
    EXPECT_EQ(choose(old, {.security = SecurityChoice::Basic256}), "Basic256 3");
    EXPECT_EQ(choose(old, {.security = SecurityChoice::Basic128Rsa15}), "Basic128Rsa15 3");
    const ConnectionSettings settings{
        .security = SecurityChoice::NoneIfOffered, .allowsClearPassword = true, .user = "lead"};
    EXPECT_EQ(choose({{"None", 1}}, settings), "None 1");
    EXPECT_EQ(choose({{"None", 1}, {"Basic256Sha256"}}, settings), "Basic256Sha256 3");
}

TEST(EndpointUrl, ReadsHostAndPort) {
    EXPECT_EQ(EndpointUrl::parse("opc.tcp://plc")->port, 4840);
    EXPECT_EQ(EndpointUrl::parse("OPC.TCP://plc:48010/UA/a:b")->port, 48010);
    EXPECT_EQ(EndpointUrl::parse("opc.tcp://[::1]:1")->host, "::1");
    EXPECT_FALSE(EndpointUrl::parse("opc.tcp://127.0.0.1.example")->isLoopback());
    for (const auto* const url :
         {"", "http://plc", "opc.tcp://", "opc.tcp://plc:", "opc.tcp://plc:65536", "opc.tcp://[::1",
          "opc.tcp://user:secret@plc"}) {
        EXPECT_FALSE(EndpointUrl::parse(url)) << url;
    }
}

}  // namespace
}  // namespace opcbridge::ua
