#include <windows.h>

#include "app/system/file_lock.hpp"

namespace opcbridge::app {

// A backup may still read it.
std::shared_ptr<void> tryLockFile(const std::filesystem::path& file) {
    HANDLE handle = CreateFileW(file.c_str(), GENERIC_WRITE, FILE_SHARE_READ, nullptr, OPEN_ALWAYS,
                                FILE_ATTRIBUTE_NORMAL, nullptr);
    if (handle != INVALID_HANDLE_VALUE) {
        return {handle, CloseHandle};
    }
    return GetLastError() == ERROR_SHARING_VIOLATION ? nullptr : std::make_shared<bool>();
}

}  // namespace opcbridge::app
