#pragma once

#include "base/executor.hpp"
#include "ua/client/channel_plan.hpp"
#include "ua/client/requests.hpp"

namespace opcbridge::ua {

/// What it takes to reactivate a session on another channel.
struct SessionTicket {
    NodeId token;
    Owned<UA_ByteString> nonce;
    std::size_t maxRequestBytes = 0;  ///< A server states it only for a new session.
};

/// A service's response, of any type.
class Response {
public:
    Response(const UA_DataType& type, Status result)
        : type_(&type), data_(UA_new(&type), [&type](void* data) { UA_delete(data, &type); }) {
        if (data_ == nullptr) {
            throw std::bad_alloc();
        }
        this->result() = result;
    }

    [[nodiscard]] const UA_DataType& type() const { return *type_; }
    [[nodiscard]] void* data() const { return data_.get(); }

    /// Every response starts with its header.
    [[nodiscard]] Status& result() const {
        return static_cast<UA_ResponseHeader*>(data())->serviceResult;
    }

    /// The result is `noLink` because the server said that the session is no more.
    bool hasEndedSession = false;

private:
    const UA_DataType* type_;
    std::shared_ptr<void> data_;
};

using ResponseHandler = std::function<void(const Response&)>;

struct ChannelRequest {
    const std::string& address;  ///< Where to connect.
    const ChannelPlan& plan;
    const ConnectionSettings& settings;
    const std::string& sessionName;

    /// A session to reactivate. A new one is made if the server does not know it.
    const std::optional<SessionTicket>& ticket;

    /// Sees the endpoints that come with a new session, which ends at once unless it returns true.
    std::function<bool(std::span<const UA_EndpointDescription>)> acceptsEndpoints;
};

/// One connection, from the first packet to its end; it never reconnects. Its callbacks run as
/// tasks of the client's thread, so they may do anything, even destroy it.
class Channel {
public:
    enum class Stage { Connecting, Hello, Securing, Open, CreatingSession, LoggingIn, InSession };

    struct Events {
        base::Task ready;  ///< It is open, with its session if one was planned.
        std::function<void(Stage, Status)> ended;
    };

    explicit Channel(Events events) : events_(std::move(events)) {}

    /// Fails its requests with `noLink`, and leaves the session on the server.
    virtual ~Channel() = default;
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;

    void setEvents(Events events) { events_ = std::move(events); }
    [[nodiscard]] virtual Stage stage() const = 0;
    [[nodiscard]] virtual std::optional<SessionTicket> ticket() const = 0;

    /// As opposed to having reactivated one.
    [[nodiscard]] virtual bool hasCreatedSession() const = 0;

    /// As the server has stated it, or 0.
    [[nodiscard]] virtual std::size_t maxRequestBytes() const = 0;

    /// `handler` is called once, and later. Without an answer the result is Bad_Timeout, or
    /// `noLink` if the channel or the session has ended.
    virtual void send(const void* request, const UA_DataType& requestType,
                      const UA_DataType& responseType, ResponseHandler handler) = 0;

protected:
    /// A copy, since a callback may destroy the channel.
    [[nodiscard]] Events events() const { return events_; }

private:
    Events events_;
};

}  // namespace opcbridge::ua
