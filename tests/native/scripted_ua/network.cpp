#include "tests/native/scripted_ua/network.hpp"

namespace opcbridge::scripted {
namespace {

using Stage = ua::Channel::Stage;

std::string_view pathIn(std::string_view url) {
    return url.substr(std::min(url.find('/', std::string_view("opc.tcp://").size()), url.size()));
}

}  // namespace

/// Behaves as TcpChannel does on open62541.
class Network::ClientEnd final : public ua::Channel {
public:
    ClientEnd(Network& network, base::Executor& executor, const ua::ChannelRequest& request,
              Events events)
        : Channel(std::move(events)),
          network_(network),
          executor_(executor),
          timeout_(request.settings.timeout) {
        connection_->client = this;
        connection_->url = ua::viewOf(request.plan.endpoint->endpointUrl);
        network.connections_.push_back(connection_);
        network.carry(connection_,
                      [&network, connection = connection_, login = request.plan.login.has_value(),
                       token = request.ticket ? request.ticket->token.standard() : 0,
                       timeout = request.settings.sessionTimeout] {
                          network.accept(connection, login, token, timeout);
                      });
    }

    ~ClientEnd() override {
        connection_->client = nullptr;
        network_.close(*connection_, UA_STATUSCODE_GOOD);
        failAll();
    }

    [[nodiscard]] Stage stage() const override { return reached; }

    [[nodiscard]] std::optional<ua::SessionTicket> ticket() const override {
        return ua::SessionTicket{ua::NodeId(connection_->session)};
    }

    [[nodiscard]] bool hasCreatedSession() const override { return isNewSession; }

    [[nodiscard]] std::size_t maxRequestBytes() const override {
        const Habits& habits = network_.server_.habits;
        return habits.statesLimits ? habits.maxRequestBytes : 0;
    }

    void send(const void* request, const UA_DataType& requestType, const UA_DataType& responseType,
              ua::ResponseHandler handler) override {
        const std::uint64_t id = ++lastRequest_;
        pending_.emplace(id, Pending{&responseType, std::move(handler)});
        if (!connection_->isOpen) {
            return failAll();
        }
        const std::shared_ptr<void> copy(
            UA_new(&requestType), [&requestType](void* data) { UA_delete(data, &requestType); });
        UA_copy(request, copy.get(), &requestType);
        auto answer = [&network = network_, connection = connection_,
                       id](const ua::Response& response) {
            network.carry(connection, [connection, id, response] {
                connection->client->complete(id, response);
            });
        };
        const Exchange exchange{
            connection_->session,
            copy,
            &requestType,
            {responseType, UA_STATUSCODE_GOOD},
            answer,
            [&network = network_, connection = connection_] { network.hangUp(connection); }};
        network_.carry(connection_, [&network = network_, connection = connection_, exchange] {
            network.receive(connection, exchange);
        });
        const base::Millis hint{static_cast<const UA_RequestHeader*>(request)->timeoutHint};
        network_.simulation.after(hint.count() == 0 ? timeout_ : hint,
                                  lifetime_.guard([this, id, &responseType] {
                                      complete(id, {responseType, UA_STATUSCODE_BADTIMEOUT});
                                  }));
    }

    void announce(Stage stage) {
        reached = stage;
        executor_.post(lifetime_.guard([this] { events().ready(); }));
    }

    void end(ua::Status status) {
        failAll();
        executor_.post(lifetime_.guard([this, status] { events().ended(reached, status); }));
    }

    Stage reached = Stage::Connecting;
    bool isNewSession = false;

private:
    struct Pending {
        const UA_DataType* type;
        ua::ResponseHandler handler;
    };

    void complete(std::uint64_t id, ua::Response response) {
        auto found = pending_.extract(id);
        if (!found) {
            return;
        }
        const ua::Status result = response.result();
        const bool endsSession =
            result == UA_STATUSCODE_BADSESSIONIDINVALID || result == UA_STATUSCODE_BADSESSIONCLOSED;
        response.hasEndedSession = endsSession;
        response.result() = endsSession ? ua::noLink : result;
        executor_.post(
            [handler = std::move(found.mapped().handler), response] { handler(response); });
        if (endsSession) {
            network_.close(*connection_, result);
        }
    }

