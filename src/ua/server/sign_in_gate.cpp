#include "ua/server/sign_in_gate.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "base/format.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

// Part 6, 7.1.2.2: three letters for the message's type, one for the chunk's, and the size.
constexpr std::size_t chunkHeaderBytes = 8;

std::uint32_t wordAt(std::string_view bytes, std::size_t position) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes.data() + position, sizeof word);
    return word;
}

/// What follows the policy, certificate and thumbprint of an OpenSecureChannel (Part 6, 6.7.2.3).
std::size_t encryptedBytesOf(std::string_view chunk) {
    chunk.remove_prefix(std::min(chunkHeaderBytes + 4, chunk.size()));
    for (int field = 0; field < 3 && chunk.size() >= 4; ++field) {
        const auto length = static_cast<std::int32_t>(wordAt(chunk, 0));
        chunk.remove_prefix(4);
        chunk.remove_prefix(std::min<std::size_t>(std::max(length, 0), chunk.size()));
    }
    return chunk.size();
}

std::string errorMessage(Status status) {
    const std::array<std::uint32_t, 3> words{16, status, UINT32_MAX};
    std::string message = "ERRF";
    return message.append(reinterpret_cast<const char*>(words.data()), sizeof words);
}

}  // namespace

SignInGate::SignInGate(SendBuffers& connections, base::Executor& executor)
    : connections_(connections), executor_(executor), refusals_(executor.clock()) {
    connections_.setReceiver(this);
}

SignInGate::~SignInGate() {
    connections_.setReceiver(nullptr);
}

void SignInGate::admit(Socket socket) {
    if (const auto peer = peers_.find(socket);
        peer != peers_.end() && peer->second.state == Peer::State::Limited) {
        peer->second.state = Peer::State::Admitted;
    }
}

bool SignInGate::isAdmitted(Socket socket) const {
    const auto peer = peers_.find(socket);
    return peer != peers_.end() && peer->second.state == Peer::State::Admitted;
}

void SignInGate::onReceived(const Delivery& delivery, std::span<char> bytes) {
    Peer& peer = peers_.try_emplace(delivery.socket, Peer{delivery}).first->second;
    if (peer.state == Peer::State::Admitted) {
        deliverNext(peer);
        delivery(bytes);
    } else if (peer.waiting.size() + bytes.size() > limits::signIn::requestBytes) {
        refuse(peer, UA_STATUSCODE_BADTCPMESSAGETOOLARGE, "sent too much at once");
    } else if (peer.state == Peer::State::Limited) {
        peer.waiting.append(bytes.data(), bytes.size());
        enqueue(peer);
        keepWithinTotal();
    }
}

void SignInGate::onClosed(Socket socket) {
    peers_.erase(socket);
    std::erase(queue_, socket);
}

void SignInGate::enqueue(Peer& peer) {
    if (!std::exchange(peer.isQueued, true)) {
        queue_.push_back(peer.delivery.socket);
    }
    if (!std::exchange(isPosted_, true)) {
        executor_.post(lifetime_.guard([this] { serveQueue(); }));
    }
}

void SignInGate::serveQueue() {
    const base::Instant end = executor_.clock().instant() + limits::signIn::timeSlice;
    while (!queue_.empty() && executor_.clock().instant() < end) {
        Peer& peer = peers_.at(queue_.front());
        queue_.pop_front();
        peer.isQueued = false;
        deliverNext(peer);
        keepWithinTotal();
    }
    isPosted_ = false;
    if (!queue_.empty()) {
        enqueue(peers_.at(queue_.front()));
    }
}

void SignInGate::deliverNext(Peer& peer) {
    if (peer.state == Peer::State::Admitted && !peer.waiting.empty()) {
        std::string rest = std::exchange(peer.waiting, {});
        peer.delivery(rest);
    }
    if (peer.waiting.size() < chunkHeaderBytes) {
        return;
    }
    const std::string_view type = std::string_view(peer.waiting).substr(0, 3);
    const std::size_t size = wordAt(peer.waiting, 4);
    const bool isRequest = type == "MSG" || type == "CLO";
    if (size < chunkHeaderBytes || !(isRequest || type == "HEL" || type == "OPN")) {
        refuse(peer, UA_STATUSCODE_BADTCPMESSAGETYPEINVALID, {});
        return;
    }
    const std::size_t largest =
        isRequest ? limits::signIn::requestBytes : limits::signIn::handshakeBytes;
    if (size > largest || peer.unfinishedBytes + size > limits::signIn::requestBytes) {
        refuse(peer, UA_STATUSCODE_BADTCPMESSAGETOOLARGE, "sent too large a message");
        return;
    }
    if (peer.waiting.size() < size) {
        return;
    }
    std::string chunk = peer.waiting.substr(0, size);
    // Each block costs a use of our private key, before anything shows whose it is.
    if (type == "OPN" && encryptedBytesOf(chunk) > limits::signIn::rsaBytes) {
        refuse(peer, UA_STATUSCODE_BADTCPMESSAGETOOLARGE, "sent too large an OpenSecureChannel");
        return;
    }
    // Chunks of several requests may alternate, and which is whose is encrypted. So all count.
    if (chunk[3] == 'C') {
        constexpr std::size_t leastCost = 1024;
        peer.unfinishedBytes += std::max(size, leastCost);
    }
    peer.waiting.erase(0, size);
    if (peer.waiting.empty()) {
        peer.waiting.shrink_to_fit();
    } else {
        enqueue(peer);
    }
    peer.delivery(chunk);
}

void SignInGate::keepWithinTotal() {
    for (;;) {
        std::size_t total = 0;
        std::pair<std::size_t, Peer*> largest{};
        for (auto& [socket, peer] : peers_) {
            if (peer.state == Peer::State::Limited) {
                const std::size_t held =
                    peer.waiting.capacity() + peer.unfinishedBytes + connections_.unsent(socket);
                total += held;
                largest = held > largest.first ? std::pair(held, &peer) : largest;
            }
        }
        if (total <= limits::signIn::bufferedBytes) {
            return;
        }
        refuse(*largest.second, UA_STATUSCODE_BADTCPNOTENOUGHRESOURCES,
               "held the most memory, when such peers together held too much");
    }
}

/// Without `why` nothing is logged: what is not UA at all is most often a port scanner.
void SignInGate::refuse(Peer& peer, Status status, std::string_view why) {
    if (std::exchange(peer.state, Peer::State::Refused) == Peer::State::Refused) {
        return;
    }
    peer.waiting.clear();
    peer.waiting.shrink_to_fit();
    connections_.close(peer.delivery.socket, errorMessage(status));
    if (!why.empty()) {
        refusals_.warn(
            base::format("closed a UA connection whose peer had not signed in, and {}", why));
    }
}

}  // namespace opcbridge::ua
