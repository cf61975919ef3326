// Servers in the field leave out what the specification requires.
#include "com/ae_structures.hpp"
#include "com/client/ae_client.hpp"
#include "com/client/remote_class.hpp"
#include "com/server/served_class.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

using testing::HasSubstr;

/// Claims success and three entries, and returns hardly anything. It has no IOPCCommon.
class CarelessServer final : public Object<IOPCEventServer> {
public:
    STDMETHODIMP GetStatus(OPCEVENTSERVERSTATUS**) override { return S_OK; }
    STDMETHODIMP CreateEventSubscription(BOOL, DWORD, DWORD, OPCHANDLE, REFIID, LPUNKNOWN*, DWORD*,
                                         DWORD*) override {
        return S_OK;
    }
    STDMETHODIMP QueryAvailableFilters(DWORD*) override { return S_OK; }
    STDMETHODIMP QueryEventCategories(DWORD, DWORD* count, DWORD** ids, LPWSTR**) override {
        *ids = allocateArray<DWORD>(*count = 3);
        return S_OK;
    }
    STDMETHODIMP QueryConditionNames(DWORD, DWORD* count, LPWSTR** names) override {
        *names = allocateArray<LPWSTR>(*count = 3);
        return S_OK;
    }
    STDMETHODIMP QuerySubConditionNames(LPWSTR, DWORD* count, LPWSTR**) override {
        *count = 3;
        return S_OK;
    }
    STDMETHODIMP QuerySourceConditions(LPWSTR, DWORD*, LPWSTR**) override { return S_FALSE; }
    STDMETHODIMP QueryEventAttributes(DWORD type, DWORD* count, DWORD** ids, LPWSTR** names,
                                      VARTYPE**) override {
        return QueryEventCategories(type, count, ids, names);
    }
    STDMETHODIMP TranslateToItemIDs(LPWSTR, DWORD, LPWSTR, LPWSTR, DWORD, DWORD*, LPWSTR**,
                                    LPWSTR**, CLSID**) override {
        return S_OK;
    }
    STDMETHODIMP GetConditionState(LPWSTR, LPWSTR, DWORD asked, DWORD*,
                                   OPCCONDITIONSTATE** state) override {
        *state = allocateArray<OPCCONDITIONSTATE>(1);
        (*state)->dwNumSCs = (*state)->dwNumEventAttrs = 3;
        if (asked > 3) {
            (*state)->pszSCNames = allocateArray<LPWSTR>(3);
            (*state)->pEventAttributes = allocateArray<VARIANT>(3);
        }
        return S_OK;
    }
    STDMETHODIMP EnableConditionByArea(DWORD, LPWSTR*) override { return E_NOTIMPL; }
    STDMETHODIMP EnableConditionBySource(DWORD, LPWSTR*) override { return E_NOTIMPL; }
    STDMETHODIMP DisableConditionByArea(DWORD, LPWSTR*) override { return E_NOTIMPL; }
    STDMETHODIMP DisableConditionBySource(DWORD, LPWSTR*) override { return E_NOTIMPL; }
    STDMETHODIMP AckCondition(DWORD count, LPWSTR, LPWSTR, LPWSTR*, LPWSTR*, FILETIME*, DWORD*,
                              HRESULT**) override {
        return count == 1 ? S_OK : S_FALSE;
    }
    STDMETHODIMP CreateAreaBrowser(REFIID, LPUNKNOWN*) override { return E_NOINTERFACE; }
};

TEST(CarelessServer, CausesNoCrashAndNoFalseSuccess) {
    const auto entry = uniqueClass();
    const ServedClass served(entry.clsid, [](const auto&) {
        return ComPtr<IUnknown>(make<CarelessServer>()->identity());
    });
    const auto server = aeConnector({entry.protocol, "localhost", entry.clsid})();
    server->setClientName("test");
    server->onShutdown([](const std::string&) {});
    EXPECT_EQ(server->categories(7).at(2).description, "");
    EXPECT_EQ(server->attributes(1).at(2).type, classic::VarType::Empty);
    EXPECT_EQ(server->conditionNames(1), std::vector<std::string>(3));
    EXPECT_TRUE(server->subConditionNames("A").empty());
    EXPECT_EQ(server->translateToItemIds("A", 1, "B", "", {1, 2}).size(), 2U);
    EXPECT_EQ(server->conditionState("A", "B", {1}).attributeResults.at(0), classic::Result::Fail);
    const auto shortState = server->conditionState("A", "B", {1, 2, 3, 4});
    EXPECT_EQ(shortState.subConditions.size(), 3U);
    EXPECT_EQ(shortState.attributes.size(), 4U);
    EXPECT_EQ(shortState.attributeResults.at(3), classic::Result::Fail);
    EXPECT_EQ(server->acknowledge("op", "", {{}}).at(0), classic::Result::Ok);
    EXPECT_EQ(server->acknowledge("op", "", {{}, {}}).at(1), classic::Result::Fail);
    EXPECT_THAT(faultOf([&] { server->status(); }), HasSubstr("GetStatus failed"));
    EXPECT_THAT(faultOf([&] { server->createSubscription({}); }), HasSubstr("0x80004003"));
    EXPECT_THAT(faultOf([&] { server->createBrowser(); }), HasSubstr("E_NOTIMPL"));
}

/// Always S_OK and NULL strings: first more than were asked for, then one, then none.
class MiscountingEnumerator final : public Object<IEnumString> {
public:
    STDMETHODIMP Next(ULONG asked, LPOLESTR*, ULONG* fetched) override {
        *fetched = std::array<ULONG, 3>{asked + 1, 1, 0}.at(calls_++);
        given += std::min(asked, *fetched);
        return S_OK;
    }
    STDMETHODIMP Skip(ULONG) override { return E_NOTIMPL; }
    STDMETHODIMP Reset() override { return E_NOTIMPL; }
    STDMETHODIMP Clone(IEnumString**) override { return E_NOTIMPL; }

    std::size_t given = 0;

private:
    std::size_t calls_ = 0;
};

TEST(CarelessServer, AnEnumeratorMayMiscount) {
    const auto names = make<MiscountingEnumerator>();
    const auto read =
        RemoteClass(classic::parseUrl("opcae://localhost/Test.Any")).readAll(names.Get());
    EXPECT_EQ(read, std::vector<std::string>(names->given));
}

TEST(CarelessServer, EventsMayHoldNullsAndLeftovers) {
    ONEVENTSTRUCT raw{};
    raw.dwNumEventAttrs = 3;
    raw.dwCookie = 0xCDCDCDCD;
    raw.wNewState = 0xCDCD;
    EXPECT_TRUE(toEvent(raw) == classic::ae::Event{.severity = 0});

    VARIANT object{};
    object.vt = VT_DISPATCH;
    std::wstring loneSurrogate{0xD800};
    raw = {.szMessage = loneSurrogate.data(),
           .dwEventType = 7,
           .dwNumEventAttrs = 1,
           .pEventAttributes = &object};
    const auto event = toEvent(raw);
    EXPECT_EQ(event.type, classic::ae::EventType::Condition);
    EXPECT_EQ(event.message, "\uFFFD");
    EXPECT_TRUE(event.attributes == std::vector<classic::Value>(1));
}

}  // namespace
}  // namespace opcbridge::com