    void failAll() {
        while (!pending_.empty()) {
            complete(pending_.begin()->first, {*pending_.begin()->second.type, ua::noLink});
        }
    }

    Network& network_;
    base::Executor& executor_;
    base::Millis timeout_;
    Shared connection_ = std::make_shared<Connection>();
    std::map<std::uint64_t, Pending> pending_;
    std::uint64_t lastRequest_ = 0;
    base::Lifetime lifetime_;
};

class Network::ClientTransport final : public ua::Transport {
public:
    explicit ClientTransport(Network& network)
        : network_(network), thread_(network.simulation.newThread()) {
        thread_->isPaused = true;
    }

    base::Executor& executor() override { return *thread_; }
    void start() override { thread_->isPaused = false; }

    void stop() override {
        if (!thread_->isPaused) {
            const auto reached = std::make_shared<bool>();
            thread_->post([reached] { *reached = true; });
            network_.simulation.runUntil([&] { return *reached; }, {});
        }
        thread_->isPaused = true;
        thread_->close();
    }

    std::shared_ptr<base::Executor> newWorker() override { return network_.simulation.newThread(); }

    bool wait(base::Signal& signal, base::Millis longest) override {
        constexpr base::Millis forever = std::chrono::minutes(10);
        const bool raised = network_.simulation.runUntil([&] { return signal.waitFor({}); },
                                                         std::min(longest, forever));
        if (!raised && longest > forever) {
            throw std::logic_error("the client would wait for ever");
        }
        return raised;
    }

    std::vector<std::string> resolve(const std::string& url) override { return {url}; }

