#include "com/client/da/remote_group.hpp"

#include "com/variant.hpp"

namespace opcbridge::com {
namespace {

using classic::Result;

/// We make no asynchronous reads or writes, so only data changes arrive.
class DataSink final : public Object<IOPCDataCallback> {
public:
    explicit DataSink(da::Group::Sink sink) : sink_(std::move(sink)) {}

    STDMETHODIMP OnDataChange(DWORD transaction, OPCHANDLE group, HRESULT /*masterQuality*/,
                              HRESULT masterError, DWORD count, OPCHANDLE* handles, VARIANT* values,
                              WORD* qualities, FILETIME* times, HRESULT* errors) noexcept override {
        return comCall([&] {
            da::Callback callback{da::Callback::Kind::DataChange, transaction, group};
            callback.changes.reserve(count);
            const HRESULT ifNoErrors = masterError == S_OK ? S_OK : E_FAIL;
            for (const OPCHANDLE handle : inArray(handles, count)) {
                const std::size_t i = callback.changes.size();
                callback.changes.push_back(
                    {handle, values == nullptr || qualities == nullptr
                                 ? da::Sample{.result = Result::Fail}
                                 : toSample(values[i], qualities[i],
                                            times != nullptr ? times[i] : FILETIME{},
                                            errors != nullptr ? errors[i] : ifNoErrors)});
            }
            const std::lock_guard lock(mutex_);
            sink_(std::move(callback));
        });
    }

