#include "com/client/ae_client.hpp"

#include "com/client/ae_proxies.hpp"
#include "com/client/common_client.hpp"

namespace opcbridge::com {
namespace {

namespace ae = classic::ae;

class AeClient final : public CommonClient<ae::Server> {
public:
    AeClient(const RemoteClass& remote, IUnknown* object)
        : CommonClient(remote, object),
          server_(remote.require<IOPCEventServer>(object, "IOPCEventServer")),
          server2_(remote.find<IOPCEventServer2>(object)) {}

    classic::ServerStatus status() override {
        Received<OPCEVENTSERVERSTATUS> status;
        check(callServer([&] { return server_->GetStatus(status.out()); }), "GetStatus");
        check(status.items().empty() ? E_POINTER : S_OK, "GetStatus");
        return toStatus(status.at(0));
    }

    std::shared_ptr<ae::Subscription> createSubscription(
        const ae::SubscriptionState& state) override {
        ComPtr<IUnknown> object;
        DWORD bufferTime = 0;
        DWORD maxSize = 0;
        const HRESULT code = callServer([&] {
            return server_->CreateEventSubscription(state.active, state.bufferTime, state.maxSize,
                                                    aeClientHandle, IID_IOPCEventSubscriptionMgt,
                                                    object.GetAddressOf(), &bufferTime, &maxSize);
        });
        return wrapAeSubscription(remote(), created(code, object, "CreateEventSubscription"));
    }

    std::shared_ptr<ae::AreaBrowser> createBrowser() override {
        ComPtr<IUnknown> object;
        const HRESULT code = callServer([&] {
            return server_->CreateAreaBrowser(IID_IOPCEventAreaBrowser, object.GetAddressOf());
        });
        return wrapAeBrowser(remote(), created(code == E_NOINTERFACE ? E_NOTIMPL : code, object,
                                               "CreateAreaBrowser"));
    }

    std::uint32_t availableFilters() override {
        DWORD mask = 0;
        check(callServer([&] { return server_->QueryAvailableFilters(&mask); }),
              "QueryAvailableFilters");
        return mask;
    }

    std::vector<ae::Category> categories(std::uint32_t eventTypes) override {
        DWORD count = 0;
        Received<DWORD> ids(count);
        Received<LPWSTR> descriptions(count);
        check(callServer([&] {
                  return server_->QueryEventCategories(eventTypes, &count, ids.out(),
                                                       descriptions.out());
              }),
              "QueryEventCategories");
        std::vector<ae::Category> found;
        for (const auto id : ids.items()) {
            found.push_back({id, toText(descriptions.at(found.size()))});
        }
        return found;
    }

    std::vector<ae::Attribute> attributes(ae::CategoryId category) override {
        DWORD count = 0;
        Received<DWORD> ids(count);
        Received<LPWSTR> descriptions(count);
        Received<VARTYPE> types(count);
        check(callServer([&] {
                  return server_->QueryEventAttributes(category, &count, ids.out(),
                                                       descriptions.out(), types.out());
              }),
              "QueryEventAttributes");
        std::vector<ae::Attribute> found;
        for (const auto id : ids.items()) {
            found.push_back({id, toText(descriptions.at(found.size())),
                             static_cast<classic::VarType>(types.at(found.size()))});
        }
        return found;
    }

    std::vector<std::string> conditionNames(ae::CategoryId category) override {
        return queryNames(&IOPCEventServer::QueryConditionNames, DWORD{category},
                          "QueryConditionNames");
    }

    std::vector<std::string> subConditionNames(const std::string& condition) override {
        return queryNames(&IOPCEventServer::QuerySubConditionNames, toWide(condition).data(),
                          "QuerySubConditionNames");
    }

    std::vector<std::string> sourceConditions(const std::string& source) override {
        return queryNames(&IOPCEventServer::QuerySourceConditions, toWide(source).data(),
                          "QuerySourceConditions");
    }

    std::vector<ae::ItemLocation> translateToItemIds(
        const std::string& source, ae::CategoryId category, const std::string& condition,
        const std::string& subCondition, const std::vector<ae::AttributeId>& ids) override {
        const DWORD count = countOf(ids);
        Received<LPWSTR> itemIds(count);
        Received<LPWSTR> nodes(count);
        Received<CLSID> classes(count);
        check(callServer([&] {
                  return server_->TranslateToItemIDs(
                      toWide(source).data(), category, toWide(condition).data(),
                      toWide(subCondition).data(), count, dataOf(toDwords(ids)), itemIds.out(),
                      nodes.out(), classes.out());
              }),
              "TranslateToItemIDs");
        std::vector<ae::ItemLocation> items;
        for (DWORD index = 0; index < count; ++index) {
            const CLSID clsid = classes.at(index);
            items.push_back({toText(itemIds.at(index)), toText(nodes.at(index)),
                             clsid == GUID{} ? std::string() : toText(clsid)});
        }
        return items;
    }

