#pragma once

#include "app/site/own_proxies.hpp"
#include "store/id_table.hpp"
#include "stream/site_stream.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::app {

/// The site's UA server, with its certificate, its users and its lasting namespace indices.
class UaServer {
public:
    UaServer(ServerConfig config, StateFolder& state, std::shared_ptr<stream::SiteStream> stream);

    void start();
    void stop();

    /// Runs `task` on the server's thread and waits for it, or at once while there is no such
    /// thread. What the task throws is thrown here.
    void run(const base::Task& task);

    /// Keeps the indices of the namespaces that bridges have added.
    void storeNamespaces();

    /// Made at first use. Null if the server has no certificate.
    const OwnProxyAccount* ownProxyAccount();

    /// These two are for a task of run().
    ua::Server& server() { return server_; }
    ua::Host& host() { return server_.host(); }

private:
    ServerConfig config_;
    StateFolder& state_;
    ua::ServerOptions options_;
    ua::Server server_;
    store::IdTable namespaces_;
    std::optional<OwnProxyAccount> ownProxyAccount_;
    bool isRunning_ = false;
};

/// An object that belongs to the UA server's thread, and so is made and destroyed there.
template <typename Object>
class Hosted {
public:
    template <typename... Arguments>
    explicit Hosted(UaServer& server, Arguments&&... arguments) : server_(server) {
        server_.run([&] { object_.emplace(std::forward<Arguments>(arguments)...); });
    }
    ~Hosted() {
        server_.run([this] { object_.reset(); });
    }
    Hosted(const Hosted&) = delete;
    Hosted& operator=(const Hosted&) = delete;

    Object* operator->() { return &*object_; }
    const Object* operator->() const { return &*object_; }

private:
    UaServer& server_;
    std::optional<Object> object_;
};

Probes uaServerProbes(const ServerConfig& config, StateFolder& state);

}  // namespace opcbridge::app
