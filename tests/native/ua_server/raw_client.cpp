#include "raw_client.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstring>
#include <stdexcept>

namespace opcbridge::ua {
namespace {

constexpr std::uint32_t chunkBytes = 65'536;

std::uint32_t numberIn(std::string_view bytes, std::size_t position) {
    std::uint32_t number = 0;
    std::memcpy(&number, bytes.substr(position, 4).data(), 4);
    return number;
}

/// `message` starts with its type's id, in the four-byte form.
Status decodeMessage(std::string_view message, void* result, const UA_DataType& type) {
    const UA_ByteString bytes = borrow(message.substr(4));
    const bool isFault = numberIn(message, 0) >> 16 == 397;
    return UA_decodeBinary(&bytes, result, isFault ? &dataTypeOf<UA_ServiceFault>() : &type,
                           nullptr);
}

}  // namespace

std::string encoded(const void* value, const UA_DataType& type) {
    Owned<UA_ByteString> bytes;
    UA_encodeBinary(value, &type, &*bytes);
    return std::string(viewOf(*bytes));
}

RawClient::RawClient(std::uint16_t port, std::uint32_t largestResponse)
    : socket_(socket(AF_INET, SOCK_STREAM, 0)) {
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    const timeval patience{60, 0};
    const int on = 1;
    setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(socket_, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    char kind = 0;
    if (connect(socket_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        !write("HELF", encoded(0U) + encoded(chunkBytes) + encoded(chunkBytes) +
                           encoded(largestResponse) + encoded(0U) + encoded(borrow(""))) ||
        readChunk(kind).empty()) {
        throw std::runtime_error("the server does not acknowledge Hello");
    }
}

RawClient::~RawClient() {
    close(socket_);
}

bool RawClient::write(std::string_view type, std::string_view body) const {
    const std::string chunk = std::string(type) +
                              encoded(static_cast<std::uint32_t>(body.size() + 8)) +
                              std::string(body);
    return ::send(socket_, chunk.data(), chunk.size(), MSG_NOSIGNAL) == std::ssize(chunk);
}

std::string RawClient::readExactly(std::size_t count) const {
    std::string bytes(count, '\0');
    const auto received = recv(socket_, bytes.data(), count, MSG_WAITALL);
    if (received < 0 && errno == EAGAIN) {
        throw std::runtime_error("the server does not answer");
    }
    return received == std::ssize(bytes) ? bytes : "";
}

std::string RawClient::readChunk(char& kind) {
    const std::string header = isGood(error_) ? readExactly(8) : "";
    std::string body = header.empty() ? "" : readExactly(numberIn(header, 4) - 8);
    if (isGood(error_) && (body.empty() || header.starts_with("ERR"))) {
        error_ = body.empty() ? UA_STATUSCODE_BADCONNECTIONCLOSED : numberIn(body, 0);
    }
    kind = header.empty() ? 'F' : header[3];
    return isGood(error_) ? body : "";
}

bool RawClient::hasInput() const {
    pollfd watched{socket_, POLLIN, 0};
    return poll(&watched, 1, 0) > 0;
}

Status RawClient::open(const Opening& opening) {
    UA_OpenSecureChannelRequest request{};
    request.requestType =
        channelId_ == 0 ? UA_SECURITYTOKENREQUESTTYPE_ISSUE : UA_SECURITYTOKENREQUESTTYPE_RENEW;
    request.securityMode = UA_MESSAGESECURITYMODE_NONE;
    request.clientNonce = borrow(opening.nonce);
    request.requestedLifetime = opening.lifetime;
    const UA_DataType& type = UA_TYPES[UA_TYPES_OPENSECURECHANNELREQUEST];
    const std::string policy = encoded(borrow("http://opcfoundation.org/UA/SecurityPolicy#None"));
    const std::string security =
        policy + encoded(borrow(opening.certificate)) + encoded(UA_String{});
    const std::string sequence = encoded(sequenceNumber++) + encoded(nextId_++);
    std::ignore = write("OPNF", encoded(channelId_) + security + sequence +
                                    encoded(type.binaryEncodingId) + encoded(&request, type));
    char kind = 0;
    if (const std::string answer = readChunk(kind); !answer.empty()) {
        UA_OpenSecureChannelResponse response{};
        decodeMessage(std::string_view(answer).substr(4 + policy.size() + 16), &response,
                      UA_TYPES[UA_TYPES_OPENSECURECHANNELRESPONSE]);
        channelId_ = response.securityToken.channelId;
        tokenId = response.securityToken.tokenId;
        UA_clear(&response, &UA_TYPES[UA_TYPES_OPENSECURECHANNELRESPONSE]);
    }
    return error_;
}

Status RawClient::createSession(double timeout) {
    UA_CreateSessionRequest request{};
    request.sessionName = borrow("raw");
    request.requestedSessionTimeout = timeout;
    const auto response = call<UA_CreateSessionResponse>(request);
    sessionToken = NodeId(response->authenticationToken);
    return response->responseHeader.serviceResult;
}

Status RawClient::activateSession() {
    return statusOf(send(UA_ActivateSessionRequest{}));
}

void RawClient::signIn(double timeout) {
    if ((channelId_ == 0 && isBad(open())) || isBad(createSession(timeout)) ||
        isBad(activateSession())) {
        throw std::runtime_error("cannot sign in");
    }
}

bool RawClient::sendChunk(char kind, std::string_view body) {
    const std::string header =
        encoded(channelId_) + encoded(tokenId) + encoded(sequenceNumber++) + encoded(nextId_);
    return write(std::string("MSG") + kind, header + std::string(body));
}

std::uint32_t RawClient::sendBody(std::string_view body) {
    constexpr std::size_t most = chunkBytes - 24;
    for (; body.size() > most; body.remove_prefix(most)) {
        sendChunk('C', body.substr(0, most));
    }
    sendChunk('F', body);
    return nextId_++;
}

std::uint32_t RawClient::send(UA_RequestHeader& header, const UA_DataType& type) {
    header.authenticationToken = sessionToken.raw();
    header.requestHandle = nextId_;
    return sendBody(encoded(type.binaryEncodingId) + encoded(&header, type));
}

void RawClient::receive(std::uint32_t id, UA_ResponseHeader& header, const UA_DataType& type) {
    for (std::string message; !responses_.contains(id);) {
        char kind = 0;
        const std::string chunk = readChunk(kind);
        if (chunk.empty()) {
            header.serviceResult = error_;
            return;
        }
        message += chunk.substr(16);
        if (kind == 'F') {
            responses_[numberIn(chunk, 12)] = std::exchange(message, {});
        }
    }
    if (isBad(decodeMessage(responses_.extract(id).mapped(), &header, type))) {
        throw std::runtime_error("cannot decode the response");
    }
}

Status RawClient::statusOf(std::uint32_t id) {
    return receive<UA_ServiceFault>(id)->responseHeader.serviceResult;
}

DataValue RawClient::read(const NodeId& node, std::uint32_t attribute) {
    UA_ReadValueId wanted{node.raw(), attribute};
    auto response =
        call<UA_ReadResponse>(UA_ReadRequest{.nodesToReadSize = 1, .nodesToRead = &wanted});
    return response->resultsSize == 1 ? DataValue::take(response->results[0])
                                      : DataValue{.status = response->responseHeader.serviceResult};
}

}  // namespace opcbridge::ua
