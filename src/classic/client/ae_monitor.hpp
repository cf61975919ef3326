#pragma once

#include <mutex>

#include "classic/ae/server.hpp"
#include "classic/client/supervisor.hpp"

namespace opcbridge::classic::ae {

/// Keeps all events of a server coming, with a refresh after each loss. It belongs to the `home`
/// executor, and connects at once.
class Monitor {
public:
    struct Options {
        std::vector<Endpoint<Server>> endpoints;
        bool refreshesAtFirst = false;
        base::Millis timeout{10'000};
        std::string clientName = "opcbridge";
    };

    struct Handlers {
        /// On any thread, one call at a time, and never after the destructor.
        std::function<void(std::vector<Event>)> events;

        /// As in da::Client::Handlers.
        std::function<void()> up;
        std::function<void(const base::Fault&)> down;
        std::function<void(const base::Fault&)> waiting;
        std::function<void(const std::string& topic, const std::string& text)> warn;
    };

    Monitor(const std::shared_ptr<base::Executor>& home, const Options& options, Handlers handlers);
    ~Monitor();
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;

private:
    struct Session {
        std::shared_ptr<Server> server;
        std::shared_ptr<Subscription> subscription;
    };

    struct Output {
        std::mutex mutex;
        std::function<void(std::vector<Event>)> events;
        std::atomic<bool> hasHeard{false};
    };

    void subscribe();
    void checkKeepAlives();

    const base::Clock& clock_;
    const Handlers handlers_;
    const std::shared_ptr<Output> output_ = std::make_shared<Output>();
    bool refreshes_;
    base::Millis keepAlive_{};  ///< 0 if there are none.
    base::Instant heardAt_;
    Supervisor<Server, Session> supervisor_;
};

}  // namespace opcbridge::classic::ae
