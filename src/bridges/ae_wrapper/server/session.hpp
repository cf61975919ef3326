#pragma once

#include <mutex>

#include "bridges/ae_wrapper/server/catalog.hpp"
#include "classic/client/supervisor.hpp"

namespace opcbridge::ae_wrapper {

using SubscriptionId = std::uint64_t;

/// Unique in the process.
SubscriptionId newSubscriptionId();

/// One connection's objects. Only jobs use it.
class Session {
public:
    explicit Session(std::shared_ptr<ae::Server> server) : server_(std::move(server)) {}
    ~Session();
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    ae::Server& server() { return *server_; }

    std::shared_ptr<ae::Subscription> subscribe(SubscriptionId id,
                                                const ae::SubscriptionState& state);

    /// Throws classic::Error if it has been released.
    std::shared_ptr<ae::Subscription> subscription(SubscriptionId id);

    /// Does nothing if there is no such subscription.
    void release(SubscriptionId id);

private:
    const std::shared_ptr<ae::Server> server_;
    std::mutex mutex_;
    std::map<SubscriptionId, std::shared_ptr<ae::Subscription>> subscriptions_;
};

/// Returns the attributes as the server confirmed them.
AttributeSelection selectAttributes(ae::Subscription& subscription,
                                    const AttributeSelection& wanted);

/// No kind of work waits for another.
enum class Lane { Acknowledgements, LiveSubscription, Refresh, Browse, Lookups, AreaFilters };

/// By Lane.
std::vector<classic::LaneRules> laneRules();

using Connection = classic::Supervisor<ae::Server, Session>;

}  // namespace opcbridge::ae_wrapper
