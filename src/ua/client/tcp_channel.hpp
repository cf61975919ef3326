#pragma once

#include <open62541/client.h>

#include "ua/client/channel.hpp"
#include "ua/loop/event_loop.hpp"

namespace opcbridge::ua {

/// A channel on one client of open62541.
class TcpChannel final : public Channel {
public:
    TcpChannel(EventLoop& loop, const ChannelRequest& request, Events events);
    ~TcpChannel() override;

    [[nodiscard]] Stage stage() const override { return stage_; }
    [[nodiscard]] std::optional<SessionTicket> ticket() const override;
    [[nodiscard]] bool hasCreatedSession() const override { return created_.has_value(); }
    [[nodiscard]] std::size_t maxRequestBytes() const override { return maxRequestBytes_; }
    void send(const void* request, const UA_DataType& requestType, const UA_DataType& responseType,
              ResponseHandler handler) override;

private:
    static void onState(UA_Client* client, UA_SecureChannelState channel, UA_SessionState session,
                        Status status) noexcept;
    static void onResponse(UA_Client* client, void* pending, std::uint32_t requestId,
                           void* response) noexcept;
    static Status onNewSession(UA_Client* client,
                               const UA_CreateSessionResponse* response) noexcept;
    void advanceTo(Stage stage);
    void limitRequestsTo(std::uint64_t bytes);

    EventLoop& loop_;
    std::unique_ptr<UA_Client, decltype(&UA_Client_delete)> client_;
    Stage stage_ = Stage::Connecting;
    std::function<bool(std::span<const UA_EndpointDescription>)> acceptsEndpoints_;
    std::optional<SessionTicket> created_;
    std::size_t maxRequestBytes_ = 0;
    bool ended_ = false;
    base::Timer renewal_{loop_};
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
