#pragma once

#include <ocidl.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "classic/client/job.hpp"
#include "classic/credentials.hpp"
#include "classic/url.hpp"
#include "com/errors.hpp"
#include "com/idl/opc_common.h"
#include "com/object.hpp"

namespace opcbridge::com {

class Blanket;

/// Every call to a server goes through this. COM repeats a call that is put off only for callers in
/// a single-threaded apartment.
template <typename Call>
HRESULT callServer(const Call& call) {
    return toHresult(classic::Job::call([&call] { return toResult(call()); }));
}

/// A server's COM class, on this host or another. Every interface that comes from it must pass
/// through cover(), find() or require(), and be released before the last copy of the RemoteClass.
/// All throw classic::Error.
class RemoteClass {
public:
    explicit RemoteClass(classic::Url url,
                         const std::optional<classic::Credentials>& credentials = {});

    [[nodiscard]] const classic::Url& url() const { return url_; }

    /// Creates a server object, starting the server if need be.
    [[nodiscard]] ComPtr<IUnknown> activate() const;

    /// As classic::Endpoint::program. Another host's registry is not read, so it counts as one.
    [[nodiscard]] std::string program() const;

    /// The host's list of servers.
    [[nodiscard]] ComPtr<IOPCServerList> opcEnum() const;

    void cover(IUnknown* proxy) const;

    /// Null if the object lacks the interface.
    template <typename Interface>
    [[nodiscard]] ComPtr<Interface> find(IUnknown* object) const {
        ComPtr<Interface> found;
        query(object, __uuidof(Interface), reinterpret_cast<void**>(found.GetAddressOf()));
        return found;
    }

    template <typename Interface>
    [[nodiscard]] ComPtr<Interface> require(IUnknown* object, std::string_view name) const {
        auto found = find<Interface>(object);
        if (found.Get() == nullptr) {
            failForLackOf(__uuidof(Interface), name);
        }
        return found;
    }

    /// Blames the marshalling DLLs if they are missing, else the server.
    [[noreturn]] void failForLackOf(REFIID iid, std::string_view name) const;

    /// All that is left of an enumerator, which may be null.
    [[nodiscard]] std::vector<std::string> readAll(IEnumString* strings) const;

private:
    void query(IUnknown* object, REFIID iid, void** found) const;
    [[nodiscard]] CLSID findClass() const;
    [[nodiscard]] ComPtr<IUnknown> activate(const CLSID& clsid, const std::string& name) const;

    classic::Url url_;
    std::shared_ptr<Blanket> blanket_;  ///< Null for this machine.
};

/// Keeps a sink connected to an object's connection point.
class Advice {
public:
    Advice(const RemoteClass& remote, IUnknown* object, REFIID iid, std::string_view name,
           IUnknown* sink);
    ~Advice();
    Advice(const Advice&) = delete;
    Advice& operator=(const Advice&) = delete;

    [[nodiscard]] DWORD cookie() const { return cookie_; }

private:
    ComPtr<IUnknown> sink_;
    ComPtr<IConnectionPoint> point_;
    DWORD cookie_ = 0;
};

/// Throws classic::Error unless a DLL is registered, and present, that lets this program pass the
/// interface to another.
void requireMarshalling(REFIID iid, std::string_view name);

}  // namespace opcbridge::com
