#include "com/client/da/remote_browsing.hpp"
#include "com/variant.hpp"

namespace opcbridge::com {
namespace {

std::vector<DWORD> propertyIdsOf(const std::vector<da::Property>& list) {
    std::vector<DWORD> ids;
    ids.reserve(list.size());
    for (const auto& property : list) {
        ids.push_back(property.id);
    }
    return ids;
}

HRESULT listProperties(IOPCItemProperties& server, LPWSTR id, std::vector<da::Property>& list) {
    DWORD count = 0;
    Received<DWORD> ids(count);
    Received<LPWSTR> descriptions(count);
    Received<VARTYPE> types(count);
    const HRESULT code = callServer([&] {
        return server.QueryAvailableProperties(id, &count, ids.out(), descriptions.out(),
                                               types.out());
    });
    for (std::size_t i = 0; SUCCEEDED(code) && i < ids.items().size(); ++i) {
        list.push_back({ids.at(i), toText(descriptions.at(i)), classic::VarType{types.at(i)}});
    }
    if (const DWORD listed = countOf(list); listed != 0) {
        // Many servers refuse this call, which only means that no property is an item.
        Received<LPWSTR> itemIds(listed);
        Received<HRESULT> errors(listed);
        if (SUCCEEDED(callServer([&] {
                return server.LookupItemIDs(id, listed, dataOf(propertyIdsOf(list)), itemIds.out(),
                                            errors.out());
            }))) {
            for (DWORD i = 0; i < listed; ++i) {
                list[i].itemId = SUCCEEDED(errors.at(i)) ? toText(itemIds.at(i)) : "";
            }
        }
    }
    return code;
}

HRESULT readProperties(IOPCItemProperties& server, LPWSTR id, std::vector<da::Property>& list) {
    const DWORD count = countOf(list);
    Received<VARIANT> values(count);
    Received<HRESULT> errors(count);
    const HRESULT code = callServer([&] {
        return server.GetItemProperties(id, count, dataOf(propertyIdsOf(list)), values.out(),
                                        errors.out());
    });
    for (DWORD i = 0; SUCCEEDED(code) && i < count; ++i) {
        list[i].result = toResult(errors.at(i, code == S_OK ? S_OK : E_FAIL));
        if (!failed(list[i].result) && values.items().empty()) {
            list[i].result = classic::Result::Fail;
        }
        list[i].value = failed(list[i].result) ? classic::Value{} : toValue(values.at(i));
        list[i].type =
            list[i].type == classic::VarType::Empty ? typeOf(list[i].value) : list[i].type;
    }
    return code;
}

}  // namespace

std::vector<da::Properties> getProperties(IOPCBrowse& browser, const std::vector<std::string>& ids,
                                          const da::PropertyQuery& query) {
    WideStrings wide(ids);
    const std::vector<DWORD> wanted(query.ids.begin(), query.ids.end());
    const DWORD count = wide.count();
    Received<OPCITEMPROPERTIES> received(count);
    classic::Job::step();
    check(callServer([&] {
              return browser.GetProperties(count, wide.data(), query.withValues, countOf(wanted),
                                           dataOf(wanted), received.out());
          }),
          "GetProperties");
    std::vector<da::Properties> answers(count);
    for (DWORD i = 0; i < count; ++i) {
        const OPCITEMPROPERTIES item = received.at(i, {E_FAIL});
        answers[i].result = toResult(item.hrErrorID);
        for (const OPCITEMPROPERTY& each :
             std::span(item.pItemProperties,
                       item.pItemProperties != nullptr ? item.dwNumProperties : 0)) {
            answers[i].list.push_back({each.dwPropertyID, toText(each.szDescription),
                                       classic::VarType{each.vtDataType}, toValue(each.vValue),
                                       toText(each.szItemID), toResult(each.hrErrorID)});
        }
    }
    return answers;
}

da::Properties getProperties(IOPCItemProperties& server, const std::string& id,
                             const da::PropertyQuery& query) {
    std::wstring wide = toWide(id);
    std::vector<da::Property> list;
    for (const da::PropertyId wanted : query.ids) {
        list.push_back({wanted});
    }
    HRESULT code = list.empty() ? listProperties(server, wide.data(), list) : S_OK;
    if (!list.empty() && (query.withValues || !query.ids.empty())) {
        code = readProperties(server, wide.data(), list);
    }
    if (classic::endsJob(toResult(code))) {
        fail(code, "IOPCItemProperties");
    }
    return {toResult(code), FAILED(code) ? std::vector<da::Property>{} : std::move(list)};
}

}  // namespace opcbridge::com
