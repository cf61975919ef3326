#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "classic/common.hpp"
#include "com/client/remote_class.hpp"
#include "com/idl/opc_common.h"
#include "com/memory.hpp"

namespace opcbridge::com {

/// A faulty server may leave the array out; then the call's own code stands for each entry.
std::vector<classic::Result> entryResults(const Received<HRESULT>& errors, DWORD count,
                                          classic::Result ofCall);

/// IOPCCommon and IOPCShutdown of a server object. Old servers lack either; then the name is not
/// passed on, the locale is the default and the handler is never called.
class CommonCalls {
public:
    CommonCalls(RemoteClass remote, IUnknown* object);

    void setClientName(const std::string& name);
    classic::LocaleId locale();
    void setLocale(classic::LocaleId locale);
    std::vector<classic::LocaleId> availableLocales();
    void onShutdown(classic::CommonServer::ShutdownHandler handler);

private:
    RemoteClass remote_;
    ComPtr<IUnknown> object_;
    ComPtr<IOPCCommon> common_;
    std::mutex mutex_;
    std::unique_ptr<Advice> advice_;
};

/// The part of `Server`, an A&E or DA interface, that is a classic::CommonServer, but for status().
template <typename Server>
class CommonClient : public Server {
public:
    void setClientName(const std::string& name) final { calls_.setClientName(name); }
    classic::LocaleId locale() final { return calls_.locale(); }
    void setLocale(classic::LocaleId locale) final { calls_.setLocale(locale); }
    std::vector<classic::LocaleId> availableLocales() final { return calls_.availableLocales(); }
    void onShutdown(classic::CommonServer::ShutdownHandler handler) final {
        calls_.onShutdown(std::move(handler));
    }

protected:
    CommonClient(const RemoteClass& remote, IUnknown* object)
        : remote_(remote), calls_(remote, object) {}

    [[nodiscard]] const RemoteClass& remote() const { return remote_; }

private:
    RemoteClass remote_;
    CommonCalls calls_;
};

}  // namespace opcbridge::com
