// The ways in which DA servers in the field depart from the specification when they are browsed.
#include "com/client/da/position_browser.hpp"
#include "com/client/da/remote_browsing.hpp"
#include "com/server/enumerator.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

/// One branch, "Rack", whose leaf N has the id "io!N". It cannot go to the root by its id, and
/// names a branch only from within it.
class OldBrowser final : public Object<IOPCBrowseServerAddressSpace> {
public:
    STDMETHODIMP QueryOrganization(OPCNAMESPACETYPE*) override { return S_OK; }
    STDMETHODIMP BrowseAccessPaths(LPCWSTR, IEnumString**) override { return E_NOTIMPL; }

    STDMETHODIMP ChangeBrowsePosition(OPCBROWSEDIRECTION direction, LPCWSTR name) override {
        if (direction == OPC_BROWSE_UP) {
            return std::exchange(inRack, false) ? S_OK : E_FAIL;
        }
        if (direction == OPC_BROWSE_TO && ignoresBrowseTo) {
            return S_OK;
        }
        const bool isRack = toText(name) == (direction == OPC_BROWSE_TO ? "io" : "Rack");
        inRack = inRack || isRack;
        return isRack ? S_OK : E_INVALIDARG;
    }

    STDMETHODIMP BrowseOPCItemIDs(OPCBROWSETYPE kind, LPCWSTR, VARTYPE, DWORD,
                                  IEnumString** names) override {
        std::vector<std::string> found;
        if (!inRack && kind == OPC_BRANCH) {
            found.emplace_back("Rack");
        }
        for (int i = 0; inRack && kind != OPC_BRANCH && i < 100; ++i) {
            found.push_back((kind == OPC_FLAT ? flatPrefix : "") + std::to_string(i));
        }
        *names = found.empty() ? nullptr : new StringEnumerator(std::make_shared<Client>(), found);
        return found.empty() ? S_FALSE : S_OK;
    }

    STDMETHODIMP GetItemID(LPWSTR name, LPWSTR* id) override {
        ++idCalls;
        clock.advance(base::Millis{1'000});
        *id = inRack ? allocateString(*name == 0 ? "io" : "io!" + toText(name)) : nullptr;
        return inRack ? S_OK : E_INVALIDARG;
    }

    bool inRack = true;
    bool ignoresBrowseTo = false;
    std::string flatPrefix = "io!";
    int idCalls = 0;
    base::ManualClock clock;  ///< Each GetItemID takes a second.
};

/// Has no continuation points, and returns NULL for all that it can.
class TruncatingBrowser final : public Object<IOPCBrowse> {
public:
    STDMETHODIMP GetProperties(DWORD, LPWSTR*, BOOL, DWORD, DWORD*, OPCITEMPROPERTIES**) override {
        return S_OK;
    }

    STDMETHODIMP Browse(LPWSTR, LPWSTR* point, DWORD most, OPCBROWSEFILTER, LPWSTR, LPWSTR, BOOL,
                        BOOL, DWORD, DWORD*, BOOL* more, DWORD* count,
                        OPCBROWSEELEMENT** elements) override {
        CoTaskMemFree(std::exchange(*point, nullptr));
        *more = most != 0;
        *elements = allocateArray<OPCBROWSEELEMENT>(*count = most != 0 ? most : 12'000);
        return S_OK;
    }
};

const RemoteClass& localClass() {
    static const RemoteClass remote(classic::parseUrl("opcda://localhost/Test.Old"));
    return remote;
}

TEST(OldBrowsing, FindsTheRootAndABranchsId) {
    const auto server = make<OldBrowser>();
    EXPECT_THAT(PositionBrowser(localClass(), server.Get()).browse(""),
                testing::ElementsAre(da::Element{"Rack", "io", false, true}));
    EXPECT_THAT(faultOf([&] { PositionBrowser(localClass(), server.Get()).browse("Rack"); }),
                testing::HasSubstr("OPC_E_UNKNOWNITEMID"));
}

TEST(OldBrowsing, TrustsAFlatListingOnlyIfGetItemIdAgrees) {
    const auto server = make<OldBrowser>();
    EXPECT_EQ(PositionBrowser(localClass(), server.Get()).browse("io").at(7),
              (da::Element{"7", "io!7", true}));
    EXPECT_EQ(server->idCalls, 5);
    server->flatPrefix = "";
    EXPECT_EQ(PositionBrowser(localClass(), server.Get()).browse("io").at(7),
              (da::Element{"7", "io!7", true}));
}

TEST(OldBrowsing, NoticesAServerThatAcceptsBrowseToAndStaysWhereItIs) {
    const auto server = make<OldBrowser>();
    server->ignoresBrowseTo = true;
    server->inRack = false;
    PositionBrowser browser(localClass(), server.Get());
    EXPECT_EQ(browser.browse("io").size(), 100U);
    EXPECT_EQ(browser.browse("").size(), 1U);
    EXPECT_THAT(faultOf([&] { browser.browse("other"); }),
                testing::HasSubstr("OPC_E_UNKNOWNITEMID"));
}

TEST(OldBrowsing, TakesAStepOfItsJobForEachCall) {
    const auto server = make<OldBrowser>();
    server->flatPrefix = "";
    classic::Job job(server->clock);
    job.run([&] { PositionBrowser(localClass(), server.Get()).browse("io"); });
    EXPECT_GT(server->idCalls, 100);
    EXPECT_EQ(server->clock.instant() - job.lastStep(), base::Millis{1'000});
}

TEST(NewBrowsing, AsksAgainForAllIfTheListWasCutShort) {
    const auto server = make<TruncatingBrowser>();
    EXPECT_EQ(browseBranch(*server.Get(), "").size(), 12'000U);
    EXPECT_EQ(getProperties(*server.Get(), {"A"}, {}).at(0).result, classic::Result{0x80004005});
}

}  // namespace
}  // namespace opcbridge::com
