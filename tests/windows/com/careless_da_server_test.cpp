// DA servers in the field leave out what the specification requires. An array that is shorter than
// its count cannot cross between processes, so here one is whole or NULL.
#include "com/client/da/da_client.hpp"
#include "com/client/da/remote_group.hpp"
#include "com/server/connection_point.hpp"
#include "com/server/served_class.hpp"
#include "support.hpp"

namespace opcbridge::com {
namespace {

using classic::Result;
using classic::Value;
using testing::ElementsAre;

/// What the server gets wrong in its next answers.
struct Mistakes {
    bool isOf30 = true;
    HRESULT code = S_OK;
    bool omitsErrors = false;
    bool omitsData = false;
    bool omitsAddedItems = false;
    bool omitsValues = false;
    bool neverEndsBrowsing = false;
    ComPtr<IOPCDataCallback> sink;

    HRESULT answer(DWORD count, HRESULT** errors) const {
        *errors = omitsErrors ? nullptr : allocateArray<HRESULT>(count);
        return code;
    }

    template <typename Element>
    std::span<Element> data(DWORD count, Element** list) const {
        *list = omitsData ? nullptr : allocateArray<Element>(count);
        return {*list, omitsData ? 0 : count};
    }
};

/// In turn: a NULL string, broken UTF-16, a NULL array, an object, and a type that does not exist.
VARIANT oddVariant(std::size_t index) {
    constexpr std::array<VARTYPE, 5> types{VT_BSTR, VT_BSTR, VT_ARRAY | VT_R8, VT_DISPATCH, 0x0777};
    VARIANT variant{};
    variant.vt = types.at(index % types.size());
    if (index % types.size() == 1) {
        variant.bstrVal = SysAllocString(std::wstring{0xD800}.c_str());
    }
    return variant;
}

LPWSTR brokenString() {
    LPWSTR text = allocateString("?");
    *text = 0xDC00;
    return text;
}

class CarelessGroup final : public Object<IOPCItemMgt, IOPCSyncIO, ConnectionPointContainer> {
public:
    explicit CarelessGroup(std::shared_ptr<Mistakes> mistakes) : mistakes_(std::move(mistakes)) {}

    STDMETHODIMP AddItems(DWORD count, OPCITEMDEF*, OPCITEMRESULT** results,
                          HRESULT** errors) override {
        *results = mistakes_->omitsAddedItems ? nullptr : allocateArray<OPCITEMRESULT>(count);
        *errors = nullptr;
        return S_OK;
    }
    STDMETHODIMP RemoveItems(DWORD count, OPCHANDLE*, HRESULT** errors) override {
        return mistakes_->answer(count, errors);
    }
    STDMETHODIMP Read(OPCDATASOURCE, DWORD count, OPCHANDLE*, OPCITEMSTATE** states,
                      HRESULT** errors) override {
        std::size_t index = 0;
        for (OPCITEMSTATE& state : mistakes_->data(count, states)) {
            state.wQuality = 0xC0;
            state.vDataValue = oddVariant(index++);
        }
        return mistakes_->answer(count, errors);
    }
    STDMETHODIMP Write(DWORD count, OPCHANDLE*, VARIANT*, HRESULT** errors) override {
        return mistakes_->answer(count, errors);
    }

    STDMETHODIMP ValidateItems(DWORD, OPCITEMDEF*, BOOL, OPCITEMRESULT**, HRESULT**) override {
        return E_NOTIMPL;
    }
    STDMETHODIMP SetActiveState(DWORD, OPCHANDLE*, BOOL, HRESULT**) override { return E_NOTIMPL; }
    STDMETHODIMP SetClientHandles(DWORD, OPCHANDLE*, OPCHANDLE*, HRESULT**) override {
        return E_NOTIMPL;
    }
    STDMETHODIMP SetDatatypes(DWORD, OPCHANDLE*, VARTYPE*, HRESULT**) override { return E_NOTIMPL; }
    STDMETHODIMP CreateEnumerator(REFIID, LPUNKNOWN*) override { return E_NOTIMPL; }

private:
    [[nodiscard]] const IID& sinkInterface() const override { return IID_IOPCDataCallback; }
    [[nodiscard]] const std::shared_ptr<Client>& client() const override { return client_; }
    void sinkChanged(IUnknown* sink) override {
        mistakes_->sink = static_cast<IOPCDataCallback*>(sink);
    }

