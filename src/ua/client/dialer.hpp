#pragma once

#include "ua/client/client.hpp"
#include "ua/client/transport.hpp"

namespace opcbridge::ua {

/// What the pieces of one client share. All of them live on the loop's thread.
struct ClientContext {
    Transport& transport;
    base::Executor& loop;
    base::Executor& worker;
    const ClientOptions& options;

    /// Runs `work`, which may block, on the worker's thread. Back on the loop, calls `done`, or
    /// `failed` if it threw, unless `lifetime` has ended.
    void offload(const base::Lifetime& lifetime, base::Task work, base::Task done,
                 std::function<void(base::Fault)> failed) const;
};

/// One attempt to get from a URL to an active session. It ends by calling one of its two callbacks,
/// which may destroy it.
class Dialer {
public:
    struct Failure {
        base::Fault fault;
        bool loginRefused = false;
    };

    Dialer(const ClientContext& context, std::string url, std::optional<SessionTicket> ticket,
           std::function<void(std::unique_ptr<Channel>)> connected,
           std::function<void(Failure)> failed);

private:
    void discover();
    void requestEndpoints();
    void plan(const Response& endpoints);
    void openSession();
    void open(base::Task ready);
    void onEnded(Channel::Stage stage, Status status);
    void fail(Failure failure);
    void offload(base::Task work, base::Task done);

    const ClientContext& context_;
    std::string url_;
    std::optional<SessionTicket> ticket_;
    std::function<void(std::unique_ptr<Channel>)> connected_;
    std::function<void(Failure)> failed_;
    std::vector<std::string> addresses_;  ///< The first is being tried.
    ChannelPlan plan_;
    std::unique_ptr<Channel> channel_;
    base::Timer deadline_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
