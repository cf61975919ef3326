#pragma once

#include <deque>

#include "ua/client/connector.hpp"
#include "ua/client/namespace_map.hpp"
#include "ua/client/server_info.hpp"

namespace opcbridge::ua {

/// An active session for as long as its channel lasts. It reads the server's limits, polls its
/// status, and translates the namespace indices of requests and responses.
class ActiveSession {
public:
    struct Events {
        /// After the first, it is ready for requests.
        std::function<void(const ServerInfo&)> polled;
        std::function<void(base::Fault)> lost;  ///< Must destroy the session.
    };

    ActiveSession(const ClientContext& context, std::unique_ptr<Channel> channel,
                  NamespaceMap& namespaces, Limits& limits, Events events);
    ~ActiveSession();

    /// One that is larger than the server has stated fails with Bad_RequestTooLarge, unsent.
    void send(void* request, const UA_DataType& requestType, const UA_DataType& responseType,
              ResponseHandler handler);

    /// Does nothing while an earlier poll is under way.
    void poll();

private:
    using ValuesReply = std::function<void(std::vector<DataValue>)>;

    struct HeldResponse {
        Response response;
        ResponseHandler handler;
    };

    void readValues(std::span<const std::uint32_t> nodes, ValuesReply reply);
    void readSingly(std::span<const std::uint32_t> nodes, std::vector<DataValue> values,
                    ValuesReply reply);
    void tick();
    void onPolled(ServerInfo info, std::size_t awaited);
    void mapNamespaces(ServerInfo info, std::vector<std::string> uris, std::size_t awaited);
    void finishPoll(const ServerInfo& info, std::size_t awaited);
    void receive(const Response& response, const ResponseHandler& handler);
    void end(base::Fault fault) const;

    const ClientContext& context_;
    std::unique_ptr<Channel> channel_;
    NamespaceMap& namespaces_;
    Limits& limits_;
    Events events_;
    std::vector<std::string> mappedUris_;
    std::size_t indicesInUse_ = 0;  ///< More than the NamespaceArray has, with a faulty server.

    /// The first names a namespace that is new to us, and the others must not overtake it.
    std::deque<HeldResponse> held_;
    bool isPolling_ = true;
    bool isReady_ = false;
    Status lastRefusal_ = UA_STATUSCODE_GOOD;
    base::Millis period_;
    base::Millis silence_{};
    base::Timer ticker_;
    std::shared_ptr<ActiveSession*> self_ = std::make_shared<ActiveSession*>(this);
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
