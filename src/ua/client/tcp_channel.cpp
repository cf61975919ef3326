#include "ua/client/tcp_channel.hpp"

#include <cstring>

#include "ua/client/client_config.hpp"

namespace opcbridge::ua {
namespace {

struct PendingRequest {
    base::Executor& executor;
    Response response;
    ResponseHandler handler;
};

Status asSeenByUsers(Status result) {
    switch (result) {
        case UA_STATUSCODE_BADSECURECHANNELCLOSED:
        case UA_STATUSCODE_BADCONNECTIONCLOSED:
        case UA_STATUSCODE_BADSERVERNOTCONNECTED:
        case UA_STATUSCODE_BADSESSIONCLOSED:
        case UA_STATUSCODE_BADSESSIONIDINVALID:
        case UA_STATUSCODE_BADSHUTDOWN: return noLink;
        default: return result;
    }
}

void complete(std::unique_ptr<PendingRequest> pending) {
    Status& result = pending->response.result();
    pending->response.hasEndedSession =
        result == UA_STATUSCODE_BADSESSIONCLOSED || result == UA_STATUSCODE_BADSESSIONIDINVALID;
    result = asSeenByUsers(result);
    pending->executor.post([response = std::move(pending->response),
                            handler = std::move(pending->handler)] { handler(response); });
}

std::optional<Channel::Stage> stageOf(UA_SecureChannelState channel, UA_SessionState session) {
    using Stage = Channel::Stage;
    switch (channel) {
        case UA_SECURECHANNELSTATE_CONNECTING: return Stage::Connecting;
        case UA_SECURECHANNELSTATE_HEL_SENT: return Stage::Hello;
        case UA_SECURECHANNELSTATE_OPN_SENT: return Stage::Securing;
        case UA_SECURECHANNELSTATE_OPEN: break;
        default: return std::nullopt;
    }
    switch (session) {
        case UA_SESSIONSTATE_CREATE_REQUESTED: return Stage::CreatingSession;
        case UA_SESSIONSTATE_ACTIVATE_REQUESTED: return Stage::LoggingIn;
        case UA_SESSIONSTATE_ACTIVATED: return Stage::InSession;
        default: return Stage::Open;
    }
}

UA_Client* newClient(const EventLoop& loop) {
    UA_ClientConfig config{};
    config.logging = EventLoop::logger();
    config.eventLoop = loop.raw();
    config.externalEventLoop = true;
    config.noReconnect = true;
    UA_Client* const client = UA_Client_newWithConfig(&config);
    if (client == nullptr) {
        throw std::bad_alloc();
    }
    return client;
}

}  // namespace

TcpChannel::TcpChannel(EventLoop& loop, const ChannelRequest& request, Events events)
    : Channel(std::move(events)),
      loop_(loop),
      client_(newClient(loop), UA_Client_delete),
      acceptsEndpoints_(request.acceptsEndpoints) {
    UA_ClientConfig& config = *UA_Client_getConfig(client_.get());
    applyPlan(config, request.plan, request.settings);
    config.endpointUrl = copyText(request.address);
    config.sessionName = copyText(request.sessionName);
    if (const auto& ticket = request.ticket) {
        limitRequestsTo(ticket->maxRequestBytes);
        // Without a channel this fails, but leaves the session to be activated once there is one.
        UA_Client_activateSessionAsync(client_.get(), ticket->token.raw(), *ticket->nonce);
    }
    config.clientContext = this;
    config.stateCallback = onState;
    config.checkNewSession = onNewSession;
    __UA_Client_connect(client_.get(), true);
}

TcpChannel::~TcpChannel() {
    UA_Client_getConfig(client_.get())->stateCallback = nullptr;
    UA_Client_disconnectSecureChannelAsync(client_.get());
    for (auto state = UA_SECURECHANNELSTATE_CLOSING; state != UA_SECURECHANNELSTATE_CLOSED;) {
        loop_.poll(base::Millis{0});
        UA_Client_getState(client_.get(), &state, nullptr, nullptr);
    }
}

std::optional<SessionTicket> TcpChannel::ticket() const {
    Owned<UA_NodeId> token;
    Owned<UA_ByteString> nonce;
    if (isBad(UA_Client_getSessionAuthenticationToken(client_.get(), &*token, &*nonce))) {
        return created_;
    }
    return SessionTicket{NodeId(std::move(token)), std::move(nonce), maxRequestBytes_};
}

void TcpChannel::send(const void* request, const UA_DataType& requestType,
                      const UA_DataType& responseType, ResponseHandler handler) {
    auto pending = std::make_unique<PendingRequest>(
        PendingRequest{loop_, Response(responseType, noLink), std::move(handler)});
    if (!ended_) {
        const Status sent =
            __UA_Client_AsyncService(client_.get(), request, &requestType, onResponse,
                                     &responseType, pending.get(), nullptr);
        if (isGood(sent)) {
            [[maybe_unused]] const auto* const ownedByTheLibrary = pending.release();
            return;
        }
        pending->response.result() = sent;
    }
    complete(std::move(pending));
}

void TcpChannel::onResponse(UA_Client* /*client*/, void* pending, std::uint32_t /*requestId*/,
                            void* response) noexcept {
    std::unique_ptr<PendingRequest> request(static_cast<PendingRequest*>(pending));
    const std::size_t size = request->response.type().memSize;
    std::memcpy(request->response.data(), response, size);
    std::memset(response, 0, size);
    complete(std::move(request));
}

void TcpChannel::onState(UA_Client* client, UA_SecureChannelState channel, UA_SessionState session,
                         Status status) noexcept {
    auto& self = *static_cast<TcpChannel*>(UA_Client_getContext(client));
    if (self.ended_) {
        return;
    }
    const auto stage = stageOf(channel, session);
    if (status != UA_STATUSCODE_GOOD || (self.stage_ == Stage::InSession && stage != self.stage_)) {
        self.ended_ = true;
        self.loop_.post(
            self.lifetime_.guard([&self, status] { self.events().ended(self.stage_, status); }));
    } else if (stage && stage != self.stage_) {
        self.advanceTo(*stage);
    }
}

Status TcpChannel::onNewSession(UA_Client* client,
                                const UA_CreateSessionResponse* response) noexcept {
    auto& self = *static_cast<TcpChannel*>(UA_Client_getContext(client));
    self.created_ = {NodeId(response->authenticationToken), Owned(response->serverNonce)};
    self.limitRequestsTo(response->maxRequestMessageSize);
    return self.acceptsEndpoints_(spanOf(response->serverEndpoints, response->serverEndpointsSize))
               ? UA_STATUSCODE_GOOD
               : UA_STATUSCODE_BADSECURITYCHECKSFAILED;
}

void TcpChannel::advanceTo(Stage stage) {
    UA_ClientConfig& config = *UA_Client_getConfig(client_.get());
    stage_ = stage;
    config.noNewSession = stage == Stage::InSession;
    if (stage == (config.noSession ? Stage::Open : Stage::InSession)) {
        constexpr std::uint64_t chunkOverhead = 256;  // Headers, padding and signature.
        const UA_ConnectionConfig agreed = UA_Client_getConnectionConfig(client_.get());
        limitRequestsTo(agreed.remoteMaxMessageSize);
        limitRequestsTo(agreed.remoteMaxChunkCount * (agreed.sendBufferSize - chunkOverhead));
        // open62541 looks only once a second, which is too late for a token of a few seconds.
        renewal_.repeat(base::Millis{250}, [this] { UA_Client_renewSecureChannel(client_.get()); });
        loop_.post(lifetime_.guard([this] { events().ready(); }));
    }
}

// No server may take less than one chunk of 8192 bytes (Part 6, 6.7.1), so less is an error.
void TcpChannel::limitRequestsTo(std::uint64_t bytes) {
    if (bytes >= 4'096 && bytes < (maxRequestBytes_ == 0 ? INT32_MAX : maxRequestBytes_)) {
        maxRequestBytes_ = static_cast<std::size_t>(bytes);
    }
}

}  // namespace opcbridge::ua
