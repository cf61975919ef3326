#pragma once

#include <unordered_map>

#include "ua/server/credentials.hpp"
#include "ua/server/password_checker.hpp"
#include "ua/server/session.hpp"
#include "ua/server/sign_in_gate.hpp"

namespace opcbridge::ua {

/// Who is connected, and as whom. open62541 does the cryptography of the session services.
class SessionService {
public:
    /// The flag says whether the client asked for its subscriptions to be deleted.
    using EndHandler = std::function<void(Session&, bool deleteSubscriptions)>;

    SessionService(UA_Server* server, const ServerOptions& options, SignInGate& gate,
                   UA_ServerDiagnosticsSummaryDataType& summary,
                   const std::shared_ptr<base::Executor>& executor, EndHandler onEnd);

    /// Makes this the server's access control.
    void install(UA_AccessControl& accessControl);

    void create(const Responder& responder, UA_CreateSessionRequest& request);
    void activate(const Responder& responder, UA_ActivateSessionRequest& request);
    void close(const Responder& responder, const UA_CloseSessionRequest& request);
    void closeAll();

    [[nodiscard]] SessionPtr sessionOf(const UA_RequestOrigin& origin) const;
    [[nodiscard]] const std::unordered_map<NodeId, SessionPtr>& sessions() const {
        return sessions_;
    }

private:
    /// What passes between activate() and open62541's callback within it.
    struct Activation {
        std::uint32_t channelId = 0;
        std::optional<User> verified;
        std::optional<std::pair<std::string, std::string>> unverified;
        SessionPtr session;
        std::string refusal;
    };

    /// Why a session ends, for open62541's callback.
    enum class Ending { TimedOut, ClosedByClient, ClosedWithSubscriptions, Aborted };

    bool closeOldestUnactivated();
    void runActivation(const Responder& responder, Owned<UA_ActivateSessionRequest> request,
                       std::optional<User> verified);
    void verifyPassword(const Responder& responder, Owned<UA_ActivateSessionRequest> request,
                        const Activation& activation);
    Status admit(const UA_EndpointDescription& endpoint, std::string_view chain,
                 const NodeId& sessionId, const UA_ExtensionObject& token);
    Status identify(const UA_ExtensionObject& token, std::optional<User>& account,
                    base::Time& validUntil);
    void refuse(const Responder& responder, Status status, std::string_view client,
                std::string_view why);
    void abort(const NodeId& sessionId);
    void forget(const NodeId& sessionId);
    bool mayStay(Session& session, bool hasTrustChanged) const;
    void review();

    UA_Server* server_;
    const ServerOptions& options_;
    Credentials credentials_;
    SignInGate& gate_;
    UA_ServerDiagnosticsSummaryDataType& summary_;
    const base::Clock& clock_;
    EndHandler onEnd_;
    std::unordered_map<NodeId, SessionPtr> sessions_;
    std::uint64_t createdCount_ = 0;
    Activation activation_;
    Ending ending_ = Ending::TimedOut;
    std::uint64_t trustGeneration_ = 0;
    RefusalLog refusals_;
    PasswordChecker passwords_;
    base::Timer review_;
};

}  // namespace opcbridge::ua
