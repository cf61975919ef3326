#pragma once

#include "status/snapshot.hpp"
#include "ua/server/server.hpp"

namespace opcbridge::app {

/// Notes our UA server's sessions and queues twice a second, on that server's thread.
class ServerSampler {
public:
    explicit ServerSampler(ua::Server& server);

    /// From any thread. It does not wait for the server's.
    [[nodiscard]] status::UaServer latest() const;

private:
    void sample();

    ua::Server& server_;
    const base::Clock& clock_;
    base::Timer timer_;

    mutable std::mutex mutex_;
    status::UaServer latest_;
    base::Instant sampled_;
};

}  // namespace opcbridge::app
