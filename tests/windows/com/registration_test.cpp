#include <windows.h>

#include <shellapi.h>

#include "com/client/diagnosis.hpp"
#include "com/client/discovery.hpp"
#include "com/registry.hpp"
#include "com/server/enumerator.hpp"
#include "com/server/served_class.hpp"
#include "com/server/stubs.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

using testing::HasSubstr;

std::vector<std::string> urlsOf(const std::vector<classic::ListedServer>& servers) {
    std::vector<std::string> urls;
    urls.reserve(servers.size());
    for (const auto& server : servers) {
        urls.push_back(server.url.text());
    }
    return urls;
}

TEST(Registration, ServesBothViewsAndLeavesNothingBehind) {
    const auto entry = uniqueClass();
    const auto key = "CLSID\\" + entry.clsid;
    registerClass(entry, {"serve x", "", Permissions{}});
    for (const auto& registry : ClassRegistry::views()) {
        EXPECT_EQ(registry.text(entry.progId + "\\CLSID"), entry.clsid);
        EXPECT_EQ(registry.text(key + "\\ProgID"), entry.progId);
        EXPECT_EQ(registry.text(key, "AppID"), entry.clsid);
        EXPECT_THAT(*registry.text(key + "\\LocalServer32"),
                    testing::AllOf(testing::StartsWith("\""), testing::EndsWith(".exe\" serve x")));
        EXPECT_THAT(registry.children(key + "\\Implemented Categories"),
                    testing::ElementsAre("{58E13251-AC87-11D1-84D5-00608CB8A7E9}"));
    }
    for (const auto* name : {L"LaunchPermission", L"AccessPermission"}) {
        std::vector<DWORD> descriptor(256);
        DWORD size = 1024;
        ASSERT_EQ(RegGetValueW(HKEY_CLASSES_ROOT, toWide("AppID\\" + entry.clsid).c_str(), name,
                               RRF_RT_REG_BINARY, nullptr, descriptor.data(), &size),
                  ERROR_SUCCESS);
        EXPECT_TRUE(IsValidSecurityDescriptor(descriptor.data()));
    }
    EXPECT_TRUE(unregisterClass(entry));
    EXPECT_FALSE(unregisterClass(entry));
    for (const auto& registry : ClassRegistry::views()) {
        EXPECT_FALSE(registry.has(key) || registry.has(entry.progId) ||
                     registry.has("AppID\\" + entry.clsid));
    }
}

TEST(Registration, MarksADaServerForTheAutomationWrapper) {
    for (const auto protocol :
         {classic::Protocol::DataAccess, classic::Protocol::AlarmsAndEvents}) {
        const auto entry = uniqueClass(protocol);
        registerClass(entry, {});
        EXPECT_EQ(ClassRegistry().has(entry.progId + "\\OPC"),
                  protocol == classic::Protocol::DataAccess);
        unregisterClass(entry);
        EXPECT_FALSE(ClassRegistry().has(entry.progId));
    }
}

TEST(Registration, TellsWhichClassesOneProgramServes) {
    const auto programOf = [](const ClassEntry& entry) {
        return RemoteClass({entry.protocol, "localhost", entry.progId}).program();
    };
    const std::array entries{uniqueClass(), uniqueClass(classic::Protocol::DataAccess),
                             uniqueClass()};
    registerClass(entries[0], {"--ae"});
    registerClass(entries[1], {"--da"});
    registerClass(entries[2], {.service = "Other"});
    EXPECT_EQ(programOf(entries[0]), programOf(entries[1]));
    EXPECT_NE(programOf(entries[0]), programOf(entries[2]));
    for (const auto& entry : entries) {
        unregisterClass(entry);
    }
}

TEST(Registration, ANewClsidReplacesTheOldOne) {
    auto entry = uniqueClass();
    registerClass(entry, {});
    const auto old = std::exchange(entry.clsid, uniqueClass().clsid);
    registerClass(entry, {});
    EXPECT_FALSE(ClassRegistry().has("CLSID\\" + old));
    unregisterClass(entry);
}

TEST(Registration, NeverTouchesAnotherVendorsClass) {
    const auto entry = uniqueClass();
    const ClassRegistry registry;
    registry.setText(entry.progId + "\\CLSID", {}, "theirs");
    EXPECT_THAT(faultOf([&] { registerClass(entry, {}); }), HasSubstr("by other software"));
    EXPECT_FALSE(unregisterClass(entry));
    EXPECT_EQ(registry.text(entry.progId + "\\CLSID"), "theirs");
    registry.remove(entry.progId);
}

TEST(Registration, ARunningServerLeavesAServicesEntryAlone) {
    const auto entry = uniqueClass();
    registerClass(entry, {"serve x", "test service"});
    { const TemporaryName name(entry); }
    EXPECT_EQ(ClassRegistry().text("AppID\\" + entry.clsid, "LocalService"), "test service");
    unregisterClassesOf("Test Service");
    EXPECT_THAT(faultOf([&] { requireRegistered(entry); }), HasSubstr("opcbridge register"));
}

