// Wine enforces none of this, so these tests check what we hand to Windows.
#include "com/client/blanket.hpp"
#include "com/client/remote_class.hpp"
#include "com/permissions.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

std::wstring textOf(const USHORT* characters, ULONG length) {
    return {characters, characters + length};
}

TEST(Blanket, AsksForPacketIntegrityAsTheProcesssAccount) {
    Blanket blanket(std::nullopt);
    EXPECT_EQ(blanket.parameters()->dwAuthnLevel, 5U);
    EXPECT_EQ(blanket.parameters()->dwAuthnSvc, 10U);
    EXPECT_EQ(blanket.parameters()->dwImpersonationLevel, 3U);
    EXPECT_EQ(blanket.parameters()->pAuthIdentityData, nullptr);
}

TEST(Blanket, CarriesDomainUserAndPassword) {
    Blanket blanket(classic::Credentials{"PLANT\\opc-reader", "pä55"});
    EXPECT_EQ(blanket.parameters()->dwAuthnLevel, 5U);
    EXPECT_EQ(blanket.parameters()->dwAuthnSvc, 10U);
    const auto& identity = *blanket.parameters()->pAuthIdentityData;
    EXPECT_EQ(textOf(identity.Domain, identity.DomainLength), L"PLANT");
    EXPECT_EQ(textOf(identity.User, identity.UserLength), L"opc-reader");
    EXPECT_EQ(textOf(identity.Password, identity.PasswordLength), L"pä55");
    EXPECT_EQ(identity.Flags, 2U);
}

TEST(Blanket, LeavesAPrincipalNameWhole) {
    Blanket blanket(classic::Credentials{"opc@plant.example", ""});
    const auto& identity = *blanket.parameters()->pAuthIdentityData;
    EXPECT_EQ(textOf(identity.User, identity.UserLength), L"opc@plant.example");
    EXPECT_EQ(identity.DomainLength, 0U);
}

/// Like a COM proxy, it takes blankets.
class BlanketRecorder final : public Object<IOPCShutdown, IClientSecurity> {
public:
    STDMETHODIMP ShutdownRequest(LPCWSTR /*reason*/) override { return S_OK; }
    STDMETHODIMP QueryBlanket(IUnknown*, DWORD*, DWORD*, OLECHAR**, DWORD*, DWORD*, void**,
                              DWORD*) override {
        return E_NOTIMPL;
    }
    STDMETHODIMP CopyProxy(IUnknown*, IUnknown**) override { return E_NOTIMPL; }
    STDMETHODIMP SetBlanket(IUnknown* proxy, DWORD /*service*/, DWORD /*authorization*/,
                            OLECHAR* /*principal*/, DWORD level, DWORD /*impersonation*/,
                            void* identity, DWORD /*capabilities*/) override {
        levels[proxy] = identity != nullptr ? level : 0;
        return S_OK;
    }

    std::map<IUnknown*, DWORD> levels;
};

TEST(Blanket, CoversEachInterfaceOfARemoteServerAndItsIUnknown) {
    const auto object = make<BlanketRecorder>();
    const classic::Credentials credentials{"opc", "secret"};
    const auto local = RemoteClass(classic::parseUrl("opcae://localhost/A"), credentials)
                           .find<IClientSecurity>(object->identity());
    EXPECT_TRUE(object->levels.empty());

    // A RemoteClass contacts nobody until it is activated.
    const RemoteClass remote(classic::parseUrl("opcae://hmi.invalid/A"), credentials);
    const auto found = remote.find<IClientSecurity>(object->identity());
    EXPECT_THAT(object->levels,
                testing::UnorderedElementsAre(testing::Pair(found.Get(), 5),
                                              testing::Pair(object->identity(), 5)));
}

TEST(Permissions, AreNarrowAndLocalByDefault) {
    EXPECT_EQ(launchRules({}),
              "O:BAG:BAD:(A;;0xb;;;SY)(A;;0xb;;;S-1-5-32-544)(A;;0xb;;;S-1-5-4)"
              "(A;;0xb;;;S-1-5-32-562)");
    EXPECT_EQ(anyAuthenticatedCaller(), "O:BAG:BAD:(A;;0x7;;;SY)(A;;0x7;;;S-1-5-11)");
}

TEST(Permissions, TakeNamesAndMayOpenToOtherMachines) {
    const Permissions permissions{{"NETWORK SERVICE"}, true};
    EXPECT_EQ(launchRules(permissions), "O:BAG:BAD:(A;;0x1f;;;SY)(A;;0x1f;;;S-1-5-20)");
    EXPECT_EQ(accessRules(permissions), "O:BAG:BAD:(A;;0x7;;;SY)(A;;0x7;;;S-1-5-20)(A;;0x7;;;PS)");
    EXPECT_TRUE(IsValidSecurityDescriptor(toDescriptor(accessRules(permissions)).data()));
}

TEST(Permissions, RefuseAnUnknownAccountAndRulesInDisguise) {
    for (const auto* account : {"nobody-at-all", "", "SY)(A;;0x1f;;;WD"}) {
        EXPECT_THAT(faultOf([&] { launchRules({{account}}); }), testing::HasSubstr("no account"));
    }
}

}  // namespace
}  // namespace opcbridge::com
