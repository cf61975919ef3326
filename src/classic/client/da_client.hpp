#pragma once

#include "classic/client/da_session.hpp"
#include "classic/client/supervisor.hpp"

namespace opcbridge::classic::da {

/// Each has a thread, so that a slow device delays only its own kind of request.
enum class Lane { Groups, Browse, Describe, Read, Write, Poll };

/// A supervised connection to a DA server, whose groups are polled if it cannot call back. It
/// belongs to the `home` executor.
class Client {
public:
    struct Handlers {
        /// As in SupervisorHandlers. None may be empty.
        std::function<void()> up;
        std::function<void(const base::Fault&)> down;
        std::function<void(const base::Fault&)> waiting;
        std::function<void()> tick;

        /// As base::Health::warn, when the server is busy or polled and when that ends.
        std::function<void(const std::string& topic, const std::string& text)> warn;
    };

    Client(const std::shared_ptr<base::Executor>& home,
           const std::vector<Endpoint<Server>>& endpoints, base::Millis timeout, Handlers handlers,
           std::string clientName = "opcbridge");

    void start() { supervisor_.start(); }
    void reportLost(const base::Fault& fault) { supervisor_.reportLost(fault); }
    [[nodiscard]] bool isUp() const { return supervisor_.isUp(); }

    /// As Supervisor::run.
    void run(Lane lane, std::function<void(Session&)> work, classic::Lane::Done done) {
        supervisor_.run(lane, std::move(work), std::move(done));
    }

    /// Has the groups looked at now, which gives polled items that were just added their values.
    void reviewGroups();

private:
    void onTick();
    void onDown(const base::Fault& fault);
    void onReviewed(const MonitoredGroup::Report& report, base::Instant begun);
    void warn(const std::string& topic, const std::string& text);

    const base::Clock& clock_;
    const Handlers handlers_;
    const std::shared_ptr<CallSizes> sizes_;
    std::map<std::string, std::string> warnings_;
    bool isReviewing_ = false;
    bool wasHeldUp_ = false;
    base::Instant lastTick_;
    base::Timer nextPoll_;
    Supervisor<Server, Session> supervisor_;
};

}  // namespace opcbridge::classic::da
