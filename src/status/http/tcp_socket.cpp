#include "status/http/tcp_socket.hpp"

#ifdef _WIN32
#include <winsock2.h>
#include <ws2tcpip.h>
#else
#include <fcntl.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#endif

#include <array>
#include <memory>
#include <system_error>
#include <utility>
#include <vector>

#include "ua/loop/sockets.hpp"

namespace opcbridge::status {
namespace {

constexpr SocketHandle noSocket = static_cast<SocketHandle>(-1);

#ifdef _WIN32
using NativeSocket = SOCKET;
constexpr int sendingSide = SD_SEND;
const auto closeSocket = closesocket;
const auto pollSockets = WSAPoll;

// Without it, a second program could take the same port.
constexpr int claimOption = SO_EXCLUSIVEADDRUSE;

void startSockets() {
    static WSADATA winsock;
    [[maybe_unused]] static const int started = WSAStartup(MAKEWORD(2, 2), &winsock);
}

void prepare(NativeSocket socket) {
    u_long on = 1;
    ioctlsocket(socket, static_cast<long>(FIONBIO), &on);
    SetHandleInformation(reinterpret_cast<HANDLE>(socket), HANDLE_FLAG_INHERIT, 0);
}

int lastError() {
    return WSAGetLastError();
}

bool meansNotYet(int error) {
    return error == WSAEWOULDBLOCK;
}

bool meansPeerLeft(int error) {
    return error == WSAECONNRESET || error == WSAECONNABORTED;
}
#else
using NativeSocket = int;
constexpr int sendingSide = SHUT_WR;
constexpr auto closeSocket = close;
constexpr auto pollSockets = poll;
constexpr int claimOption = SO_REUSEADDR;

void startSockets() {}

void prepare(NativeSocket socket) {
    fcntl(socket, F_SETFL, O_NONBLOCK);
    fcntl(socket, F_SETFD, FD_CLOEXEC);
}

int lastError() {
    return errno;
}

bool meansNotYet(int error) {
    return error == EAGAIN || error == EINTR;
}

bool meansPeerLeft(int error) {
    return error == ECONNABORTED || error == EPROTO;
}
#endif

NativeSocket nativeOf(SocketHandle handle) {
    return static_cast<NativeSocket>(handle);
}

void setOption(SocketHandle socket, int level, int option, int value) {
    setsockopt(nativeOf(socket), level, option, reinterpret_cast<const char*>(&value),
               sizeof value);
}

}  // namespace

TcpSocket::TcpSocket(SocketHandle handle) : handle_(handle) {
    if (handle_ != noSocket) {
        prepare(nativeOf(handle_));
        setOption(handle_, IPPROTO_TCP, TCP_NODELAY, 1);
    }
}

TcpSocket::~TcpSocket() {
    if (handle_ != noSocket) {
        closeSocket(nativeOf(handle_));
    }
}

TcpSocket::TcpSocket(TcpSocket&& other) noexcept
    : handle_(std::exchange(other.handle_, noSocket)) {}

TcpSocket& TcpSocket::operator=(TcpSocket&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
}

std::optional<TcpSocket> TcpSocket::listen(const std::string& host, std::uint16_t port) {
    startSockets();
    addrinfo hints{};
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* addresses = nullptr;
    if (getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &addresses) != 0) {
        return std::nullopt;
    }
    const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(addresses, freeaddrinfo);
    for (const addrinfo* each = addresses; each != nullptr; each = each->ai_next) {
        TcpSocket made(static_cast<SocketHandle>(::socket(each->ai_family, SOCK_STREAM, 0)));
        const NativeSocket native = nativeOf(made.handle_);
        setOption(made.handle_, SOL_SOCKET, claimOption, 1);
        if (each->ai_family == AF_INET6) {
            setOption(made.handle_, IPPROTO_IPV6, IPV6_V6ONLY, 0);
        }
        if (bind(native, each->ai_addr, static_cast<socklen_t>(each->ai_addrlen)) == 0 &&
            ::listen(native, SOMAXCONN) == 0) {
            return made;
        }
    }
    return std::nullopt;
}

std::optional<TcpSocket> TcpSocket::accept() const {
    const auto peer = static_cast<SocketHandle>(::accept(nativeOf(handle_), nullptr, nullptr));
    if (peer != noSocket) {
        return TcpSocket(peer);
    }
    if (const int error = lastError(); !meansNotYet(error) && !meansPeerLeft(error)) {
        throw std::system_error(error, std::system_category());
    }
    return std::nullopt;
}

bool TcpSocket::receive(std::string& bytes) const {
    constexpr int size = 4096;
    std::array<char, size> buffer{};
    const auto count = recv(nativeOf(handle_), buffer.data(), size, 0);
    if (count > 0) {
        bytes.append(buffer.data(), static_cast<std::size_t>(count));
    }
    return count > 0 || (count < 0 && meansNotYet(lastError()));
}

std::optional<std::size_t> TcpSocket::send(std::string_view bytes) const {
    // Windows takes a buffer of any size whole, into memory that cannot be paged.
    constexpr std::size_t slice = 256 * 1024;
    return ua::sendWithoutWaiting(handle_, bytes.substr(0, slice));
}

void TcpSocket::finishSending() const {
    shutdown(nativeOf(handle_), sendingSide);
}

std::uint16_t TcpSocket::port() const {
    sockaddr_in6 address{};  // The port lies where it does in sockaddr_in.
    socklen_t size = sizeof address;
    getsockname(nativeOf(handle_), reinterpret_cast<sockaddr*>(&address), &size);
    return ntohs(address.sin6_port);
}

void waitForSockets(std::span<SocketWait> sockets, base::Millis timeout) {
    std::vector<pollfd> polled;
    for (const SocketWait& each : sockets) {
        const auto events = static_cast<short>(each.wantsToSend ? POLLOUT : POLLIN);
        polled.push_back({nativeOf(each.socket), events, 0});
    }
    pollSockets(polled.data(), static_cast<unsigned>(polled.size()),
                static_cast<int>(timeout.count()));
    for (std::size_t i = 0; i < sockets.size(); ++i) {
        sockets[i].isReady = polled[i].revents != 0;
    }
}

}  // namespace opcbridge::status