    STDMETHODIMP OnReadComplete(DWORD, OPCHANDLE, HRESULT, HRESULT, DWORD, OPCHANDLE*, VARIANT*,
                                WORD*, FILETIME*, HRESULT*) noexcept override {
        return S_OK;
    }
    STDMETHODIMP OnWriteComplete(DWORD, OPCHANDLE, HRESULT, DWORD, OPCHANDLE*,
                                 HRESULT*) noexcept override {
        return S_OK;
    }
    STDMETHODIMP OnCancelComplete(DWORD, OPCHANDLE) noexcept override { return S_OK; }

private:
    std::mutex mutex_;
    da::Group::Sink sink_;
};

}  // namespace

da::Sample toSample(const VARIANT& value, WORD quality, FILETIME time, HRESULT error) {
    auto held = SUCCEEDED(error) ? tryToValue(value) : std::nullopt;
    if (!held) {
        return {.result = FAILED(error) ? toResult(error) : Result::BadType};
    }
    return {std::move(*held), classic::Quality{quality}, toTime(time), toResult(error)};
}

std::vector<da::Sample> readItems(IOPCSyncIO& io, OPCDATASOURCE source,
                                  const std::vector<OPCHANDLE>& handles) {
    const DWORD count = countOf(handles);
    Received<OPCITEMSTATE> states(count);
    Received<HRESULT> errors(count);
    classic::Job::step();
    const auto code =
        check(callServer([&] {
                  return io.Read(source, count, dataOf(handles), states.out(), errors.out());
              }),
              "IOPCSyncIO::Read");
    const auto results = entryResults(errors, count, code);
    std::vector<da::Sample> samples(count, {.result = Result::Fail});
    for (std::size_t i = 0; i < states.items().size(); ++i) {
        const OPCITEMSTATE& state = states.items()[i];
        samples[i] =
            toSample(state.vDataValue, state.wQuality, state.ftTimeStamp, toHresult(results[i]));
    }
    return samples;
}

RemoteGroup::RemoteGroup(RemoteClass remote, IOPCServer& server, da::GroupState state,
                         bool lendsItems)
    : remote_(std::move(remote)), state_(std::move(state)), lendsItems_(lendsItems) {
    ComPtr<IUnknown> object;
    OPCHANDLE handle = 0;
    DWORD rate = 0;
    LONG timeBias = state_.timeBias;
    check(callServer([&] {
              return server.AddGroup(toWide(state_.name).c_str(), state_.active, state_.updateRate,
                                     state_.clientHandle, &timeBias, &state_.deadband,
                                     state_.locale, &handle, &rate, IID_IOPCItemMgt,
                                     object.GetAddressOf());
          }),
          "AddGroup");
    if (object.Get() == nullptr) {
        fail(E_POINTER, "AddGroup");
    }
    remote_.cover(object.Get());
    items_ = static_cast<IOPCItemMgt*>(object.Get());
    state_.serverHandle = handle;
    state_.updateRate = rate;
}

void RemoteGroup::setSink(Sink sink) {
    const std::lock_guard lock(mutex_);
    advice_.reset();
    if (sink) {
        advice_ = std::make_unique<Advice>(remote_, items_.Get(), IID_IOPCDataCallback,
                                           "IOPCDataCallback",
                                           make<DataSink>(std::move(sink))->identity());
    }
}

std::uint32_t RemoteGroup::setKeepAlive(std::uint32_t time) {
    const auto settings = remote_.find<IOPCGroupStateMgt2>(items_.Get());
    DWORD revised = 0;
    return settings.Get() != nullptr &&
                   SUCCEEDED(callServer([&] { return settings->SetKeepAlive(time, &revised); }))
               ? revised
               : 0;
}

Result RemoteGroup::resendValues() {
    const auto io = remote_.find<IOPCAsyncIO2>(items_.Get());
    DWORD cancelId = 0;
    return io.Get() == nullptr
               ? Result::NotImplemented
               : toResult(callServer([&] { return io->Refresh2(OPC_DS_CACHE, 1, &cancelId); }));
}

std::vector<da::Sample> RemoteGroup::readCache(const std::vector<da::Handle>& serverHandles) {
    return readItems(*remote_.require<IOPCSyncIO>(items_.Get(), "IOPCSyncIO").Get(), OPC_DS_CACHE,
                     {serverHandles.begin(), serverHandles.end()});
}

std::vector<da::AddedItem> RemoteGroup::addItems(const std::vector<da::ItemDefinition>& items) {
    std::wstring noPath;
    std::vector<std::wstring> ids;
    std::vector<OPCITEMDEF> definitions;
    ids.reserve(items.size());
    definitions.reserve(items.size());
    for (const auto& item : items) {
        definitions.push_back({noPath.data(), ids.emplace_back(toWide(item.id)).data(), item.active,
                               item.clientHandle, 0, nullptr,
                               static_cast<VARTYPE>(item.requestedType), 0});
    }
    const DWORD count = countOf(items);
    Received<OPCITEMRESULT> received(count);
    Received<HRESULT> errors(count);
    const Result code =
        check(callServer([&] {
                  return items_->AddItems(count, dataOf(definitions), received.out(), errors.out());
              }),
              "AddItems");
    std::vector<da::AddedItem> added;
    for (const Result result : entryResults(errors, count, code)) {
        const OPCITEMRESULT item = received.at(added.size());
        added.push_back({received.items().empty() && !failed(result) ? Result::Fail : result,
                         item.hServer, classic::VarType{item.vtCanonicalDataType},
                         item.dwAccessRights});
    }
    const std::lock_guard lock(idsMutex_);
    for (std::size_t i = 0; lendsItems_ && i < added.size(); ++i) {
        if (!failed(added[i].result) && items[i].requestedType == classic::VarType::Empty) {
            ids_[added[i].serverHandle] = items[i].id;
        }
    }
    return added;
}

std::vector<Result> RemoteGroup::removeItems(const std::vector<da::Handle>& serverHandles) {
    const std::vector<OPCHANDLE> handles(serverHandles.begin(), serverHandles.end());
    if (lendsItems_) {
        const std::scoped_lock locks(lendingMutex_, idsMutex_);
        for (const OPCHANDLE handle : handles) {
            ids_.erase(handle);
        }
    }
    const DWORD count = countOf(handles);
    Received<HRESULT> errors(count);
    const Result code =
        check(callServer([&] { return items_->RemoveItems(count, dataOf(handles), errors.out()); }),
              "RemoveItems");
    return entryResults(errors, count, code);
}

std::vector<Result> RemoteGroup::useBorrowed(const std::vector<std::string>& ids, const Use& use) {
    std::vector<da::ItemDefinition> definitions;
    definitions.reserve(ids.size());
    for (const auto& id : ids) {
        definitions.push_back({id});
    }
    std::vector<Result> results;
    Entries entries;
    try {
        for (const da::AddedItem& item : addItems(definitions)) {
            if (!failed(item.result)) {
                entries.positions.push_back(results.size());
                entries.handles.push_back(item.serverHandle);
            }
            results.push_back(item.result);
        }
    } catch (const classic::Error& error) {
        if (classic::endsJob(error.result())) {
            throw;
        }
        return std::vector(ids.size(), error.result());
    }
    const auto giveBack = [&] {
        if (const DWORD count = countOf(entries.handles); count != 0) {
            Received<HRESULT> errors(count);
            callServer(
                [&] { return items_->RemoveItems(count, dataOf(entries.handles), errors.out()); });
        }
    };
    try {
        useIfAny(entries, use);
    } catch (...) {
        giveBack();
        throw;
    }
    giveBack();
    return results;
}

void RemoteGroup::useOwn(const std::vector<std::string>& ids, std::vector<Result>& results,
                         const Use& use) {
    std::unordered_map<std::string_view, std::optional<OPCHANDLE>> wanted;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        if (failed(results[i]) && results[i] != Result::UnknownItemId &&
            results[i] != Result::InvalidItemId) {
            wanted[ids[i]];
        }
    }
    if (wanted.empty()) {
        return;
    }
    const std::lock_guard lending(lendingMutex_);
    std::unique_lock lock(idsMutex_);
    for (const auto& [handle, id] : ids_) {
        if (const auto found = wanted.find(id); found != wanted.end()) {
            found->second = handle;
        }
    }
    lock.unlock();
    Entries entries;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        if (const auto found = wanted.find(ids[i]);
            failed(results[i]) && found != wanted.end() && found->second) {
            entries.positions.push_back(i);
            entries.handles.push_back(*found->second);
            results[i] = Result::Ok;
        }
    }
    useIfAny(entries, use);
}

void RemoteGroup::useIfAny(const Entries& entries, const Use& use) {
    if (!entries.handles.empty()) {
        use(*remote_.require<IOPCSyncIO>(items_.Get(), "IOPCSyncIO").Get(), entries);
    }
}

}  // namespace opcbridge::com