    std::unique_ptr<ua::Channel> open(const ua::ChannelRequest& request,
                                      ua::Channel::Events events) override {
        return std::make_unique<ClientEnd>(network_, *thread_, request, std::move(events));
    }

private:
    Network& network_;
    std::shared_ptr<Simulation::Thread> thread_;
};

Network::Network(Server& server, base::ManualClock& clock) : simulation(clock), server_(server) {
    simulation.after({}, [this] { tick(); });
}

std::shared_ptr<ua::Transport> Network::newTransport() {
    return std::make_shared<ClientTransport>(*this);
}

void Network::tick() {
    if (!server_.isFrozen) {
        server_.services_->tick();
    }
    simulation.after(base::Millis{50}, [this] { tick(); });
}

void Network::carry(const Shared& connection, base::Task arrival) {
    simulation.after(server_.latency, [connection, arrival = std::move(arrival)] {
        if (connection->isOpen) {
            arrival();
        }
    });
}

void Network::accept(const Shared& connection, bool wantsSession, std::uint32_t token,
                     base::Millis timeout) {
    ClientEnd& client = *connection->client;
    const Habits& habits = server_.habits;
    if (!server_.isListening) {
        return close(*connection, UA_STATUSCODE_BADCONNECTIONREJECTED);
    }
    client.reached = Stage::Hello;
    if (server_.isFrozen) {
        return;
    }
    const auto path = pathIn(connection->url);
    if (!habits.sessionPath.empty() && path != habits.sessionPath &&
        path != habits.sessionPath + "/discovery") {
        return close(*connection, UA_STATUSCODE_BADTCPENDPOINTURLINVALID);
    }
    if (!wantsSession) {
        return client.announce(Stage::Open);
    }
    if (!habits.sessionPath.empty() && path != habits.sessionPath) {
        client.reached = Stage::CreatingSession;
        return close(*connection, UA_STATUSCODE_BADSECURITYCHECKSFAILED);
    }
    client.reached = Stage::LoggingIn;
    if (token != 0 && habits.hangsUpOnReactivation) {
        return hangUp(connection);
    }
    if (token == 0 || !server_.services_->activateSession(token, timeout)) {
        client.reached = Stage::CreatingSession;
        token = server_.services_->createSession(timeout);
        client.isNewSession = token != 0;
    }
    if (token == 0) {
        return close(*connection, UA_STATUSCODE_BADTOOMANYSESSIONS);
    }
    client.reached = Stage::LoggingIn;
    connection->session = token;
    carry(connection, [connection] { connection->client->announce(Stage::InSession); });
}

void Network::receive(const Shared& connection, Exchange exchange) {
    if (server_.isFrozen) {
        return;
    }
    ++server_.counts_[exchange.type];
    const std::size_t most = server_.habits.maxRequestBytes;
    if (most != 0 && UA_calcSizeBinary(exchange.request.get(), exchange.type) > most) {
        return hangUp(connection);
    }
    if (exchange.type == &ua::dataTypeOf<UA_ReadRequest>()) {
        const std::size_t count =
            static_cast<const UA_ReadRequest*>(exchange.request.get())->nodesToReadSize;
        const auto underWay = std::shared_ptr<void>(
            nullptr, [total = server_.services_->readsUnderWay, count](void*) { *total -= count; });
        *server_.services_->readsUnderWay += count;
        exchange.answer = [this, underWay, answer = exchange.answer](const ua::Response& response) {
            simulation.after(server_.latency, [underWay] {});
            answer(response);
        };
    }
    const auto decide = server_.deciders_[exchange.type];
    const Reaction reaction = decide ? decide(exchange.request.get()) : Reaction{};
    if (reaction.delay == base::Millis{}) {
        return react(connection, std::move(exchange), reaction);
    }
    simulation.after(reaction.delay, [this, connection, exchange, reaction] {
        if (connection->isOpen) {
            react(connection, exchange, reaction);
        }
    });
}

void Network::react(const Shared& connection, Exchange exchange, Reaction reaction) {
    using Kind = Reaction::Kind;
    switch (reaction.kind) {
        case Kind::Ignore: return;
        case Kind::HangUp: return hangUp(connection);
        case Kind::Refuse: return exchange.answer({exchange.response.type(), reaction.status});
        default: break;
    }
    if (exchange.type == &ua::dataTypeOf<UA_GetEndpointsRequest>()) {
        listEndpoints(connection, exchange);
    } else {
        server_.services_->serve(std::move(exchange));
    }
    if (reaction.kind == Kind::ServeAndHangUp) {
        hangUp(connection);
    }
}

void Network::listEndpoints(const Shared& connection, const Exchange& exchange) const {
    const std::string& path = server_.habits.sessionPath;
    auto& answer = *static_cast<UA_GetEndpointsResponse*>(exchange.response.data());
    if (path.empty() || pathIn(connection->url) != path) {
        auto& endpoint = ua::allocate(answer.endpoints, answer.endpointsSize, 1)[0];
        endpoint.endpointUrl = ua::copyText("opc.tcp://unreachable.invalid:1" + path);
        endpoint.securityMode = UA_MESSAGESECURITYMODE_NONE;
        endpoint.securityPolicyUri =
            ua::copyText("http://opcfoundation.org/UA/SecurityPolicy#None");
        ua::allocate(endpoint.userIdentityTokens, endpoint.userIdentityTokensSize, 1);
    }
    exchange.answer(exchange.response);
}

void Network::hangUp(const Shared& connection) {
    server_.hangUps_ += connection->isOpen ? 1 : 0;
    close(*connection, UA_STATUSCODE_BADSECURECHANNELCLOSED);
}

void Network::close(Connection& connection, ua::Status status) {
    if (std::exchange(connection.isOpen, false)) {
        // Later, as a service may be at work on that session.
        simulation.after({}, [this, session = connection.session] {
            server_.services_->onChannelClosed(session);
        });
        if (connection.client != nullptr) {
            connection.client->end(status);
        }
    }
}

void Network::cut() {
    for (const auto& each : std::exchange(connections_, {})) {
        if (const auto connection = each.lock()) {
            close(*connection, UA_STATUSCODE_BADSECURECHANNELCLOSED);
        }
    }
}

}  // namespace opcbridge::scripted
