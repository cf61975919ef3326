#pragma once

#include <deque>
#include <map>

#include "base/executor.hpp"
#include "ua/loop/send_buffers.hpp"
#include "ua/security/refusal_log.hpp"
#include "ua/types/status.hpp"

namespace opcbridge::ua {

/// Limits the memory and the time that peers take before they have signed in.
///
/// Their bytes wait here. open62541 gets them a chunk at a time, from each peer in turn, and after
/// a few milliseconds of that the signed-in clients are served again.
class SignInGate final : private Receiver {
public:
    SignInGate(SendBuffers& connections, base::Executor& executor);
    ~SignInGate() override;
    SignInGate(const SignInGate&) = delete;
    SignInGate& operator=(const SignInGate&) = delete;

    /// Lifts the limits, for as long as that connection is open.
    void admit(Socket socket);
    [[nodiscard]] bool isAdmitted(Socket socket) const;

private:
    struct Peer {
        enum class State { Limited, Admitted, Refused };

        Delivery delivery;
        State state = State::Limited;
        std::string waiting;
        std::size_t unfinishedBytes = 0;  ///< What open62541 may hold of unfinished requests.
        bool isQueued = false;
    };

    void onReceived(const Delivery& delivery, std::span<char> bytes) override;
    void onClosed(Socket socket) override;

    void enqueue(Peer& peer);
    void serveQueue();
    void deliverNext(Peer& peer);
    void keepWithinTotal();
    void refuse(Peer& peer, Status status, std::string_view why);

    SendBuffers& connections_;
    base::Executor& executor_;
    std::map<Socket, Peer> peers_;
    std::deque<Socket> queue_;
    bool isPosted_ = false;
    RefusalLog refusals_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
