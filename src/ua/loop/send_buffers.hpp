#pragma once

#include <open62541/plugin/eventloop.h>

#include <deque>
#include <map>
#include <span>
#include <string>

#include "base/time.hpp"
#include "ua/loop/sockets.hpp"

namespace opcbridge::ua {

/// Hands a connection's bytes to open62541, which decrypts them in place. It can be kept until the
/// connection has closed.
struct Delivery {
    UA_ConnectionManager_connectionCallback callback;
    UA_ConnectionManager* tcp;
    Socket socket;
    void* application;
    void** context;

    void operator()(std::span<char> bytes) const;
};

/// Decides when open62541 gets what a connection has received.
class Receiver {
public:
    virtual ~Receiver() = default;
    virtual void onReceived(const Delivery& delivery, std::span<char> bytes) = 0;
    virtual void onClosed(Socket socket) = 0;
};

/// Makes a TCP connection manager keep what a peer is slow to take. As it comes, the manager waits
/// for that peer, for ever if it is frozen, and so stalls every other.
///
/// A connection is closed when more than 64 MiB wait, or when it takes nothing for a minute.
class SendBuffers {
public:
    SendBuffers(UA_ConnectionManager& tcp, const base::Clock& clock);
    ~SendBuffers();
    SendBuffers(const SendBuffers&) = delete;
    SendBuffers& operator=(const SendBuffers&) = delete;

    /// Returns whether anything still waits.
    bool flush();

    [[nodiscard]] std::size_t unsent(Socket socket) const;

    /// Drops what waits. Only if nothing does, `lastMessage` is sent first.
    void close(Socket socket, std::string_view lastMessage);

    /// With none, open62541 gets all bytes at once.
    void setReceiver(Receiver* receiver) { receiver_ = receiver; }

private:
    struct Backlog {
        std::deque<std::string> chunks;
        std::size_t bytes = 0;
        base::Instant lastProgress;
    };

    static SendBuffers& of(const UA_ConnectionManager* tcp);
    static UA_StatusCode onOpen(UA_ConnectionManager* tcp, const UA_KeyValueMap* parameters,
                                void* application, void* context,
                                UA_ConnectionManager_connectionCallback callback);
    static void onConnectionEvent(UA_ConnectionManager* tcp, Socket socket, void* application,
                                  void** context, UA_ConnectionState state,
                                  const UA_KeyValueMap* parameters, UA_ByteString message);
    static UA_StatusCode onSend(UA_ConnectionManager* tcp, Socket socket,
                                const UA_KeyValueMap* parameters, UA_ByteString* bytes);

    /// Each returns whether the connection is still good.
    bool send(Socket socket, std::string_view bytes);
    bool drain(Socket socket, Backlog& backlog);

    UA_ConnectionManager& tcp_;
    const base::Clock& clock_;
    decltype(UA_ConnectionManager::openConnection) open_;
    std::map<void*, UA_ConnectionManager_connectionCallback> callbacks_;
    std::map<Socket, Backlog> backlogs_;
    Receiver* receiver_ = nullptr;
};

}  // namespace opcbridge::ua
