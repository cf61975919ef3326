#pragma once

#include <list>

#include "base/backoff.hpp"
#include "ua/client/operation_queue.hpp"
#include "ua/client/recovery.hpp"
#include "ua/client/session.hpp"

namespace opcbridge::ua {

/// Keeps a session with the server or its fail-over, and carries requests while there is one.
class ServerConnection {
public:
    /// `observer` is told of each poll of the server's status, and each fault.
    ServerConnection(const ClientContext& context, std::function<void(const LinkStatus&)> observer);

    void start() { connect(); }

    /// Asks the server to end the session. Then drop() must follow, with or without `done`.
    void closeSession(base::Task done);

    /// For good.
    void drop();

    [[nodiscard]] bool isUp() const { return status_.connected; }
    [[nodiscard]] const std::string& name() const { return context_.options.name; }
    [[nodiscard]] const ConnectionSettings& settings() const { return context_.options.connection; }
    [[nodiscard]] base::Health* health() const { return context_.options.health.get(); }
    [[nodiscard]] base::Executor& executor() const { return context_.loop; }
    [[nodiscard]] NamespaceMap& namespaces() { return namespaces_; }
    [[nodiscard]] OperationQueue& queue() { return queue_; }

    /// These two are of the server that is in use, or was last.
    [[nodiscard]] Limits& limits() { return targets_[lastUsed_].limits; }
    [[nodiscard]] Recovery& recovery() { return targets_[lastUsed_].recovery; }

    /// Runs `task` after a pause, or when the connection is dropped.
    void later(base::Millis pause, base::Task task);

    /// Says that the steps of recovery have been sent, so the next answer shows that they work.
    void confirmRecovery();

    /// These rise with each new session, and with each run of a server. Ids from one run mean
    /// nothing in another, where they may be someone else's.
    [[nodiscard]] std::uint64_t sessionNumber() const { return sessionNumber_; }
    [[nodiscard]] std::uint64_t serverRun() const { return serverRun_; }

    /// `handler` is called once, and later.
    void send(void* request, const UA_DataType& requestType, const UA_DataType& responseType,
              ResponseHandler handler);

    template <typename Answer, typename Request>
    void send(Owned<Request> request, std::function<void(Answer&)> handler) {
        send(&*request, dataTypeOf<Request>(), dataTypeOf<Answer>(),
             [handler = std::move(handler)](const Response& response) {
                 handler(*static_cast<Answer*>(response.data()));
             });
    }

    /// For a request that is a step of recovery, whose outcome decides whether it is used again.
    template <typename Answer, typename Request>
    void send(RecoveryStep step, Owned<Request> request, std::function<void(Answer&)> handler) {
        send<Answer>(std::move(request),
                     [note = watch(step), handler = std::move(handler)](Answer& answer) {
                         note(answer.responseHeader.serviceResult);
                         handler(answer);
                     });
    }

    /// To be called just before the step is sent, and the result with the step's status.
    std::function<void(Status)> watch(RecoveryStep step);

private:
    struct Target {
        std::string url;
        Limits limits;
        Recovery recovery;
        base::Fault fault;
        std::optional<SessionTicket> ticket;
        bool hasSteadyStartTime = true;
        std::optional<base::Instant> startTimeChanged;  ///< While the link was up.
    };

    void connect();
    void onConnected(std::unique_ptr<Channel> channel);
    void onPolled(const ServerInfo& info);
    void verifyLater(const std::string& chain);
    bool noteNewStartTime(Target& target, base::Time startTime);
    void replaceSession();
    void onLost(base::Fault fault);
    void onFailed(Connector::Failure failure);

    const ClientContext& context_;
    std::function<void(const LinkStatus&)> observer_;
    LinkStatus status_;
    std::vector<Target> targets_;
    std::size_t current_ = 0;
    std::size_t lastUsed_ = 0;
    std::size_t failures_ = 0;
    std::uint64_t sessionNumber_ = 0;
    std::uint64_t serverRun_ = 0;
    bool isReactivated_ = false;  ///< And it has yet to answer a request.
    bool isSessionFresh_ = true;  ///< It was created after the link was last up.
    bool isReplacing_ = false;
    NamespaceMap namespaces_;
    OperationQueue queue_;
    base::Backoff backoff_;
    base::Timer retry_;
    base::Timer verification_;
    std::unique_ptr<base::Lifetime> sessionLifetime_;
    std::list<std::pair<std::unique_ptr<base::Timer>, base::Task>> paused_;
    std::unique_ptr<Connector> connector_;
    std::unique_ptr<ActiveSession> session_;
};

}  // namespace opcbridge::ua
