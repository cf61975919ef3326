#include "com/client/common_client.hpp"

#include "base/log.hpp"
#include "com/memory.hpp"

namespace opcbridge::com {
namespace {

class ShutdownSink final : public Object<IOPCShutdown> {
public:
    explicit ShutdownSink(classic::CommonServer::ShutdownHandler handler)
        : handler_(std::move(handler)) {}

    STDMETHODIMP ShutdownRequest(LPCWSTR reason) noexcept override {
        return comCall([&] { handler_(toText(reason)); });
    }

private:
    classic::CommonServer::ShutdownHandler handler_;
};

}  // namespace

CommonCalls::CommonCalls(RemoteClass remote, IUnknown* object)
    : remote_(std::move(remote)), object_(object), common_(remote_.find<IOPCCommon>(object)) {}

void CommonCalls::setClientName(const std::string& name) {
    if (common_.Get() != nullptr) {
        const HRESULT code =
            callServer([&] { return common_->SetClientName(toWide(name).c_str()); });
        check(code == E_NOTIMPL ? S_OK : code, "SetClientName");
    }
}

classic::LocaleId CommonCalls::locale() {
    LCID locale = classic::systemDefaultLocale;
    if (common_.Get() != nullptr) {
        check(callServer([&] { return common_->GetLocaleID(&locale); }), "GetLocaleID");
    }
    // Most servers answer with "the system's default", which names no language.
    return remote_.url().isLocal() ? ConvertDefaultLocale(locale) : locale;
}

void CommonCalls::setLocale(classic::LocaleId locale) {
    check(common_.Get() != nullptr ? callServer([&] { return common_->SetLocaleID(locale); })
                                   : E_NOTIMPL,
          "SetLocaleID");
}

std::vector<classic::LocaleId> CommonCalls::availableLocales() {
    DWORD count = 0;
    Received<LCID> locales(count);
    if (common_.Get() != nullptr) {
        check(callServer([&] { return common_->QueryAvailableLocaleIDs(&count, locales.out()); }),
              "QueryAvailableLocaleIDs");
    }
    return {locales.items().begin(), locales.items().end()};
}

void CommonCalls::onShutdown(classic::CommonServer::ShutdownHandler handler) {
    const std::lock_guard lock(mutex_);
    advice_.reset();
    if (!handler) {
        return;
    }
    try {
        advice_ = std::make_unique<Advice>(remote_, object_.Get(), IID_IOPCShutdown, "IOPCShutdown",
                                           make<ShutdownSink>(std::move(handler))->identity());
    } catch (const classic::Error& error) {
        // Even a disconnection may only mean that the server could not reach us.
        log::info("{} will not announce its shutdown: {}", remote_.url().text(), error.what());
    }
}

std::vector<classic::Result> entryResults(const Received<HRESULT>& errors, DWORD count,
                                          classic::Result ofCall) {
    std::vector<classic::Result> results;
    results.reserve(count);
    for (DWORD i = 0; i < count; ++i) {
        results.push_back(toResult(errors.at(i, ofCall == classic::Result::Ok ? S_OK : E_FAIL)));
    }
    return results;
}

}  // namespace opcbridge::com
