#include "com/server/da/da_server_object.hpp"
#include "com/server/enumerator.hpp"
#include "com/variant.hpp"

namespace opcbridge::com {
namespace {

/// Returns whether all is S_OK.
bool fillProperties(OPCITEMPROPERTIES& target, const da::Properties& properties) {
    target.hrErrorID = toHresult(properties.result);
    target.pItemProperties = allocateArray<OPCITEMPROPERTY>(properties.list.size());
    target.dwNumProperties = countOf(properties.list);
    OPCITEMPROPERTY* next = target.pItemProperties;
    for (da::Property property : properties.list) {
        failIfUnfit(property);
        if (failed(property.result) && target.hrErrorID == S_OK) {
            target.hrErrorID = S_FALSE;
        }
        next->vtDataType = static_cast<VARTYPE>(property.type);
        next->dwPropertyID = property.id;
        next->szItemID = allocateString(property.itemId);
        next->szDescription = allocateString(property.description);
        next->vValue = toVariant(property.value);
        next->hrErrorID = toHresult(property.result);
        ++next;
    }
    return target.hrErrorID == S_OK;
}

}  // namespace

STDMETHODIMP DaServerObject::QueryOrganization(OPCNAMESPACETYPE* organization) noexcept {
    return comCall(
        [&] { outParameter(organization) = server().isFlat() ? OPC_NS_FLAT : OPC_NS_HIERARCHIAL; });
}

STDMETHODIMP DaServerObject::ChangeBrowsePosition(OPCBROWSEDIRECTION direction,
                                                  LPCWSTR name) noexcept {
    return comCall([&] {
        server().position().change(static_cast<classic::BrowseDirection>(direction), toText(name));
    });
}

STDMETHODIMP DaServerObject::BrowseOPCItemIDs(OPCBROWSETYPE kind, LPCWSTR pattern, VARTYPE type,
                                              DWORD rights, IEnumString** names) noexcept {
    return comCall([&] {
        auto& result = outParameter(names);
        auto found = server().position().list(static_cast<da::BrowseType>(kind), toText(pattern),
                                              {classic::VarType{type}, rights});
        const HRESULT code = found.empty() ? S_FALSE : S_OK;
        result = new StringEnumerator(client(), std::move(found));
        return code;
    });
}

STDMETHODIMP DaServerObject::GetItemID(LPWSTR name, LPWSTR* itemId) noexcept {
    return comCall([&] {
        auto& result = outParameter(itemId);
        result = allocateString(server().position().idOf(toText(name)));
    });
}

/// The answer that the specification allows a server without access paths.
STDMETHODIMP DaServerObject::BrowseAccessPaths(LPCWSTR /*itemId*/, IEnumString** paths) noexcept {
    return comCall([&] {
        outParameter(paths);
        return E_NOTIMPL;
    });
}

STDMETHODIMP DaServerObject::GetProperties(DWORD count, LPWSTR* itemIds, BOOL withValues,
                                           DWORD propertyCount, DWORD* propertyIds,
                                           OPCITEMPROPERTIES** properties) noexcept {
    return comCall([&] {
        OutArray list(properties);
        server().admitDa3();
        const auto found = server().properties(
            idsOf(itemIds, count), {numbersOf(propertyIds, propertyCount), withValues != FALSE});
        const auto targets = list.allocate(count);
        bool allOk = true;
        for (DWORD i = 0; i < count; ++i) {
            allOk &= fillProperties(targets[i], found[i]);
        }
        list.commit();
        return allOk ? S_OK : S_FALSE;
    });
}

STDMETHODIMP DaServerObject::Browse(LPWSTR itemId, LPWSTR* continuationPoint, DWORD maxElements,
                                    OPCBROWSEFILTER filter, LPWSTR pattern, LPWSTR /*vendorFilter*/,
                                    BOOL allProperties, BOOL withValues, DWORD propertyCount,
                                    DWORD* propertyIds, BOOL* more, DWORD* count,
                                    OPCBROWSEELEMENT** elements) noexcept {
    return comCall([&] {
        outParameter(more);
        auto& length = outParameter(count);
        OutArray list(elements);
        server().admitDa3();
        const auto page = server().pages().browse(
            {toText(itemId), toText(inArray(continuationPoint, 1)[0]), maxElements,
             static_cast<da::BrowseFilter>(filter), toText(pattern)});
        std::vector<da::Properties> properties(page.elements.size());
        if (!page.elements.empty() && (allProperties || propertyCount != 0)) {
            properties = server().properties(
                da::idsOf(page.elements),
                {numbersOf(propertyIds, allProperties ? 0 : propertyCount), withValues != FALSE});
        }
        const auto targets = list.allocate(page.elements.size());
        bool allOk = true;
        for (std::size_t i = 0; i < targets.size(); ++i) {
            const da::Element& element = page.elements[i];
            targets[i].szName = allocateString(element.name);
            targets[i].szItemID = allocateString(element.id);
            targets[i].dwFlagValue =
                (element.hasChildren ? browseHasChildren : 0) | (element.isItem ? browseIsItem : 0);
            allOk &= fillProperties(targets[i].ItemProperties, properties[i]);
        }
        CoTaskMemFree(std::exchange(*continuationPoint, allocateString(page.continuationPoint)));
        length = list.commit();
        return allOk ? S_OK : S_FALSE;
    });
}

std::vector<da::Property> DaServerObject::propertiesOf(LPCWSTR itemId,
                                                       const da::PropertyQuery& query) {
    auto found = std::move(server().properties({toText(itemId)}, query)[0]);
    if (failed(found.result)) {
        throw classic::Error(found.result);
    }
    return std::move(found.list);
}

STDMETHODIMP DaServerObject::QueryAvailableProperties(LPWSTR itemId, DWORD* count, DWORD** ids,
                                                      LPWSTR** descriptions,
                                                      VARTYPE** types) noexcept {
    return comCall([&] {
        auto& length = outParameter(count);
        OutArray idList(ids);
        OutArray descriptionList(descriptions);
        OutArray typeList(types);
        const auto all = propertiesOf(itemId, {.withValues = false});
        idList.fill(all, [](const da::Property& each) { return each.id; });
        descriptionList.fill(
            all, [](const da::Property& each) { return allocateString(each.description); });
        typeList.fill(all,
                      [](const da::Property& each) { return static_cast<VARTYPE>(each.type); });
        idList.commit();
        descriptionList.commit();
        length = typeList.commit();
    });
}

STDMETHODIMP DaServerObject::GetItemProperties(LPWSTR itemId, DWORD count, DWORD* ids,
                                               VARIANT** values, HRESULT** errors) noexcept {
    return comCall([&] {
        OutArray list(values);
        OutArray results(errors);
        da::requireEntries(count);
        auto found = propertiesOf(itemId, {numbersOf(ids, count)});
        for (da::Property& property : found) {
            failIfUnfit(property);
        }
        list.fill(found, [](const da::Property& each) { return toVariant(each.value); });
        const HRESULT code = commitResults(results, resultsOf(found));
        list.commit();
        return code;
    });
}

STDMETHODIMP DaServerObject::LookupItemIDs(LPWSTR itemId, DWORD count, DWORD* ids, LPWSTR** itemIds,
                                           HRESULT** errors) noexcept {
    return comCall([&] {
        OutArray list(itemIds);
        OutArray results(errors);
        da::requireEntries(count);
        auto found = propertiesOf(itemId, {numbersOf(ids, count), false});
        for (da::Property& each : found) {
            if (!failed(each.result) && each.itemId.empty()) {
                each.result = each.id <= da::property::euInfo ? classic::Result::InvalidPropertyId
                                                              : classic::Result::Fail;
            }
        }
        list.fill(found, [](const da::Property& each) { return allocateString(each.itemId); });
        const HRESULT code = commitResults(results, resultsOf(found));
        list.commit();
        return code;
    });
}

}  // namespace opcbridge::com
