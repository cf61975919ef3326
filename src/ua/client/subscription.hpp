#pragma once

#include "ua/client/monitoring.hpp"

namespace opcbridge::ua {

class Client;
class ItemGroup;

/// A set of items that is kept in place on the server, whatever happens to the link. Its methods
/// are for any thread, and take effect in the order of the calls. It must not outlive its client.
///
/// With a small server, it may share a subscription of the server's or be spread over several.
class ClientSubscription {
public:
    ClientSubscription(Client& client, PublishingSettings settings, SubscriptionObserver observer);

    /// Once this returns, the observer is not called again. From another thread, it waits for a
    /// call that is under way.
    ~ClientSubscription();
    ClientSubscription(const ClientSubscription&) = delete;
    ClientSubscription& operator=(const ClientSubscription&) = delete;

    /// Adds items, or changes those whose handles are known. `reply` may be empty. It gets the
    /// server's answers, or `noLink` for items that wait for the server to return.
    ///
    /// A new mode or select list is set in place, so events that are queued keep the old fields, as
    /// all do if the server refuses the list. Any other change makes the item anew.
    void monitor(std::vector<ItemRequest> items, ResultsReply<ItemOutcome> reply = {});
    std::vector<ItemOutcome> monitorAndWait(std::vector<ItemRequest> items);

    void remove(std::vector<ItemHandle> handles);
    void setPublishing(PublishingSettings settings);

    /// Calls ConditionRefresh for this subscription.
    void refreshConditions(std::function<void(Status)> reply);

private:
    Client& client_;
    std::shared_ptr<ItemGroup> group_;
};

}  // namespace opcbridge::ua
