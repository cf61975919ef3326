#include "ua/server/session.hpp"

#include "ua/server/limits.hpp"

namespace opcbridge::ua {

struct OpenRequest {
    OpenRequest(Responder::Request request, SessionPtr owner)
        : request(request), session(std::move(owner)) {
        if (session) {
            session->openRequests.insert(this);
            session->openBytes += request.bytes;
            ++session->requestCounts[request.type].totalCount;
        }
    }

    ~OpenRequest() {
        if (session) {
            session->openRequests.erase(this);
            session->openBytes -= request.bytes;
        }
    }

    OpenRequest(const OpenRequest&) = delete;
    OpenRequest& operator=(const OpenRequest&) = delete;

    bool answer(UA_ResponseHeader& header, const UA_DataType& type) {
        if (std::exchange(isAnswered, true)) {
            return false;
        }
        header.requestHandle = request.handle;
        if (isBad(header.serviceResult)) {
            ++request.summary->rejectedRequestsCount;
            if (session) {
                ++session->requestCounts[request.type].errorCount;
            }
        }
        return isGood(UA_Server_sendResponse(request.server, &request.origin, &header, &type));
    }

    bool fail(Status status) {
        UA_ServiceFault fault{};
        fault.responseHeader.serviceResult = status;
        return answer(fault.responseHeader, dataTypeOf<UA_ServiceFault>());
    }

    /// A write or an acknowledgement that is under way cannot be taken back, and its client must
    /// learn the outcome.
    [[nodiscard]] bool isCancellable() const {
        return !isAnswered &&
               (request.type == &dataTypeOf<UA_PublishRequest>() ||
                request.type == &dataTypeOf<UA_ReadRequest>() ||
                request.type == &dataTypeOf<UA_BrowseRequest>() ||
                request.type == &dataTypeOf<UA_TranslateBrowsePathsToNodeIdsRequest>() ||
                request.type == &dataTypeOf<UA_CreateMonitoredItemsRequest>());
    }

    const Responder::Request request;
    const SessionPtr session;
    bool isAnswered = false;
};

std::uint32_t Session::cancel(std::uint32_t requestHandle) const {
    std::uint32_t count = 0;
    for (OpenRequest* const open : openRequests) {
        if (open->request.handle == requestHandle && open->isCancellable()) {
            open->fail(UA_STATUSCODE_BADREQUESTCANCELLEDBYCLIENT);
            ++count;
        }
    }
    return count;
}

Responder::Responder(const Request& request, SessionPtr session)
    : open_(std::make_shared<OpenRequest>(request, std::move(session))) {}

bool Responder::fail(Status status) const {
    return open_->fail(status);
}

bool Responder::accepts(std::size_t operations, std::size_t limit) const {
    if (operations == 0 || operations > limit) {
        fail(operations == 0 ? UA_STATUSCODE_BADNOTHINGTODO : UA_STATUSCODE_BADTOOMANYOPERATIONS);
        return false;
    }
    return true;
}

bool Responder::isAwaited() const {
    return !open_->isAnswered && UA_Server_isChannelOpen(open_->request.server, origin().channelId);
}

const SessionPtr& Responder::session() const {
    return open_->session;
}

const UA_RequestOrigin& Responder::origin() const {
    return open_->request.origin;
}

std::size_t Responder::maxBytes() const {
    std::size_t smallest = limits::messageBytes;
    for (const std::size_t limit :
         {origin().maxResponseSize, session() ? session()->maxResponseBytes : 0}) {
        smallest = limit == 0 ? smallest : std::min(smallest, limit);
    }
    return smallest;
}

bool Responder::send(UA_ResponseHeader& header, const UA_DataType& type) const {
    constexpr std::size_t typeIdBytes = 4;
    // The header is each response's first member.
    if (isGood(header.serviceResult) &&
        UA_calcSizeBinary(&header, &type) + typeIdBytes > maxBytes()) {
        header.serviceResult = UA_STATUSCODE_BADRESPONSETOOLARGE;
    }
    return open_->answer(header, type);
}

}  // namespace opcbridge::ua