    std::shared_ptr<Mistakes> mistakes_;
    std::shared_ptr<Client> client_ = std::make_shared<Client>();
};

class CarelessDaServer final
    : public Object<IOPCServer, IOPCItemIO, IOPCBrowse, IOPCItemProperties> {
public:
    explicit CarelessDaServer(std::shared_ptr<Mistakes> mistakes)
        : mistakes_(std::move(mistakes)) {}

    STDMETHODIMP AddGroup(LPCWSTR, BOOL, DWORD, OPCHANDLE, LONG*, FLOAT*, DWORD, OPCHANDLE* handle,
                          DWORD*, REFIID, LPUNKNOWN* object) override {
        *handle = ++lastGroup_;
        *object =
            mistakes_->omitsData ? nullptr : make<CarelessGroup>(mistakes_).Detach()->identity();
        return S_OK;
    }
    STDMETHODIMP GetStatus(OPCSERVERSTATUS** status) override {
        mistakes_->data(1, status);
        return S_OK;
    }
    STDMETHODIMP RemoveGroup(OPCHANDLE, BOOL) override { return S_OK; }
    STDMETHODIMP GetErrorString(HRESULT, LCID, LPWSTR*) override { return S_OK; }
    STDMETHODIMP GetGroupByName(LPCWSTR, REFIID, LPUNKNOWN*) override { return E_NOTIMPL; }
    STDMETHODIMP CreateGroupEnumerator(OPCENUMSCOPE, REFIID, LPUNKNOWN*) override {
        return E_NOTIMPL;
    }

    STDMETHODIMP Read(DWORD count, LPCWSTR*, DWORD*, VARIANT** values, WORD** qualities, FILETIME**,
                      HRESULT** errors) override {
        fillOddly(count, values);
        std::fill_n(*qualities = allocateArray<WORD>(count), count, 0xC0);
        return mistakes_->answer(count, errors);
    }
    STDMETHODIMP WriteVQT(DWORD count, LPCWSTR*, OPCITEMVQT*, HRESULT** errors) override {
        return mistakes_->answer(count, errors);
    }

    STDMETHODIMP GetProperties(DWORD count, LPWSTR*, BOOL, DWORD, DWORD*,
                               OPCITEMPROPERTIES** answers) override {
        if (const auto all = mistakes_->data(count, answers); !all.empty()) {
            all[0].dwNumProperties = all[1].dwNumProperties = 5;
            all[1].pItemProperties = allocateArray<OPCITEMPROPERTY>(5);
            for (std::size_t i = 0; i < 5; ++i) {
                all[1].pItemProperties[i].vValue = oddVariant(i);
            }
            all[1].pItemProperties->szDescription = brokenString();
        }
        return S_OK;
    }
    STDMETHODIMP Browse(LPWSTR, LPWSTR* point, DWORD, OPCBROWSEFILTER, LPWSTR, LPWSTR, BOOL, BOOL,
                        DWORD, DWORD*, BOOL*, DWORD* count, OPCBROWSEELEMENT** elements) override {
        if (mistakes_->neverEndsBrowsing) {
            CoTaskMemFree(std::exchange(*point, allocateString("more")));
        }
        if (const auto all = mistakes_->data(*count = 2, elements); !all.empty()) {
            all[0].ItemProperties.dwNumProperties = 3;
            all[1].szName = brokenString();
            all[1].dwFlagValue = 0xFFFFFFFF;
        }
        return S_OK;
    }

    STDMETHODIMP QueryAvailableProperties(LPWSTR, DWORD* count, DWORD** ids, LPWSTR**,
                                          VARTYPE**) override {
        mistakes_->data(*count = 5, ids);
        return S_OK;
    }
    STDMETHODIMP GetItemProperties(LPWSTR, DWORD count, DWORD*, VARIANT** values,
                                   HRESULT** errors) override {
        if (!mistakes_->omitsValues) {
            fillOddly(count, values);
        }
        return mistakes_->answer(count, errors);
    }
    STDMETHODIMP LookupItemIDs(LPWSTR, DWORD, DWORD*, LPWSTR**, HRESULT**) override { return S_OK; }

private:
    bool offers(REFIID iid) override {
        return mistakes_->isOf30 || (iid != IID_IOPCItemIO && iid != IID_IOPCBrowse);
    }

    void fillOddly(DWORD count, VARIANT** values) {
        std::size_t index = 0;
        for (VARIANT& value : mistakes_->data(count, values)) {
            value = oddVariant(index++);
        }
    }

    std::shared_ptr<Mistakes> mistakes_;
    OPCHANDLE lastGroup_ = 0;
};

/// The parameter tells whether the server is of DA 3.0.
class CarelessDa : public testing::TestWithParam<bool> {
protected:
    CarelessDa() {
        mistakes->isOf30 = GetParam();
        server = daConnector({entry.protocol, "localhost", entry.clsid})();
    }

    static std::vector<Result> resultsIn(const std::vector<da::Sample>& samples) {
        std::vector<Result> results;
        results.reserve(samples.size());
        for (const da::Sample& sample : samples) {
            results.push_back(sample.result);
        }
        return results;
    }

    static void expectOddValues(const std::vector<da::Sample>& samples) {
        ASSERT_THAT(resultsIn(samples), ElementsAre(Result::Ok, Result::Ok, Result::Ok,
                                                    Result{0xC0040004}, Result{0xC0040004}));
        EXPECT_TRUE(samples[0].value == Value{std::string()});
        EXPECT_TRUE(samples[1].value == Value{std::string("\uFFFD")});
        EXPECT_TRUE(samples[2].value == Value{classic::Array(classic::VarType::R8, {})});
    }

