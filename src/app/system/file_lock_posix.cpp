#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "app/system/file_lock.hpp"

namespace opcbridge::app {

std::shared_ptr<void> tryLockFile(const std::filesystem::path& file) {
    const int descriptor = open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    const bool isTaken = flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    const std::shared_ptr<int> lock(new int(descriptor), [](const int* held) {
        close(*held);
        delete held;
    });
    return isTaken ? nullptr : lock;
}

}  // namespace opcbridge::app