    ae::ConditionState conditionState(const std::string& source, const std::string& condition,
                                      const std::vector<ae::AttributeId>& ids) override {
        Received<OPCCONDITIONSTATE> raw;
        check(callServer([&] {
                  return server_->GetConditionState(toWide(source).data(), toWide(condition).data(),
                                                    countOf(ids), dataOf(toDwords(ids)), raw.out());
              }),
              "GetConditionState");
        check(raw.items().empty() ? E_POINTER : S_OK, "GetConditionState");
        auto state = toConditionState(raw.at(0));
        state.attributes.resize(ids.size());
        state.attributeResults.resize(ids.size(), classic::Result::Fail);
        return state;
    }

    std::vector<classic::Result> setEnabled(ae::ElementKind kind,
                                            const std::vector<std::string>& names,
                                            bool enabled) override {
        const bool area = kind == ae::ElementKind::Area;
        const DWORD count = countOf(names);
        WideStrings wide(names);
        Received<HRESULT> errors(count);
        if (server2_.Get() != nullptr) {
            using Two = IOPCEventServer2;
            const auto method =
                enabled ? (area ? &Two::EnableConditionByArea2 : &Two::EnableConditionBySource2)
                        : (area ? &Two::DisableConditionByArea2 : &Two::DisableConditionBySource2);
            const HRESULT code = callServer(
                [&] { return (server2_.Get()->*method)(count, wide.data(), errors.out()); });
            if (code != E_NOTIMPL) {
                return entryResults(errors, count, check(code, "changing the enable state"));
            }
        }
        using One = IOPCEventServer;
        const auto method =
            enabled ? (area ? &One::EnableConditionByArea : &One::EnableConditionBySource)
                    : (area ? &One::DisableConditionByArea : &One::DisableConditionBySource);
        std::vector<classic::Result> results;
        for (DWORD index = 0; index < count; ++index) {
            const HRESULT code =
                callServer([&] { return (server_.Get()->*method)(1, wide.data() + index); });
            results.push_back(code == E_INVALIDARG ? toResult(code)
                                                   : check(code, "changing the enable state"));
        }
        return results;
    }

    std::vector<ae::EnableState> enableStates(ae::ElementKind kind,
                                              const std::vector<std::string>& names) override {
        check(server2_.Get() == nullptr ? E_NOTIMPL : S_OK, "reading the enable state");
        const DWORD count = countOf(names);
        Received<BOOL> own(count);
        Received<BOOL> effective(count);
        Received<HRESULT> errors(count);
        const auto method = kind == ae::ElementKind::Area
                                ? &IOPCEventServer2::GetEnableStateByArea
                                : &IOPCEventServer2::GetEnableStateBySource;
        const auto overall =
            check(callServer([&] {
                      return (server2_.Get()->*method)(count, WideStrings(names).data(), own.out(),
                                                       effective.out(), errors.out());
                  }),
                  "reading the enable state");
        std::vector<ae::EnableState> states;
        for (const auto result : entryResults(errors, count, overall)) {
            states.push_back(
                {result, own.at(states.size()) != FALSE, effective.at(states.size()) != FALSE});
        }
        return states;
    }

    std::vector<classic::Result> acknowledge(const std::string& acknowledgerId,
                                             const std::string& comment,
                                             const std::vector<ae::AckKey>& keys) override {
        std::vector<std::string> sources;
        std::vector<std::string> conditions;
        std::vector<FILETIME> times;
        std::vector<DWORD> cookies;
        for (const auto& key : keys) {
            sources.push_back(key.source);
            conditions.push_back(key.condition);
            times.push_back(toFileTime(key.activeTime));
            cookies.push_back(key.cookie);
        }
        const DWORD count = countOf(keys);
        Received<HRESULT> errors(count);
        const HRESULT code = callServer([&] {
            return server_->AckCondition(count, toWide(acknowledgerId).data(),
                                         toWide(comment).data(), WideStrings(sources).data(),
                                         WideStrings(conditions).data(), dataOf(times),
                                         dataOf(cookies), errors.out());
        });
        return entryResults(errors, count, check(code, "AckCondition"));
    }

private:
    IUnknown* created(HRESULT code, const ComPtr<IUnknown>& object, std::string_view call) {
        check(SUCCEEDED(code) && object.Get() == nullptr ? E_POINTER : code, call);
        remote().cover(object.Get());
        return object.Get();
    }

    template <typename Method, typename Key>
    std::vector<std::string> queryNames(Method method, Key key, std::string_view call) {
        DWORD count = 0;
        Received<LPWSTR> names(count);
        check(callServer([&] { return (server_.Get()->*method)(key, &count, names.out()); }), call);
        return toTexts(names.items());
    }

    ComPtr<IOPCEventServer> server_;
    ComPtr<IOPCEventServer2> server2_;
};

}  // namespace

classic::ae::Connector aeConnector(classic::Url url,
                                   std::optional<classic::Credentials> credentials) {
    return [url = std::move(url), credentials = std::move(credentials)] {
        const RemoteClass remote(url, credentials);
        return std::make_shared<AeClient>(remote, remote.activate().Get());
    };
}

}  // namespace opcbridge::com