    const std::vector<std::string> ids{"A", "B", "C", "D", "E"};
    const std::vector<Result> allFailed{5, Result{0x80004005}};
    std::shared_ptr<Mistakes> mistakes = std::make_shared<Mistakes>();
    ClassEntry entry = uniqueClass(classic::Protocol::DataAccess);
    ServedClass served{entry.clsid, [mistakes = mistakes](const auto&) {
                           return ComPtr<IUnknown>(make<CarelessDaServer>(mistakes)->identity());
                       }};
    std::shared_ptr<da::Server> server;
};

TEST_P(CarelessDa, ReadsGiveNoFalseSuccess) {
    expectOddValues(server->read(ids, 0));
    mistakes->omitsErrors = true;
    expectOddValues(server->read(ids, 0));
    mistakes->code = S_FALSE;
    EXPECT_EQ(resultsIn(server->read(ids, 0)), allFailed);
    mistakes->code = S_OK;
    mistakes->omitsData = true;
    EXPECT_EQ(resultsIn(server->read(ids, 0)), allFailed);
}

TEST_P(CarelessDa, WritesGiveNoFalseSuccess) {
    mistakes->omitsErrors = true;
    EXPECT_THAT(server->write({{"A", {1.0}}}), ElementsAre(Result::Ok));
    mistakes->code = S_FALSE;
    EXPECT_THAT(server->write({{"A", {1.0}}}), ElementsAre(Result{0x80004005}));
}

TEST_P(CarelessDa, StatusGroupsAndItemsMayBeMissing) {
    EXPECT_EQ(server->status().vendorInfo, "");
    const auto group = server->addGroup({});
    EXPECT_EQ(group->setKeepAlive(1'000), 0U);
    EXPECT_EQ(group->resendValues(), Result{0x80004001});
    EXPECT_EQ(group->addItems({{"A"}}).at(0).result, Result::Ok);
    mistakes->omitsAddedItems = mistakes->omitsData = true;
    EXPECT_EQ(group->addItems({{"A"}}).at(0).result, Result{0x80004005});
    EXPECT_THAT(faultOf([&] { server->status(); }), testing::HasSubstr("GetStatus failed"));
    EXPECT_THAT(faultOf([&] { server->addGroup({}); }), testing::HasSubstr("AddGroup failed"));
}

TEST_P(CarelessDa, PropertiesMayHoldNullsAndOddValues) {
    const auto list = server->properties({"A", "B"}, {}).at(1).list;
    ASSERT_EQ(list.size(), 5U);
    EXPECT_EQ(list[0].description, GetParam() ? "\uFFFD" : "");
    EXPECT_TRUE(list[1].value == Value{std::string("\uFFFD")});
    EXPECT_TRUE(list[3].value == Value{} && list[4].value == Value{});
    mistakes->omitsValues = true;
    EXPECT_EQ(failed(server->properties({"A", "B"}, {}).at(1).list.at(0).result), !GetParam());
    mistakes->omitsData = true;
    EXPECT_TRUE(server->properties({"A", "B"}, {}).at(1).list.empty());
}

TEST_P(CarelessDa, BrowsingMayGiveNullsOrNothing) {
    if (!GetParam()) {
        EXPECT_THAT(faultOf([&] { server->browse(""); }), testing::HasSubstr("cannot be browsed"));
        return;
    }
    EXPECT_THAT(server->browse(""),
                ElementsAre(da::Element{}, da::Element{"\uFFFD", "", true, true}));
    mistakes->omitsData = true;
    EXPECT_TRUE(server->browse("").empty());
    mistakes->neverEndsBrowsing = true;
    EXPECT_THAT(faultOf([&] { server->browse(""); }), testing::HasSubstr("100 empty pages"));
}

TEST_P(CarelessDa, CallbacksGiveNoFalseSuccess) {
    std::vector<da::Sample> heard;
    const auto group = server->addGroup({});
    group->setSink([&heard](const da::Callback& callback) {
        heard.clear();
        for (const da::Change& change : callback.changes) {
            heard.push_back(change.sample);
        }
    });
    std::array<OPCHANDLE, 5> handles{};
    std::array<WORD, 5> qualities{0xC0, 0xC0, 0xC0, 0xC0, 0xC0};
    std::array values{oddVariant(0), oddVariant(1), oddVariant(2), oddVariant(3), oddVariant(4)};
    const auto tell = [&](HRESULT masterError, OPCHANDLE* to, VARIANT* what) {
        return mistakes->sink->OnDataChange(0, 0, S_OK, masterError, 5, to, what, qualities.data(),
                                            nullptr, nullptr);
    };
    EXPECT_EQ(tell(S_OK, handles.data(), values.data()), S_OK);
    expectOddValues(heard);
    tell(S_OK, handles.data(), nullptr);
    EXPECT_EQ(resultsIn(std::exchange(heard, {})), allFailed);
    tell(S_FALSE, handles.data(), values.data());
    EXPECT_EQ(resultsIn(heard), allFailed);
    EXPECT_EQ(tell(S_OK, nullptr, values.data()), E_INVALIDARG);
    VariantClear(&values[1]);
}

INSTANTIATE_TEST_SUITE_P(OfEitherVersion, CarelessDa, testing::Bool());

}  // namespace
}  // namespace opcbridge::com
