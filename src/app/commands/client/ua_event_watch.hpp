#pragma once

#include "app/commands/client/remote.hpp"
#include "ua/client/client.hpp"
#include "ua/client/subscription.hpp"

namespace opcbridge::app {

struct WatchedEvent {
    EventRow row;
    ua::NodeId conditionId;
    ua::Variant eventId;
    bool isBranch = false;
};

/// One notifier's events. It throws if the server refuses them.
class UaEventWatch final : public Watch {
public:
    struct Callbacks {
        std::function<void(std::vector<WatchedEvent>)> events;

        /// If given, a refresh is made at the start and after any loss, and this tells of its end.
        std::function<void(ua::Status)> refreshed;
    };

    UaEventWatch(ua::Client& client, const ua::NodeId& notifier, Callbacks callbacks);

private:
    void onEvents(const std::vector<ua::ReceivedEvent>& events);
    void refresh();

    Callbacks callbacks_;
    ua::ClientSubscription subscription_;
};

/// Acknowledges that condition's current state and its branches, or throws.
void acknowledgeOverUa(ua::Client& client, const ua::NodeId& notifier, const std::string& source,
                       const std::string& condition, const std::string& comment);

}  // namespace opcbridge::app
