#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/time.hpp"

namespace opcbridge::status {

using SocketHandle = std::uintptr_t;

/// A socket that never blocks.
class TcpSocket {
public:
    /// Nothing if the port or the address cannot be had.
    static std::optional<TcpSocket> listen(const std::string& host, std::uint16_t port);

    ~TcpSocket();
    TcpSocket(TcpSocket&& other) noexcept;
    TcpSocket& operator=(TcpSocket&& other) noexcept;

    /// Nothing if no peer is waiting. Throws std::system_error if the listener has failed.
    [[nodiscard]] std::optional<TcpSocket> accept() const;

    /// Appends some of what has come. Returns false once the peer has closed its side.
    bool receive(std::string& bytes) const;

    /// Returns how much went, or nothing if the connection is broken.
    [[nodiscard]] std::optional<std::size_t> send(std::string_view bytes) const;
    void finishSending() const;

    [[nodiscard]] SocketHandle handle() const { return handle_; }
    [[nodiscard]] std::uint16_t port() const;

private:
    explicit TcpSocket(SocketHandle handle);

    SocketHandle handle_;
};

struct SocketWait {
    SocketHandle socket;
    bool wantsToSend = false;
    bool isReady = false;  ///< Or broken.
};

void waitForSockets(std::span<SocketWait> sockets, base::Millis timeout);

}  // namespace opcbridge::status
