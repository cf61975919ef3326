#pragma once

#include "ua/client/client_context.hpp"

namespace opcbridge::ua {

/// One attempt to get from a URL to an active session.
class Connector {
public:
    struct Failure {
        base::Fault fault;
        Status status = UA_STATUSCODE_GOOD;  ///< The server's, if it gave one.
        bool loginRefused = false;

        /// The link broke while a new session was being activated.
        std::optional<SessionTicket> unfinishedSession;
    };

    /// It ends with one of the first two, which may destroy it.
    struct Events {
        std::function<void(std::unique_ptr<Channel>, std::string verifiedChain)> connected;
        std::function<void(Failure)> failed;

        /// The attempt goes on with a new session.
        base::Task reactivationUnanswered;
    };

    Connector(const ClientContext& context, std::string url, std::optional<SessionTicket> ticket,
              Events events);

private:
    void discover(const std::string& url);
    void requestEndpoints();
    void plan(const Response& endpoints);
    void openSession();
    void open(base::Task ready);
    void onEnded(Channel::Stage stage, Status status);
    void onDiscoveryFailed(Failure failure);
    void fail(Failure failure);
    void offload(base::Task work, base::Task done);

    const ClientContext& context_;
    std::string url_;
    std::optional<SessionTicket> ticket_;
    Events events_;
    std::vector<std::string> addresses_;  ///< The first is being tried.
    ChannelPlan plan_;

    /// What is reported if another path, which is being tried, fails too.
    std::optional<Failure> firstFailure_;
    std::optional<base::Fault> sessionRefusal_;
    std::unique_ptr<Channel> channel_;
    base::Timer deadline_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
