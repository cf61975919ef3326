#pragma once

#include <optional>

#include "base/health.hpp"
#include "stream/site_stream.hpp"

namespace opcbridge::status {

struct UaSession {
    std::string name;
    std::string user;
    std::string role;
    std::string security;
    base::Time since;
    std::size_t subscriptions = 0;
    std::size_t items = 0;
};

struct UaServer {
    std::string url;
    bool isResponding = true;  ///< If not, the rest is as it was last seen.
    std::vector<UaSession> sessions;
    std::uint64_t lost = 0;
    std::uint64_t queued = 0;
    std::uint64_t queueCapacity = 0;
};

struct AwaitedCertificate {
    std::string subject;
    std::string thumbprint;
};

/// All that the page shows, but for the alarms.
struct Snapshot {
    base::Time time;
    base::Time started;
    std::vector<base::HealthSnapshot> bridges;
    std::optional<UaServer> server;
    std::vector<AwaitedCertificate> certificates;

    /// One line for each reason why alarms or values may not be flowing. `unknown` are the bridges
    /// whose alarm list is not known.
    [[nodiscard]] std::vector<std::string> problems(
        std::span<const stream::BridgePtr> unknown) const;

    /// Whether an alarm that is not in the list is known to be normal.
    [[nodiscard]] bool knowsAllAlarms(std::span<const stream::BridgePtr> unknown) const;
};

}  // namespace opcbridge::status
