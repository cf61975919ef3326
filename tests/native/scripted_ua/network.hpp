#pragma once

#include "tests/native/scripted_ua/services.hpp"
#include "tests/native/scripted_ua/simulation.hpp"
#include "ua/client/transport.hpp"

namespace opcbridge::scripted {

/// The connections between a scripted server and its clients.
class Network {
public:
    Network(Server& server, base::ManualClock& clock);

    Simulation simulation;

    std::shared_ptr<ua::Transport> newTransport();
    void cut();

private:
    class ClientEnd;
    class ClientTransport;

    struct Connection {
        ClientEnd* client = nullptr;  ///< Null once that is destroyed.
        bool isOpen = true;
        std::string url;
        std::uint32_t session = 0;
    };
    using Shared = std::shared_ptr<Connection>;

    /// Runs `arrival` after the latency, unless the connection has ended by then.
    void carry(const Shared& connection, base::Task arrival);

    void accept(const Shared& connection, bool wantsSession, std::uint32_t token,
                base::Millis timeout);
    void receive(const Shared& connection, Exchange exchange);
    void react(const Shared& connection, Exchange exchange, Reaction reaction);
    void listEndpoints(const Shared& connection, const Exchange& exchange) const;
    void hangUp(const Shared& connection);
    void close(Connection& connection, ua::Status status);
    void tick();

    Server& server_;
    std::vector<std::weak_ptr<Connection>> connections_;
};

}  // namespace opcbridge::scripted
