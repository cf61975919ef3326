#include <windows.h>

#include <aclapi.h>
#include <sddl.h>

#include <array>
#include <memory>

#include "app/system/private_folder.hpp"

namespace opcbridge::app {
namespace {

struct FreeLocal {
    void operator()(void* memory) const { LocalFree(memory); }
};
using LocalMemory = std::unique_ptr<void, FreeLocal>;

void throwUnlessDone(DWORD result) {
    if (result != ERROR_SUCCESS) {
        throw std::system_error(static_cast<int>(result), std::system_category());
    }
}

void throwIfFalse(BOOL succeeded) {
    throwUnlessDone(succeeded != 0 ? ERROR_SUCCESS : GetLastError());
}

std::wstring ownSid() {
    HANDLE token = nullptr;
    throwIfFalse(OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token));
    const std::unique_ptr<void, decltype(&CloseHandle)> tokenOwner(token, CloseHandle);
    alignas(TOKEN_USER) std::array<char, sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE> user{};
    DWORD size = 0;
    throwIfFalse(GetTokenInformation(token, TokenUser, user.data(), user.size(), &size));
    wchar_t* text = nullptr;
    throwIfFalse(
        ConvertSidToStringSidW(reinterpret_cast<TOKEN_USER*>(user.data())->User.Sid, &text));
    const LocalMemory textOwner(text);
    return text;
}

}  // namespace

// Full access for SYSTEM, Administrators and this account, inherited by all inside, and nothing
// inherited from above.
void closeToOthers(const std::filesystem::path& folder) {
    const auto rules = L"D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;FA;;;" + ownSid() + L")";
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    throwIfFalse(ConvertStringSecurityDescriptorToSecurityDescriptorW(
        rules.c_str(), SDDL_REVISION_1, &descriptor, nullptr));
    const LocalMemory owner(descriptor);
    BOOL present = FALSE;
    BOOL defaulted = FALSE;
    PACL list = nullptr;
    throwIfFalse(GetSecurityDescriptorDacl(descriptor, &present, &list, &defaulted));
    throwUnlessDone(
        SetNamedSecurityInfoW(const_cast<wchar_t*>(folder.c_str()), SE_FILE_OBJECT,
                              DACL_SECURITY_INFORMATION | PROTECTED_DACL_SECURITY_INFORMATION,
                              nullptr, nullptr, list, nullptr));
}

bool isOpenToOthers(const std::filesystem::path& folder) {
    PSECURITY_DESCRIPTOR descriptor = nullptr;
    PACL list = nullptr;
    throwUnlessDone(GetNamedSecurityInfoW(folder.c_str(), SE_FILE_OBJECT, DACL_SECURITY_INFORMATION,
                                          nullptr, nullptr, &list, nullptr, &descriptor));
    const LocalMemory owner(descriptor);
    for (DWORD i = 0; list != nullptr && i < list->AceCount; ++i) {
        ACCESS_ALLOWED_ACE* entry = nullptr;
        throwIfFalse(GetAce(list, i, reinterpret_cast<void**>(&entry)));
        for (const auto group : {WinWorldSid, WinAuthenticatedUserSid, WinBuiltinUsersSid}) {
            if (entry->Header.AceType == ACCESS_ALLOWED_ACE_TYPE &&
                IsWellKnownSid(&entry->SidStart, group) != 0) {
                return true;
            }
        }
    }
    return list == nullptr;
}

}  // namespace opcbridge::app
