#include "com/apartment.hpp"

#include <future>

#include "base/thread.hpp"
#include "com/errors.hpp"
#include "com/permissions.hpp"

namespace opcbridge::com {
namespace {

/// COM takes only the absolute form, whose parts may lie in the self-relative one.
SECURITY_DESCRIPTOR absoluteForm(std::string& selfRelative) {
    SECURITY_DESCRIPTOR absolute{};
    InitializeSecurityDescriptor(&absolute, SECURITY_DESCRIPTOR_REVISION);
    PSID owner = nullptr;
    PSID group = nullptr;
    PACL list = nullptr;
    BOOL present = FALSE;
    BOOL defaulted = FALSE;
    GetSecurityDescriptorOwner(selfRelative.data(), &owner, &defaulted);
    GetSecurityDescriptorGroup(selfRelative.data(), &group, &defaulted);
    GetSecurityDescriptorDacl(selfRelative.data(), &present, &list, &defaulted);
    SetSecurityDescriptorOwner(&absolute, owner, FALSE);
    SetSecurityDescriptorGroup(&absolute, group, FALSE);
    SetSecurityDescriptorDacl(&absolute, TRUE, list, FALSE);
    return absolute;
}

/// CoIncrementMTAUsage would do without a thread, but Windows 7 lacks it.
HRESULT openApartment(std::string descriptor) {
    const auto opening = std::make_shared<std::promise<HRESULT>>();
    auto opened = opening->get_future();
    base::startDetached([opening, descriptor = std::move(descriptor)]() mutable {
        auto access = absoluteForm(descriptor);
        HRESULT code = CoInitializeEx(nullptr, COINIT_MULTITHREADED);
        if (SUCCEEDED(code)) {
            code =
                CoInitializeSecurity(&access, -1, nullptr, nullptr, RPC_C_AUTHN_LEVEL_PKT_INTEGRITY,
                                     RPC_C_IMP_LEVEL_IDENTIFY, nullptr, EOAC_NONE, nullptr);
        }
        opening->set_value(code);
        Sleep(INFINITE);
    });
    return opened.get();
}

}  // namespace

void startCom(const std::string& accessRules) {
    static const HRESULT opened =
        openApartment(toDescriptor(accessRules.empty() ? anyAuthenticatedCaller() : accessRules));
    check(opened, "starting COM");
}

bool isWine() {
    return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") != nullptr;
}

}  // namespace opcbridge::com
