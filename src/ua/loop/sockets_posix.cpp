#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "ua/loop/sockets.hpp"

namespace opcbridge::ua {

std::optional<std::size_t> sendWithoutWaiting(Socket socket, std::string_view bytes) {
    // On Linux an accepted socket blocks, whatever the listening one does.
    const auto sent =
        send(static_cast<int>(socket), bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent >= 0) {
        return sent;
    }
    return errno == EAGAIN || errno == EINTR ? std::optional<std::size_t>(0) : std::nullopt;
}

WakeSocket::WakeSocket() {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a socket pair");
    }
    readEnd_ = ends[0];
    writeEnd_ = ends[1];
}

WakeSocket::~WakeSocket() {
    close(static_cast<int>(readEnd_));
    close(static_cast<int>(writeEnd_));
}

void WakeSocket::drain() const {
    std::array<char, 256> signals{};
    recv(static_cast<int>(readEnd_), signals.data(), signals.size(), 0);
}

}  // namespace opcbridge::ua
