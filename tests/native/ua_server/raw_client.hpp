#pragma once

#include <map>

#include "ua/types/variant.hpp"

namespace opcbridge::ua {

std::string encoded(const void* value, const UA_DataType& type);

template <typename Value>
std::string encoded(const Value& value) {
    return encoded(&value, dataTypeOf<Value>());
}

/// Speaks the binary protocol of Part 6 without security, a chunk at a time, and keeps to no limit.
/// Like a device without a clock, it sends the timestamp 0.
class RawClient {
public:
    /// Connects to loopback, and says Hello.
    explicit RawClient(std::uint16_t port, std::uint32_t largestResponse = 0);
    ~RawClient();
    RawClient(const RawClient&) = delete;
    RawClient& operator=(const RawClient&) = delete;

    struct Opening {
        std::uint32_t lifetime = 600'000;
        std::string certificate;
        std::string nonce;
    };

    /// Opens the channel or renews its token. Returns the status of an error message, if one comes.
    Status open(const Opening& opening);
    Status open() { return open(Opening{}); }

    Status createSession(double timeout = 600'000);
    Status activateSession();

    /// All three steps.
    void signIn(double timeout = 600'000);

    /// Sets the header's token and handle. Returns the request's id, which is also its handle.
    std::uint32_t send(UA_RequestHeader& header, const UA_DataType& type);
    std::uint32_t sendBody(std::string_view body);

    /// One chunk of the next request, with 'C' or 'F'. False if the server has hung up.
    bool sendChunk(char kind, std::string_view body);

    /// An error message from the server, or the end of the connection, is the serviceResult.
    void receive(std::uint32_t id, UA_ResponseHeader& header, const UA_DataType& type);
    Status statusOf(std::uint32_t id);

    template <typename Request>
    std::uint32_t send(Request request) {
        return send(request.requestHeader, dataTypeOf<Request>());
    }

    template <typename Response>
    Owned<Response> receive(std::uint32_t id) {
        Owned<Response> response;
        receive(id, response->responseHeader, dataTypeOf<Response>());
        return response;
    }

    template <typename Response, typename Request>
    Owned<Response> call(const Request& request) {
        return receive<Response>(send(request));
    }

    /// A failure of the whole request is the value's status.
    DataValue read(const NodeId& node, std::uint32_t attribute = UA_ATTRIBUTEID_VALUE);

    /// Whether anything has come, the end of the connection included.
    [[nodiscard]] bool hasInput() const;

    NodeId sessionToken;
    std::uint32_t sequenceNumber = 1;  ///< Of the next chunk.
    std::uint32_t tokenId = 0;

private:
    [[nodiscard]] bool write(std::string_view type, std::string_view body) const;
    [[nodiscard]] std::string readExactly(std::size_t count) const;

    /// What follows the header. Empty after an error.
    std::string readChunk(char& kind);

    int socket_;
    std::uint32_t channelId_ = 0;
    std::uint32_t nextId_ = 1;
    Status error_ = UA_STATUSCODE_GOOD;
    std::map<std::uint32_t, std::string> responses_;
};

}  // namespace opcbridge::ua
