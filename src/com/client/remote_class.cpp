#include "com/client/remote_class.hpp"

#include <olectl.h>

#include <array>

#include "base/format.hpp"
#include "base/text.hpp"
#include "com/apartment.hpp"
#include "com/client/blanket.hpp"
#include "com/memory.hpp"
#include "com/registry.hpp"
#include "com/wine_interfaces.hpp"

namespace opcbridge::com {
namespace {

constexpr CLSID opcEnumClass{
    0x13486D51, 0x4821, 0x11D2, {0xA4, 0x94, 0x3C, 0xB3, 0x06, 0xC1, 0x00, 0x00}};
constexpr std::size_t maxEnumeratedStrings = 5'000'000;

std::string cureForActivation(HRESULT code, const classic::Url& url) {
    if (code == REGDB_E_CLASSNOTREG) {
        return "The class is not registered there. Install the server; `opcbridge list` shows the "
               "names.";
    }
    if (code == E_ACCESSDENIED) {
        return url.isLocal()
                   ? "Access is denied. In dcomcnfg, give the account that runs opcbridge "
                     "launch, activation and access permission for the server."
                   : "Access is denied. Check the user and password, and in dcomcnfg on "
                     "that host give the account remote activation and access permission.";
    }
    if (code == CO_E_SERVER_EXEC_FAILURE || code == HRESULT_FROM_WIN32(ERROR_FILE_NOT_FOUND) ||
        code == HRESULT_FROM_WIN32(ERROR_PATH_NOT_FOUND)) {
        return "The server's program did not start. Start it by hand, and see the Windows event "
               "log.";
    }
    if (!url.isLocal() && isWine()) {
        return "Wine cannot reach COM servers on other hosts.";
    }
    if (!url.isLocal()) {
        return "See that the host is up and that its firewall lets DCOM through, or install "
               "opcbridge on that host.";
    }
    return {};
}

/// The file of a command line, whose path may have spaces and no quotes, or be in its short form.
std::string fileOfCommand(const std::string& command) {
    std::string file = base::toLower(command);
    std::erase(file, '"');
    if (const auto end = file.find(".exe"); end != std::string::npos) {
        file.resize(end + 4);
    }
    std::vector<wchar_t> path(32'768);
    return GetLongPathNameW(toWide(file).c_str(), path.data(), countOf(path)) != 0
               ? base::toLower(toText(path.data()))
               : file;
}

}  // namespace

RemoteClass::RemoteClass(classic::Url url, const std::optional<classic::Credentials>& credentials)
    : url_(std::move(url)),
      blanket_(url_.isLocal() ? nullptr : std::make_shared<Blanket>(credentials)) {
    startCom();
    keepInterfacesRegistered();
}

CLSID RemoteClass::findClass() const {
    if (const auto clsid = parseGuid(url_.className)) {
        return *clsid;
    }
    std::optional<CLSID> known;
    for (const auto& registry : ClassRegistry::views()) {
        known = known ? known : parseGuid(registry.text(url_.className + "\\CLSID").value_or(""));
    }
    CLSID clsid{};
    const auto name = toWide(url_.className);
    if (url_.isLocal()) {
        // COM's own look-up also follows a version-independent ProgID to its current version.
        if (SUCCEEDED(CLSIDFromProgID(name.c_str(), &clsid))) {
            return clsid;
        }
    } else {
        try {
            if (SUCCEEDED(opcEnum()->CLSIDFromProgID(name.c_str(), &clsid))) {
                return clsid;
            }
        } catch (const classic::Error& error) {
            if (!known) {
                const auto& fault = error.fault();
                throw classic::Error(
                    error.result(),
                    {fault.cause,
                     fault.cure + " A {CLSID} in place of the ProgID needs no OpcEnum."});
            }
        }
    }
    if (!known) {
        throw classic::Error(
            toResult(REGDB_E_CLASSNOTREG),
            {base::format("the class {} is not registered on {}", url_.className, url_.host),
             "Install the server or correct the name; `opcbridge list` shows the names."});
    }
    return *known;
}

std::string RemoteClass::program() const {
    if (!url_.isLocal()) {
        return "host " + base::toLower(url_.host);
    }
    std::string clsid = toText(findClass());
    for (const auto& registry : ClassRegistry::views()) {
        const auto appId = registry.text("CLSID\\" + clsid, "AppID");
        if (const auto service = registry.text("AppID\\" + appId.value_or(clsid), "LocalService")) {
            return "service " + base::toLower(*service);
        }
        if (const auto command = registry.text("CLSID\\" + clsid + "\\LocalServer32")) {
            return fileOfCommand(*command);
        }
    }
    return clsid;
}

ComPtr<IOPCServerList> RemoteClass::opcEnum() const {
    return require<IOPCServerList>(activate(opcEnumClass, "OpcEnum").Get(), "IOPCServerList");
}

ComPtr<IUnknown> RemoteClass::activate() const {
    return activate(findClass(), url_.className);
}

ComPtr<IUnknown> RemoteClass::activate(const CLSID& clsid, const std::string& name) const {
    ComPtr<IUnknown> object;
    HRESULT code = S_OK;
    if (blanket_) {
        auto host = toWide(url_.host);
        COSERVERINFO machine{0, host.data(), blanket_->parameters(), 0};
        MULTI_QI wanted{&IID_IUnknown, nullptr, S_OK};
        code = isWine() ? E_NOTIMPL  // It would ignore the host and reach a server on this machine.
                        : callServer([&] {
                              return CoCreateInstanceEx(clsid, nullptr, CLSCTX_REMOTE_SERVER,
                                                        &machine, 1, &wanted);
                          });
        *object.GetAddressOf() = wanted.pItf;
    } else {
        // Never in this process, where a server's crash or hang would be ours. Wine offers a killed
        // server's registration once more, and none while another client is being served.
        for (int attempts = isWine() ? 4 : 1; attempts > 0; --attempts) {
            code = callServer([&] {
                return CoCreateInstance(clsid, nullptr, CLSCTX_LOCAL_SERVER, IID_IUnknown,
                                        reinterpret_cast<void**>(object.ReleaseAndGetAddressOf()));
            });
            if (!classic::isDisconnection(toResult(code)) && code != REGDB_E_CLASSNOTREG &&
                code != E_NOINTERFACE) {
                break;
            }
            Sleep(attempts > 1 ? 25 : 0);
        }
    }
    if (FAILED(code)) {
        fail(code, base::format("creating {} on {}", name, url_.host),
             clsid == opcEnumClass && code == REGDB_E_CLASSNOTREG
                 ? "Install the OPC Core Components there."
                 : cureForActivation(code, url_));
    }
    cover(object.Get());
    return object;
}

void RemoteClass::cover(IUnknown* proxy) const {
    if (blanket_ && proxy != nullptr) {
        blanket_->cover(proxy);
    }
}

void RemoteClass::query(IUnknown* object, REFIID iid, void** found) const {
    const HRESULT code = callServer([&] { return object->QueryInterface(iid, found); });
    if (code == E_ACCESSDENIED) {
        fail(code, "QueryInterface", cureForActivation(code, url_));
    }
    if (classic::endsJob(toResult(code)) || classic::wasPutOff(toResult(code))) {
        fail(code, "QueryInterface");
    }
    cover(static_cast<IUnknown*>(*found));
}

void RemoteClass::failForLackOf(REFIID iid, std::string_view name) const {
    requireMarshalling(iid, name);
    throw classic::Error(classic::Result::NoInterface,
                         {base::format("{} does not offer {}", url_.className, name),
                          "Check that the URL's scheme fits the server, and that the OPC Core "
                          "Components are installed for the server's bitness too."});
}

std::vector<std::string> RemoteClass::readAll(IEnumString* strings) const {
    cover(strings);
    std::vector<std::string> texts;
    for (HRESULT code = S_OK; strings != nullptr && code == S_OK;) {
        std::array<LPWSTR, 512> batch{};
        ULONG fetched = 0;
        code = callServer([&] { return strings->Next(countOf(batch), batch.data(), &fetched); });
        check(code, "IEnumString::Next");
        for (auto* const text : std::span(batch).first(std::min(fetched, countOf(batch)))) {
            texts.push_back(toText(text));
            CoTaskMemFree(text);
        }
        if (texts.size() > maxEnumeratedStrings) {
            fail(E_OUTOFMEMORY, base::format("listing over {} names", maxEnumeratedStrings));
        }
        code = fetched == 0 ? S_FALSE : code;
    }
    return texts;
}

Advice::Advice(const RemoteClass& remote, IUnknown* object, REFIID iid, std::string_view name,
               IUnknown* sink)
    : sink_(sink) {
    const auto container =
        remote.require<IConnectionPointContainer>(object, "IConnectionPointContainer");
    check(callServer([&] { return container->FindConnectionPoint(iid, point_.GetAddressOf()); }),
          "FindConnectionPoint");
    if (point_.Get() == nullptr) {
        fail(E_POINTER, "FindConnectionPoint");
    }
    remote.cover(point_.Get());
    const HRESULT code = callServer([&] { return point_->Advise(sink, &cookie_); });
    if (FAILED(code)) {
        CoDisconnectObject(sink, 0);
        requireMarshalling(iid, name);
        const bool refused = code == CONNECT_E_CANNOTCONNECT || code == E_ACCESSDENIED;
        fail(code, base::format("connecting {}", name),
             refused ? "The server cannot call back. Add its account to `allow` in [com], and for "
                       "another host open this one's firewall for DCOM."
                     : "");
    }
}

Advice::~Advice() {
    // A dead server never releases the sink. A living one may still have a callback under way, and
    // would take its failure for our death.
    if (FAILED(callServer([&] { return point_->Unadvise(cookie_); }))) {
        CoDisconnectObject(sink_.Get(), 0);
    }
}

void requireMarshalling(REFIID iid, std::string_view name) {
    const ClassRegistry registry;
    const auto stub = registry.text(base::format("Interface\\{}\\ProxyStubClsid32", toText(iid)));
    const auto file = registry.text(base::format("CLSID\\{}\\InprocServer32", stub.value_or("")));
    if (!stub || !file ||
        SearchPathW(nullptr, toWide(*file).c_str(), nullptr, 0, nullptr, nullptr) == 0) {
        throw classic::Error(
            classic::Result::NoInterface,
            {base::format("the marshalling DLL (proxy/stub) for {} is missing", name),
             base::format("Install the {}-bit OPC Core Components, or run `opcbridge register "
                          "--stubs` as an administrator.",
                          sizeof(void*) * 8)});
    }
}

}  // namespace opcbridge::com
