#include "ua/loop/send_buffers.hpp"

#include <mutex>

#include "base/log.hpp"
#include "ua/types/owned.hpp"

namespace opcbridge::ua {
namespace {

constexpr std::size_t maxBacklog = 64 << 20;
constexpr std::chrono::seconds longestStall{60};

/// A connection manager has no context pointer to spare.
struct BufferRegistry {
    std::mutex mutex;
    std::map<const UA_ConnectionManager*, SendBuffers*> byManager;
};

BufferRegistry& bufferRegistry() {
    static auto* const registry = new BufferRegistry;
    return *registry;
}

}  // namespace

void Delivery::operator()(std::span<char> bytes) const {
    callback(tcp, socket, application, context, UA_CONNECTIONSTATE_ESTABLISHED,
             &UA_KEYVALUEMAP_NULL, {bytes.size(), reinterpret_cast<UA_Byte*>(bytes.data())});
}

SendBuffers::SendBuffers(UA_ConnectionManager& tcp, const base::Clock& clock)
    : tcp_(tcp), clock_(clock), open_(std::exchange(tcp.openConnection, onOpen)) {
    tcp.sendWithConnection = onSend;
    const std::lock_guard lock(bufferRegistry().mutex);
    bufferRegistry().byManager[&tcp] = this;
}

SendBuffers::~SendBuffers() {
    const std::lock_guard lock(bufferRegistry().mutex);
    std::erase_if(bufferRegistry().byManager,
                  [this](const auto& entry) { return entry.second == this; });
}

SendBuffers& SendBuffers::of(const UA_ConnectionManager* tcp) {
    const std::lock_guard lock(bufferRegistry().mutex);
    return *bufferRegistry().byManager[tcp];
}

UA_StatusCode SendBuffers::onOpen(UA_ConnectionManager* tcp, const UA_KeyValueMap* parameters,
                                  void* application, void* context,
                                  UA_ConnectionManager_connectionCallback callback) {
    SendBuffers& self = of(tcp);
    self.callbacks_[application] = callback;
    return self.open_(tcp, parameters, application, context, onConnectionEvent);
}

void SendBuffers::onConnectionEvent(UA_ConnectionManager* tcp, Socket socket, void* application,
                                    void** context, UA_ConnectionState state,
                                    const UA_KeyValueMap* parameters, UA_ByteString message) {
    SendBuffers& self = of(tcp);
    const auto callback = self.callbacks_[application];
    if (self.receiver_ != nullptr && message.length > 0) {
        self.receiver_->onReceived({callback, tcp, socket, application, context},
                                   {reinterpret_cast<char*>(message.data), message.length});
        return;
    }
    callback(tcp, socket, application, context, state, parameters, message);
    if (state == UA_CONNECTIONSTATE_CLOSING) {
        self.backlogs_.erase(socket);
        if (self.receiver_ != nullptr) {
            self.receiver_->onClosed(socket);
        }
    }
}

UA_StatusCode SendBuffers::onSend(UA_ConnectionManager* tcp, Socket socket,
                                  const UA_KeyValueMap* /*parameters*/, UA_ByteString* bytes) {
    const auto owned = Owned<UA_ByteString>::take(*bytes);
    if (of(tcp).send(socket, viewOf(*owned))) {
        return UA_STATUSCODE_GOOD;
    }
    tcp->closeConnection(tcp, socket);
    return UA_STATUSCODE_BADCONNECTIONCLOSED;
}

bool SendBuffers::send(Socket socket, std::string_view bytes) {
    if (!backlogs_.contains(socket)) {
        const auto sent = sendWithoutWaiting(socket, bytes);
        if (!sent || *sent == bytes.size()) {
            return sent.has_value();
        }
        bytes.remove_prefix(*sent);
        backlogs_[socket].lastProgress = clock_.instant();
    }
    Backlog& backlog = backlogs_[socket];
    backlog.chunks.emplace_back(bytes);
    backlog.bytes += bytes.size();
    if (backlog.bytes > maxBacklog && backlog.bytes - bytes.size() <= maxBacklog) {
        log::warning("closing a UA connection whose peer is over {} MiB behind", maxBacklog >> 20);
    }
    return backlog.bytes <= maxBacklog;
}

bool SendBuffers::drain(Socket socket, Backlog& backlog) {
    while (!backlog.chunks.empty()) {
        std::string& chunk = backlog.chunks.front();
        const auto sent = sendWithoutWaiting(socket, chunk);
        if (!sent) {
            return false;
        }
        if (*sent == 0) {
            break;
        }
        backlog.lastProgress = clock_.instant();
        backlog.bytes -= *sent;
        if (chunk.erase(0, *sent).empty()) {
            backlog.chunks.pop_front();
        }
    }
    if (clock_.instant() - backlog.lastProgress > longestStall) {
        log::warning("closing a UA connection whose peer has read nothing for a minute");
        return false;
    }
    return true;
}

std::size_t SendBuffers::unsent(Socket socket) const {
    const auto backlog = backlogs_.find(socket);
    return backlog == backlogs_.end() ? 0 : backlog->second.bytes;
}

void SendBuffers::close(Socket socket, std::string_view lastMessage) {
    if (backlogs_.erase(socket) == 0) {
        sendWithoutWaiting(socket, lastMessage);
    }
    tcp_.closeConnection(&tcp_, socket);
}

bool SendBuffers::flush() {
    for (auto entry = backlogs_.begin(); entry != backlogs_.end();) {
        const bool good = drain(entry->first, entry->second);
        if (!good) {
            tcp_.closeConnection(&tcp_, entry->first);
        }
        entry = good && entry->second.bytes > 0 ? std::next(entry) : backlogs_.erase(entry);
    }
    return !backlogs_.empty();
}

}  // namespace opcbridge::ua
