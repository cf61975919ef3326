#include "tests/native/scripted_ua/server.hpp"

#include "tests/native/scripted_ua/network.hpp"

namespace opcbridge::scripted {

Server::Server(base::ManualClock& clock)
    : startTime(clock.now()),
      services_(std::make_unique<Services>(*this, clock)),
      network_(std::make_unique<Network>(*this, clock)) {}

Server::~Server() = default;

ua::ClientOptions Server::clientOptions() {
    return {.connection = {.url = "opc.tcp://scripted:4840", .security = ua::SecurityChoice::None},
            .transport = network_->newTransport()};
}

base::Time Server::now() const {
    return network_->simulation.clock().now();
}

void Server::advance(base::Ticks duration) {
    advanceUntil([] { return false; }, duration);
}

bool Server::advanceUntil(const std::function<bool()>& condition, base::Ticks longest) {
    return network_->simulation.runUntil(condition, longest);
}

void Server::setValue(const ua::NodeId& node, ua::Variant value, ua::Status status) {
    nodes.find(node)->value = {std::move(value), status, now()};
    for (auto& [id, subscription] : services_->subscriptions) {
        for (auto& entry : subscription.items) {
            if (entry.second.node == node) {
                subscription.sample(entry.second);
            }
        }
    }
}

void Server::emit(Event event) {
    services_->emit(std::move(event));
}

void Server::cut() {
    network_->cut();
}

void Server::restart() {
    cut();
    services_->restart();
}

void Server::dropSessions() {
    services_->dropSessions();
}

void Server::dropSubscriptions() {
    services_->subscriptions.clear();
}

std::size_t Server::sessionCount() const {
    return services_->sessionCount();
}

std::size_t Server::subscriptionCount() const {
    return services_->subscriptions.size();
}

std::vector<ua::NodeId> Server::monitoredNodes() const {
    std::vector<ua::NodeId> monitored;
    for (const auto& subscription : services_->subscriptions) {
        for (const auto& item : subscription.second.items) {
            monitored.push_back(item.second.node);
        }
    }
    return monitored;
}

}  // namespace opcbridge::scripted