TEST(Registration, ArgumentsSurviveQuoting) {
    for (const auto* word : {"", "C:\\a b\\Süd.toml", "\\", "a\\\\\"b\" \\\\"}) {
        int count = 0;
        auto** words = CommandLineToArgvW(toWide("x " + quoteArgument(word)).c_str(), &count);
        ASSERT_EQ(count, 2);
        EXPECT_EQ(toText(words[1]), word);
        LocalFree(words);
    }
}

TEST(Stubs, AreNeverRegisteredOverAnother) {
    const ClassRegistry registry;
    // No other test marshals IOPCServerList2.
    const std::string key = "Interface\\{9DD0B56C-AD9E-43EE-8305-487F3188BF7A}\\ProxyStubClsid32";
    const std::string other = "{00000000-0000-0000-0000-000000000001}";
    registry.setText(key, {}, other);
    EXPECT_EQ(registerStubs().others, 1U);
    EXPECT_EQ(registry.text(key), other);
    EXPECT_THAT(faultOf([] { requireMarshalling(IID_IOPCServerList2, "IOPCServerList2"); }),
                HasSubstr("marshalling DLL (proxy/stub) for IOPCServerList2 is missing"));
    registry.remove(key);
    EXPECT_EQ(registerStubs().others, 0U);
    EXPECT_EQ(registry.text(key), "{5B0E7C1A-93D4-4F6B-8A27-0C1D6E4F9B52}");
}

TEST(Discovery, FindsAServerThatOnly32BitProgramsSeeAndNeedsNoOpcEnum) {
    const auto entry = uniqueClass();
    const auto key = "CLSID\\" + entry.clsid;
    const auto narrow = ClassRegistry::views()[1];
    narrow.setText(key + "\\ProgID", {}, entry.progId);
    narrow.setText(key + "\\Implemented Categories\\{63d5f432-cfe4-11d1-b2c8-0060083ba1fb}", {},
                   "");
    EXPECT_FALSE(ClassRegistry().has(key));
    EXPECT_THAT(urlsOf(listLocalServers()), testing::Contains("opcda://localhost/" + entry.progId));
    narrow.remove(key);
}

GUID handOutGuid(const GUID& guid) {
    return guid;
}

/// Knows one A&E server with a ProgID and one without.
class FakeOpcEnum final : public Object<IOPCServerList> {
public:
    STDMETHODIMP EnumClassesOfCategories(ULONG /*count*/, CATID* implemented, ULONG /*required*/,
                                         CATID* /*list*/, IEnumGUID** classes) override {
        *classes = new Enumerator<IEnumGUID, GUID, GUID, handOutGuid>(
            std::make_shared<Client>(),
            implemented->Data1 == 0x58E13251 ? std::vector<GUID>{{1}, {2}} : std::vector<GUID>{});
        return S_OK;
    }
    STDMETHODIMP GetClassDetails(REFCLSID clsid, LPOLESTR* progId, LPOLESTR* /*text*/) override {
        *progId = clsid.Data1 == 1 ? allocateString("Vendor.AE.1") : nullptr;
        return clsid.Data1 == 1 ? S_OK : REGDB_E_CLASSNOTREG;
    }
    STDMETHODIMP CLSIDFromProgID(LPCOLESTR /*progId*/, LPCLSID /*clsid*/) override {
        return E_NOTIMPL;
    }
};

TEST(Discovery, AsksOpcEnum) {
    const RemoteClass remote(classic::parseUrl("opcae://localhost/OpcEnum"));
    EXPECT_THAT(faultOf([&] { askOpcEnum(remote); }), HasSubstr("Install the OPC Core Components"));
    const ServedClass served("{13486D51-4821-11D2-A494-3CB306C10000}", [](const auto&) {
        return ComPtr<IUnknown>(make<FakeOpcEnum>()->identity());
    });
    EXPECT_THAT(urlsOf(askOpcEnum(remote)),
                testing::ElementsAre("opcae://localhost/Vendor.AE.1",
                                     "opcae://localhost/{00000002-0000-0000-0000-000000000000}"));
}

class AnyObject final : public Object<IOPCShutdown> {
    STDMETHODIMP ShutdownRequest(LPCWSTR) override { return S_OK; }
};

TEST(Registration, AClassHasAThousandClientsAtMost) {
    const auto entry = uniqueClass();
    std::vector<std::shared_ptr<Client>> clients;
    const ServedClass served(entry.clsid, [&](const std::shared_ptr<Client>& client) {
        clients.push_back(client);
        return ComPtr<IUnknown>(make<AnyObject>()->identity());
    });
    ComPtr<IClassFactory> factory;
    ASSERT_EQ(CoGetClassObject(*parseGuid(entry.clsid), CLSCTX_LOCAL_SERVER, nullptr,
                               IID_IClassFactory, reinterpret_cast<void**>(factory.GetAddressOf())),
              S_OK);
    for (int count = 1; count <= 1'001; ++count) {
        ComPtr<IUnknown> object;
        ASSERT_EQ(factory->CreateInstance(nullptr, IID_IUnknown,
                                          reinterpret_cast<void**>(object.GetAddressOf())),
                  count <= 1'000 ? S_OK : E_OUTOFMEMORY);
    }
    clients.clear();
}

}  // namespace
}  // namespace opcbridge::com
