#include "app/site/server_sampler.hpp"

namespace opcbridge::app {

ServerSampler::ServerSampler(ua::Server& server)
    : server_(server), clock_(server.host().clock()), timer_(*server.host().executor()) {
    sample();
    timer_.repeat(base::Millis{500}, [this] { sample(); });
}

status::UaServer ServerSampler::latest() const {
    const std::lock_guard lock(mutex_);
    status::UaServer latest = latest_;
    latest.isResponding = clock_.instant() - sampled_ < std::chrono::seconds{10};
    return latest;
}

void ServerSampler::sample() {
    const ua::ServerSnapshot snapshot = server_.snapshot();
    status::UaServer sampled{.url = snapshot.url,
                             .lost = snapshot.lost,
                             .queued = snapshot.queued,
                             .queueCapacity = snapshot.queueCapacity};
    for (const auto& session : snapshot.sessions) {
        sampled.sessions.push_back(
            {session.name, session.user, session.role == ua::Role::Operator ? "operator" : "viewer",
             session.security, session.since, session.subscriptions, session.items});
    }
    const std::lock_guard lock(mutex_);
    latest_ = std::move(sampled);
    sampled_ = clock_.instant();
}

}  // namespace opcbridge::app
