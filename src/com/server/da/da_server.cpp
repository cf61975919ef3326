#include <algorithm>

#include "com/server/caller.hpp"
#include "com/server/da/da_server_object.hpp"
#include "com/server/enumerator.hpp"

namespace opcbridge::com {
namespace {

/// UTC minus local time in minutes, without daylight saving.
std::int32_t hostTimeBias() {
    TIME_ZONE_INFORMATION zone{};
    GetTimeZoneInformation(&zone);
    return zone.Bias;
}

}  // namespace

ObjectFactory daServerFactory(std::function<std::shared_ptr<da::Connection>()> connect,
                              DaVersions versions) {
    return [connect = std::move(connect), versions](const std::shared_ptr<Client>& client) {
        return ComPtr<IUnknown>(make<DaServerObject>(client, connect(), versions)->identity());
    };
}

DaServerObject::DaServerObject(const std::shared_ptr<Client>& client,
                               const std::shared_ptr<da::Connection>& connection,
                               DaVersions versions)
    : ServerObject(client, connection), owner_{client, connection, versions, groups_} {}

bool DaServerObject::offers(REFIID iid) {
    if (iid == IID_IOPCBrowse || iid == IID_IOPCItemIO) {
        return owner_.versions != DaVersions::Only205a;
    }
    const bool isOf205a = iid == IID_IOPCBrowseServerAddressSpace || iid == IID_IOPCItemProperties;
    return !isOf205a || owner_.versions != DaVersions::Only30;
}

STDMETHODIMP DaServerObject::AddGroup(LPCWSTR name, BOOL active, DWORD rate, OPCHANDLE clientHandle,
                                      LONG* timeBias, FLOAT* deadband, DWORD locale,
                                      OPCHANDLE* serverHandle, DWORD* revisedRate, REFIID iid,
                                      IUnknown** object) noexcept {
    return comCall([&] {
        auto& result = outParameter(object);
        auto& handle = outParameter(serverHandle);
        auto& revised = outParameter(revisedRate);
        const auto group = server().openGroup(
            {toText(name), active != FALSE, rate, deadband != nullptr ? *deadband : 0,
             timeBias != nullptr ? static_cast<std::int32_t>(*timeBias) : hostTimeBias(), locale,
             clientHandle});
        const auto state = group->state();
        owner_.publish(group, iid, result);
        handle = state.serverHandle;
        revised = state.updateRate;
        return revised == rate ? classic::Result::Ok : classic::Result::UnsupportedRate;
    });
}

STDMETHODIMP DaServerObject::GetErrorString(HRESULT error, LCID /*locale*/, LPWSTR* text) noexcept {
    return GetErrorString(error, text);
}

STDMETHODIMP DaServerObject::GetGroupByName(LPCWSTR name, REFIID iid, IUnknown** object) noexcept {
    return comCall([&] {
        auto& result = outParameter(object);
        const da::Handle handle = server().groups()[toText(name)];
        const std::lock_guard lock(groups_->mutex);
        const auto found = groups_->byHandle.find(handle);
        return found == groups_->byHandle.end()
                   ? E_INVALIDARG
                   : found->second->QueryInterface(iid, reinterpret_cast<void**>(&result));
    });
}

STDMETHODIMP DaServerObject::GetStatus(OPCSERVERSTATUS** status) noexcept {
    return comCall([&] {
        constexpr DWORD unknownBandwidth = 0xFFFFFFFF;
        OutArray result(status);
        const auto now = server().status();
        auto& target = result.allocate(1)[0];
        target = {toFileTime(now.startTime),
                  toFileTime(now.currentTime),
                  toFileTime(now.lastUpdateTime),
                  static_cast<OPCSERVERSTATE>(now.state),
                  countOf(server().groups()),
                  unknownBandwidth,
                  now.majorVersion,
                  now.minorVersion,
                  now.buildNumber,
                  0,
                  allocateString(now.vendorInfo)};
        result.commit();
    });
}

STDMETHODIMP DaServerObject::RemoveGroup(OPCHANDLE serverHandle, BOOL force) noexcept {
    return comCall([&] {
        server().removeGroup(serverHandle);
        std::unique_lock lock(groups_->mutex);
        const auto removed = groups_->byHandle.extract(serverHandle);
        lock.unlock();
        if (removed.empty()) {
            return classic::Result::Ok;
        }
        removed.mapped()->AddRef();
        const bool isHeld = removed.mapped()->Release() > 1;
        return isHeld && !force ? classic::Result::InUse : classic::Result::Ok;
    });
}

STDMETHODIMP DaServerObject::CreateGroupEnumerator(OPCENUMSCOPE scope, REFIID iid,
                                                   IUnknown** object) noexcept {
    return comCall([&] {
        auto& result = outParameter(object);
        if (scope < OPC_ENUM_PRIVATE_CONNECTIONS || scope > OPC_ENUM_ALL) {
            return E_INVALIDARG;
        }
        std::vector<std::string> names;
        std::vector<ComPtr<IUnknown>> objects;
        if (scope != OPC_ENUM_PUBLIC && scope != OPC_ENUM_PUBLIC_CONNECTIONS) {
            for (const auto& entry : server().groups()) {
                names.push_back(entry.first);
            }
            const std::lock_guard lock(groups_->mutex);
            for (const auto& entry : groups_->byHandle) {
                objects.emplace_back(entry.second->identity());
            }
        }
        if (iid == IID_IEnumString) {
            result = new StringEnumerator(client(), names);
        } else if (iid == IID_IEnumUnknown) {
            result = new UnknownEnumerator(client(), objects);
        } else {
            return E_NOINTERFACE;
        }
        return names.empty() ? S_FALSE : S_OK;
    });
}

STDMETHODIMP DaServerObject::Read(DWORD count, LPCWSTR* itemIds, DWORD* maxAges, VARIANT** values,
                                  WORD** qualities, FILETIME** times, HRESULT** errors) noexcept {
    return comCall([&] {
        OutSamples samples(values, qualities, times, errors);
        server().admitDa3();
        da::requireEntries(count);
        const auto ages = inArray(maxAges, count);
        return samples.commit(
            server().read(idsOf(itemIds, count), *std::min_element(ages.begin(), ages.end())));
    });
}

STDMETHODIMP DaServerObject::WriteVQT(DWORD count, LPCWSTR* itemIds, OPCITEMVQT* values,
                                      HRESULT** errors) noexcept {
    return batchCall(errors, [&] {
        server().admitDa3();
        const classic::Caller caller(callerAccount());
        auto ids = idsOf(itemIds, count);
        auto vqts = toVqts(values, count);
        std::vector<da::ItemWrite> writes;
        for (DWORD i = 0; i < count; ++i) {
            writes.push_back({std::move(ids[i]), std::move(vqts[i])});
        }
        return server().write(writes);
    });
}

}  // namespace opcbridge::com
