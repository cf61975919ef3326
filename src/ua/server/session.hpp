#pragma once

#include <open62541/server.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "ua/host/caller.hpp"
#include "ua/security/users.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {

struct OpenRequest;

struct Session {
    NodeId id;
    std::uint64_t number = 0;  ///< In the order of creation.
    std::string name;          ///< The client's, for the log.
    std::string sessionName;
    std::string endpointUrl;
    Owned<UA_ApplicationDescription> client;
    bool isSecured = false;
    base::Time since;
    base::Instant created;
    double timeout = 0;
    std::size_t maxResponseBytes = 0;

    // From its latest activation.
    std::string chain;       ///< The client application's; empty on an unsecured channel.
    std::string thumbprint;  ///< Of the first in that chain.
    base::Time validUntil;   ///< When one of its certificates expires.
    std::string security;
    Caller caller;
    std::optional<User> account;  ///< None for an anonymous user.
    std::vector<std::string> locales;
    std::uint32_t channelId = 0;

    std::uint64_t signInCount = 0;  ///< A later attempt replaces one whose password still waits.
    bool awaitsPassword = false;
    bool activated = false;
    bool closed = false;

    base::Time lastContact;
    std::set<OpenRequest*> openRequests;
    std::size_t openBytes = 0;
    std::map<const UA_DataType*, UA_ServiceCounterDataType> requestCounts;

    /// The Cancel service (Part 4, 5.6.5). Returns how many requests it has failed.
    [[nodiscard]] std::uint32_t cancel(std::uint32_t requestHandle) const;
};

using SessionPtr = std::shared_ptr<Session>;

/// The way back to the client for one request, now or later. The request counts as open while any
/// copy lives, and only its first answer is sent.
class Responder {
public:
    struct Request {
        UA_Server* server;
        UA_ServerDiagnosticsSummaryDataType* summary;
        UA_RequestOrigin origin;
        const UA_DataType* type;
        std::uint32_t handle;
        std::size_t bytes;  ///< As decoded.
    };

    /// `session` is null for the session services.
    Responder(const Request& request, SessionPtr session);

    /// Returns false if the channel has closed meanwhile.
    template <typename Response>
    bool send(Response& response) const {
        return send(response.responseHeader, dataTypeOf<Response>());
    }

    bool send(UA_ResponseHeader& header, const UA_DataType& type) const;
    bool fail(Status status) const;

    /// Fails the request unless it has from 1 to `limit` operations. Returns whether it has.
    [[nodiscard]] bool accepts(std::size_t operations, std::size_t limit) const;

    /// False once the request is cancelled or its channel has closed.
    [[nodiscard]] bool isAwaited() const;

    [[nodiscard]] const SessionPtr& session() const;
    [[nodiscard]] const UA_RequestOrigin& origin() const;
    [[nodiscard]] std::size_t maxBytes() const;

private:
    std::shared_ptr<OpenRequest> open_;
};

/// Answers a request whose response is one status for each operation.
template <typename Response>
void sendStatuses(const Responder& responder, const std::vector<Status>& statuses) {
    Owned<Response> response;
    std::copy(statuses.begin(), statuses.end(),
              allocate(response->results, response->resultsSize, statuses.size()).begin());
    responder.send(*response);
}

/// Likewise, where `act` does each operation at once and returns its status.
template <typename Response, typename Act>
void answerEach(const Responder& responder, std::span<std::uint32_t> ids, Act act) {
    if (responder.accepts(ids.size(), limits::operationsPerRequest)) {
        std::vector<Status> statuses(ids.size());
        std::transform(ids.begin(), ids.end(), statuses.begin(), act);
        sendStatuses<Response>(responder, statuses);
    }
}

/// An enumeration as it came, which may be any number.
template <typename Enumeration>
std::uint32_t wireNumber(const Enumeration& field) {
    static_assert(sizeof field == sizeof(std::uint32_t));
    std::uint32_t number = 0;
    memcpy(&number, &field, sizeof number);
    return number;
}

}  // namespace opcbridge::ua
