#include "ua/server/session_service.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "ua/events/state_names.hpp"
#include "ua/server/limits.hpp"

namespace opcbridge::ua {
namespace {

/// Never sent: it makes open62541 leave the session as it is until the password is checked.
constexpr Status passwordNotYetChecked = UA_STATUSCODE_BADWOULDBLOCK;

template <typename Response, typename Request>
Owned<Response> runStock(UA_Server* server, const Responder& responder, const Request& request) {
    Owned<Response> response;
    const Status status = UA_Server_runSessionService(server, &responder.origin(), &request,
                                                      &dataTypeOf<Request>(), &*response);
    if (isBad(status)) {
        response->responseHeader.serviceResult = status;
    }
    return response;
}

std::string shortened(const UA_String& text) {
    return std::string(viewOf(text).substr(0, 256));
}

void cutToLeaf(UA_ByteString& chain) {
    if (const auto presented = parsePresented(viewOf(chain)); !presented.empty()) {
        chain.length = presented[0].der.size();
    }
}

/// A session keeps all this, before anybody has signed in.
void cutTexts(UA_CreateSessionRequest& request) {
    constexpr std::size_t longest = 1024;
    UA_ApplicationDescription& client = request.clientDescription;
    for (UA_String* const text :
         {&request.sessionName, &request.endpointUrl, &client.applicationUri, &client.productUri,
          &client.applicationName.locale, &client.applicationName.text, &client.gatewayServerUri,
          &client.discoveryProfileUri}) {
        text->length = std::min(text->length, longest);
    }
    UA_Array_delete(std::exchange(client.discoveryUrls, nullptr),
                    std::exchange(client.discoveryUrlsSize, 0), &dataTypeOf<UA_String>());
}

std::string explainSessionRefusal(Status status) {
    switch (status) {
        case UA_STATUSCODE_BADTOOMANYSESSIONS:
            return base::format("the limit of {} sessions is reached", limits::sessions);
        case UA_STATUSCODE_BADIDENTITYTOKENINVALID:
            return "its kind of sign-in is not offered, or its token is malformed. See `anonymous` "
                   "in [server], and `opcbridge user add`.";
        default: return statusName(status);
    }
}

std::string explainWrongUri(const UA_CreateSessionRequest& request) {
    const Certificate certificate = parsePresented(viewOf(request.clientCertificate)).at(0);
    return base::format("the certificate of {} is for the application {}, but it calls itself {}",
                        certificate.subject, certificate.applicationUri,
                        viewOf(request.clientDescription.applicationUri));
}

/// What open62541 must not be given: it crashes on any key but RSA, and computes for as long as an
/// exponent or a password asks.
std::string_view faultOfToken(const UA_ExtensionObject& token) {
    if (const auto* byName = contentOf<UA_UserNameIdentityToken>(token)) {
        return byName->password.length > limits::signIn::rsaBytes ? "its password is too long" : "";
    }
    if (const auto* byCertificate = contentOf<UA_X509IdentityToken>(token)) {
        const auto chain = parsePresented(viewOf(byCertificate->certificateData));
        if (chain.empty() || !chain[0].isRsa || !chain[0].hasUsualKey) {
            return "its user certificate is not DER with an RSA key";
        }
        if (!chain[0].unknownCriticalExtension.empty()) {
            return "its user certificate has a critical extension that we cannot check";
        }
    }
    return {};
}

}  // namespace

SessionService::SessionService(UA_Server* server, const ServerOptions& options, SignInGate& gate,
                               UA_ServerDiagnosticsSummaryDataType& summary,
                               const std::shared_ptr<base::Executor>& executor, EndHandler onEnd)
    : server_(server),
      options_(options),
      credentials_(options),
      gate_(gate),
      summary_(summary),
      clock_(executor->clock()),
      onEnd_(std::move(onEnd)),
      refusals_(clock_),
      passwords_(executor),
      review_(*executor) {
    review_.repeat(base::Millis{1000}, [this] { review(); });
}

void SessionService::install(UA_AccessControl& accessControl) {
    accessControl.context = this;
    accessControl.activateSession = [](UA_Server*, UA_AccessControl* control,
                                       const UA_EndpointDescription* endpoint,
                                       const UA_ByteString* chain, const UA_NodeId* sessionId,
                                       const UA_ExtensionObject* token, void** context) noexcept {
        auto& self = *static_cast<SessionService*>(control->context);
        const Status status = self.admit(*endpoint, viewOf(*chain), NodeId(*sessionId), *token);
        *context = self.activation_.session.get();
        return status;
    };
    accessControl.closeSession = [](UA_Server*, UA_AccessControl* control,
                                    const UA_NodeId* sessionId, void*) noexcept {
        static_cast<SessionService*>(control->context)->forget(NodeId(*sessionId));
    };
}

void SessionService::create(const Responder& responder, UA_CreateSessionRequest& request) {
    // Part 4, 5.6.2.2: without security the certificate is ignored; with it, we sign the leaf.
    const bool isSecured = responder.origin().securityMode != UA_MESSAGESECURITYMODE_NONE;
    if (isSecured) {
        cutToLeaf(request.clientCertificate);
    } else {
        request.clientCertificate.length = 0;
    }
    cutTexts(request);
    if (request.requestedSessionTimeout > 0) {
        request.requestedSessionTimeout =
            std::max<double>(request.requestedSessionTimeout, limits::shortestSession.count());
    }
    const std::string application = shortened(request.clientDescription.applicationName.text);
    const std::string name = application.empty() ? shortened(request.sessionName) : application;
    auto response = runStock<UA_CreateSessionResponse>(server_, responder, request);
    if (response->responseHeader.serviceResult == UA_STATUSCODE_BADTOOMANYSESSIONS &&
        closeOldestUnactivated()) {
        response = runStock<UA_CreateSessionResponse>(server_, responder, request);
    }
    if (const Status status = response->responseHeader.serviceResult; isBad(status)) {
        refuse(responder, status, name,
               status == UA_STATUSCODE_BADCERTIFICATEURIINVALID ? explainWrongUri(request)
                                                                : explainSessionRefusal(status));
        return;
    }
    auto session = std::make_shared<Session>(Session{
        .id = NodeId(response->sessionId),
        .number = ++createdCount_,
        .name = name,
        .sessionName = shortened(request.sessionName),
        .endpointUrl = std::string(viewOf(request.endpointUrl)),
        .client = Owned(request.clientDescription),
        .isSecured = isSecured,
        .since = clock_.now(),
        .created = clock_.instant(),
        .timeout = response->revisedSessionTimeout,
        .maxResponseBytes = request.maxResponseMessageSize,
    });
    sessions_[session->id] = session;
    ++summary_.cumulatedSessionCount;
    response->maxRequestMessageSize = limits::messageBytes;
    // The endpoints and the channel have shown the chain. Clients on open62541 refuse it here.
    cutToLeaf(response->serverCertificate);
    responder.send(*response);
}

// Part 4, 5.6.2. Anybody can create unsecured ones, so those go first.
bool SessionService::closeOldestUnactivated() {
    const auto rank = [](const auto& entry) {
        const Session& session = *entry.second;
        return std::tuple(session.activated, session.isSecured, session.awaitsPassword,
                          session.number);
    };
    const auto oldest = std::min_element(sessions_.begin(), sessions_.end(),
                                         [&](auto& a, auto& b) { return rank(a) < rank(b); });
    if (oldest == sessions_.end() || oldest->second->activated) {
        return false;
    }
    abort(NodeId(oldest->first));
    return true;
}

void SessionService::activate(const Responder& responder, UA_ActivateSessionRequest& request) {
    if (const auto fault = faultOfToken(request.userIdentityToken); !fault.empty()) {
        refuse(responder, UA_STATUSCODE_BADIDENTITYTOKENINVALID, {}, fault);
    } else {
        runActivation(responder, Owned<UA_ActivateSessionRequest>::take(request), std::nullopt);
    }
}

void SessionService::runActivation(const Responder& responder,
                                   Owned<UA_ActivateSessionRequest> request,
                                   std::optional<User> verified) {
    activation_ = {responder.origin().channelId, std::move(verified)};
    // On a copy, since open62541 decrypts the password in place.
    auto response = runStock<UA_ActivateSessionResponse>(server_, responder, *Owned(*request));
    const Activation activation = std::exchange(activation_, {});
    const Status status = response->responseHeader.serviceResult;
    if (status == passwordNotYetChecked) {
        verifyPassword(responder, std::move(request), activation);
        return;
    }
    // Neither is a refusal: the client has left, or tries a session from before a restart.
    if (status == UA_STATUSCODE_BADSECURECHANNELCLOSED ||
        status == UA_STATUSCODE_BADSESSIONIDINVALID) {
        responder.fail(status);
        return;
    }
    if (isBad(status)) {
        refuse(responder, status, activation.session ? activation.session->name : "",
               activation.refusal.empty() ? explainSessionRefusal(status) : activation.refusal);
        return;
    }
    Session& session = *activation.session;
    if (request->localeIdsSize > 0) {
        constexpr std::size_t mostLocales = 100;
        session.locales.clear();
        for (const auto& locale :
             spanOf(request->localeIds, std::min(request->localeIdsSize, mostLocales))) {
            session.locales.push_back(shortened(locale));
        }
        session.caller.language = languageFor(session.locales);
    }
    session.lastContact = clock_.now();
    if (!std::exchange(session.activated, true)) {
        log::info("UA client {} signed in as {} ({})", session.name, session.caller.user,
                  session.security);
    }
    gate_.admit(responder.origin().connectionId);
    responder.send(*response);
}

void SessionService::verifyPassword(const Responder& responder,
                                    Owned<UA_ActivateSessionRequest> request,
                                    const Activation& activation) {
    using Outcome = PasswordChecker::Outcome;
    const SessionPtr& session = activation.session;
    const std::string& name = activation.unverified->first;
    const auto user = credentials_.userNamed(name);
    const auto isLatest = [session, number = session->signInCount] {
        return session->signInCount == number;
    };
    const auto isAwaited = [responder, session, isLatest] {
        return !session->closed && isLatest() && responder.isAwaited();
    };
    auto reply = [=, this, request = std::move(request)](Outcome outcome) {
        session->awaitsPassword = session->awaitsPassword && !isLatest();
        if (outcome == Outcome::Wrong) {
            refuse(responder, UA_STATUSCODE_BADUSERACCESSDENIED, session->name,
                   "wrong password, or no user " + name);
        } else if (outcome == Outcome::Correct && isAwaited()) {
            runActivation(responder, request, user);
        } else {
            responder.fail(session->closed ? UA_STATUSCODE_BADSESSIONIDINVALID
                                           : UA_STATUSCODE_BADREQUESTINTERRUPTED);
        }
    };
    session->awaitsPassword = true;
    // By station and name, so that guessing on one station does not lock a user out of the others.
    passwords_.check({session->thumbprint, name},
                     {user ? user->passwordHash : "", activation.unverified->second, isAwaited,
                      std::move(reply)});
}

Status SessionService::admit(const UA_EndpointDescription& endpoint, std::string_view chain,
                             const NodeId& sessionId, const UA_ExtensionObject& token) {
    const auto found = sessions_.find(sessionId);
    if (found == sessions_.end()) {
        return UA_STATUSCODE_BADSESSIONIDINVALID;
    }
    // On an unsecured channel nothing proves that the certificate is the sender's own.
    if (endpoint.securityMode == UA_MESSAGESECURITYMODE_NONE) {
        chain = {};
    }
    activation_.session = found->second;
    Session& session = *found->second;
    const std::string thumbprint = chain.empty() ? "" : parsePresented(chain).at(0).thumbprint;
    // Part 4, 5.6.3: a session moves to another channel only for the same application and user.
    const bool moves = session.activated && session.channelId != activation_.channelId;
    if (moves && thumbprint != session.thumbprint) {
        activation_.refusal = "the session that it asks for has another certificate";
        return UA_STATUSCODE_BADSECURITYCHECKSFAILED;
    }
    // The channel may be older than a change of trust.
    const Verdict verdict = credentials_.verifyApplication(chain);
    if (isBad(verdict.status)) {
        activation_.refusal = verdict.fault.cause;
        return UA_STATUSCODE_BADSECURITYCHECKSFAILED;
    }
    session.thumbprint = thumbprint;
    ++session.signInCount;
    std::optional<User> account;
    base::Time validUntil = verdict.validUntil;
    if (const Status status = identify(token, account, validUntil); isBad(status)) {
        return status;
    }
    if (moves && account != session.account) {
        activation_.refusal = "the session that it asks for is another user's";
        return UA_STATUSCODE_BADIDENTITYCHANGENOTSUPPORTED;
    }
    const auto policy = viewOf(endpoint.securityPolicyUri);
    session.security = policy.substr(policy.rfind('#') + 1);
    session.security += endpoint.securityMode == UA_MESSAGESECURITYMODE_SIGN ? ", signed only" : "";
    session.chain = chain;
    session.validUntil = validUntil;
    session.channelId = activation_.channelId;
    session.caller.user = account ? account->name : anonymousUser;
    session.caller.role = !account              ? options_.anonymous
                          : account->isOperator ? Role::Operator
                                                : Role::Viewer;
    session.account = std::move(account);
    return UA_STATUSCODE_GOOD;
}

Status SessionService::identify(const UA_ExtensionObject& token, std::optional<User>& account,
                                base::Time& validUntil) {
    if (const auto* byName = contentOf<UA_UserNameIdentityToken>(token)) {
        activation_.unverified = {shortened(byName->userName),
                                  std::string(viewOf(byName->password))};
        account = activation_.verified;
        return account ? UA_STATUSCODE_GOOD : passwordNotYetChecked;
    }
    if (const auto* byCertificate = contentOf<UA_X509IdentityToken>(token)) {
        const auto certificate = parsePresented(viewOf(byCertificate->certificateData)).at(0);
        account = credentials_.userWith(certificate);
        const Verdict verdict =
            account ? credentials_.verifyUserCertificate(certificate.der)
                    : Verdict{UA_STATUSCODE_BADIDENTITYTOKENREJECTED,
                              {"no user has the certificate of " + certificate.subject, {}}};
        activation_.refusal = verdict.fault.cause;
        validUntil = std::min(validUntil, verdict.validUntil);
        return isBad(verdict.status) ? UA_STATUSCODE_BADIDENTITYTOKENREJECTED : UA_STATUSCODE_GOOD;
    }
    return options_.anonymous == Role::None ? UA_STATUSCODE_BADIDENTITYTOKENREJECTED
                                            : UA_STATUSCODE_GOOD;
}

void SessionService::refuse(const Responder& responder, Status status, std::string_view client,
                            std::string_view why) {
    ++summary_.rejectedSessionCount;
    if (status != UA_STATUSCODE_BADTOOMANYSESSIONS) {
        ++summary_.securityRejectedSessionCount;
        ++summary_.securityRejectedRequestsCount;
    }
    refusals_.warn(client.empty() ? base::format("refused a UA client: {}", why)
                                  : base::format("refused UA client {}: {}", client, why));
    responder.fail(status);
}

void SessionService::close(const Responder& responder, const UA_CloseSessionRequest& request) {
    ending_ =
        request.deleteSubscriptions ? Ending::ClosedWithSubscriptions : Ending::ClosedByClient;
    auto response = runStock<UA_CloseSessionResponse>(server_, responder, request);
    ending_ = Ending::TimedOut;
    responder.send(*response);
}

void SessionService::abort(const NodeId& sessionId) {
    ending_ = Ending::Aborted;
    UA_Server_closeSession(server_, &sessionId.raw());
    ending_ = Ending::TimedOut;
}

void SessionService::closeAll() {
    for (const auto& entry : std::exchange(sessions_, {})) {
        UA_Server_closeSession(server_, &entry.first.raw());
    }
}

SessionPtr SessionService::sessionOf(const UA_RequestOrigin& origin) const {
    return sessions_.at(static_cast<Session*>(origin.sessionContext)->id);
}

void SessionService::forget(const NodeId& sessionId) {
    const auto entry = sessions_.extract(sessionId);
    if (!entry) {
        return;
    }
    Session& session = *entry.mapped();
    session.closed = true;
    summary_.sessionTimeoutCount += ending_ == Ending::TimedOut ? 1 : 0;
    summary_.sessionAbortCount += ending_ == Ending::Aborted ? 1 : 0;
    if (session.activated) {
        log::info("UA client {} ({}) has gone{}", session.name, session.caller.user,
                  ending_ == Ending::TimedOut  ? ": its session timed out"
                  : ending_ == Ending::Aborted ? ": its user or certificate is no longer accepted"
                                               : "");
        onEnd_(session, ending_ == Ending::ClosedWithSubscriptions || ending_ == Ending::Aborted);
    }
}

// Part 4, 6.1.7: what was accepted at sign-in may expire or be withdrawn later.
bool SessionService::mayStay(Session& session, bool hasTrustChanged) const {
    if (!session.activated) {
        return clock_.instant() - session.created < limits::timeToActivate;
    }
    if (session.account && credentials_.userNamed(session.account->name) != session.account) {
        return false;
    }
    if (!hasTrustChanged && clock_.now() <= session.validUntil) {
        return true;
    }
    const Verdict application = credentials_.verifyApplication(session.chain);
    const Verdict user =
        credentials_.verifyUserCertificate(session.account ? session.account->certificate : "");
    session.validUntil = std::min(application.validUntil, user.validUntil);
    return isGood(application.status) && isGood(user.status);
}

void SessionService::review() {
    const std::uint64_t generation = credentials_.trustGeneration();
    const bool hasTrustChanged = std::exchange(trustGeneration_, generation) != generation;
    std::vector<NodeId> ending;
    for (const auto& [id, session] : sessions_) {
        if (!mayStay(*session, hasTrustChanged)) {
            ending.push_back(id);
        }
    }
    for (const auto& id : ending) {
        abort(id);
    }
}

}  // namespace opcbridge::ua
