#include "ua/client/client.hpp"

#include "ua/client/client_parts.hpp"
#include "ua/client/services.hpp"
#include "ua/client/typed_node_id.hpp"

namespace opcbridge::ua {
namespace {

constexpr base::Millis closeSessionTimeout{1'000};

/// Posts `service(connection, items, reply)`.
template <typename Service, typename Item, typename Reply>
void postService(ServerConnection& connection, Service service, std::vector<Item> items,
                 Reply reply) {
    connection.executor().post(
        [&connection, service, items = std::move(items), reply = std::move(reply)]() mutable {
            service(connection, std::move(items), std::move(reply));
        });
}

auto readWithin(double maxAgeMs) {
    return [maxAgeMs](ServerConnection& connection, std::vector<NodeRead> items,
                      ResultsReply<ReadOutcome> reply) {
        readNodes(connection, std::move(items), maxAgeMs, std::move(reply));
    };
}

}  // namespace

Client::Parts::Parts(ClientOptions given)
    : options(std::move(given)),
      transport(options.transport ? options.transport : makeTcpTransport()),
      connection(context, [this](const LinkStatus& latest) { onLink(latest); }) {
    for (auto& [key, warning] : securityWarningsOf(options.connection)) {
        options.health ? options.health->warn(key, std::move(warning))
                       : log::warning("{}: {}", options.name, warning);
    }
}

void Client::Parts::onLink(const LinkStatus& latest) {
    const bool isNews = latest.connected != status.connected || latest.fault != status.fault ||
                        latest.server.state != status.server.state || latest.epoch != status.epoch;
    {
        const std::lock_guard lock(mutex);
        status = latest;
    }
    if (!isNews) {
        return;
    }
    if (options.health) {
        latest.connected ? publisher.reportHealth() : options.health->faulted(latest.fault);
    }
    {
        const std::lock_guard lock(mutex);
        awaitingFirstAttempt.clear();
    }
    publisher.onLink(latest);
    if (options.onLink) {
        options.onLink(latest);
    }
}

Client::Client(ClientOptions options) : parts_(std::make_unique<Parts>(std::move(options))) {}

Client::~Client() {
    stop();
}

void Client::start() {
    if (!std::exchange(parts_->running, true)) {
        executor().post([this] { parts_->connection.start(); });
        parts_->transport->start();
    }
}

void Client::stop() {
    if (std::exchange(parts_->running, false)) {
        auto closed = std::make_shared<base::Signal>();
        executor().post(
            [this, closed] { parts_->connection.closeSession([closed] { closed->raise(); }); });
        waitFor(*closed, closeSessionTimeout);
        runAndWait([this] {
            parts_->connection.drop();
            parts_->publisher.onLink({});
        });
    }
    parts_->transport->stop();
    const std::lock_guard lock(parts_->mutex);
    parts_->status.connected = false;
    parts_->status.fault = {"the client has stopped", ""};
    parts_->awaitingFirstAttempt.clear();
}

base::Executor& Client::executor() {
    return parts_->context.loop;
}

std::shared_ptr<base::Executor> Client::newWorker() {
    return parts_->transport->newWorker();
}

bool Client::waitFor(base::Signal& signal, base::Millis longest) {
    return parts_->transport->wait(signal, longest);
}

void Client::waitWhileHeld(const std::function<void(std::shared_ptr<void>)>& start) {
    const auto released = std::make_shared<base::Signal>();
    start(std::shared_ptr<void>(released.get(), [released](void*) { released->raise(); }));
    while (!waitFor(*released, std::chrono::hours(1))) {
    }
}

LinkStatus Client::status() const {
    const std::lock_guard lock(parts_->mutex);
    return parts_->status;
}

LinkStatus Client::awaitFirstAttempt() {
    const auto hasEnded = [](const LinkStatus& link) {
        return link.connected || !link.fault.cause.empty();
    };
    if (LinkStatus link = status(); hasEnded(link)) {
        return link;
    }
    waitWhileHeld([&](std::shared_ptr<void> held) {
        const std::lock_guard lock(parts_->mutex);
        if (!hasEnded(parts_->status)) {
            parts_->awaitingFirstAttempt.push_back(std::move(held));
        }
    });
    return status();
}

std::optional<NodeId> Client::parseNodeId(std::string_view text) {
    const auto typed = TypedNodeId::parse(text);
    if (!typed || !typed->uri) {
        return typed ? std::optional(typed->id) : std::nullopt;
    }
    const auto alias = parts_->connection.namespaces().aliasOf(*typed->uri);
    return alias ? std::optional(typed->id.inNamespace(*alias)) : std::nullopt;
}

void Client::read(std::vector<NodeRead> items, ResultsReply<DataValue> reply, double maxAgeMs) {
    postService(parts_->connection, readWithin(maxAgeMs), std::move(items),
                [reply = std::move(reply)](std::vector<ReadOutcome> outcomes) {
                    reply({std::make_move_iterator(outcomes.begin()),
                           std::make_move_iterator(outcomes.end())});
                });
}

void Client::write(std::vector<NodeWrite> items, ResultsReply<Status> reply) {
    postService(parts_->connection, writeNodes, std::move(items), std::move(reply));
}

void Client::browse(std::vector<NodeBrowse> items, ResultsReply<FoundReferences> reply) {
    postService(parts_->connection, browseNodes, std::move(items), std::move(reply));
}

void Client::translate(std::vector<NodePath> items, ResultsReply<FoundNode> reply) {
    postService(parts_->connection, translatePaths, std::move(items), std::move(reply));
}

void Client::call(std::vector<NodeCall> items, ResultsReply<CallOutcome> reply) {
    postService(parts_->connection, callMethods, std::move(items), std::move(reply));
}

std::vector<DataValue> Client::readAndWait(std::vector<NodeRead> items, double maxAgeMs) {
    return awaitResults<DataValue>(
        items.size(), [&](auto reply) { read(std::move(items), std::move(reply), maxAgeMs); });
}

std::vector<ReadOutcome> Client::readOutcomesAndWait(std::vector<NodeRead> items, double maxAgeMs) {
    return awaitResults<ReadOutcome>(items.size(), [&](auto reply) {
        postService(parts_->connection, readWithin(maxAgeMs), std::move(items), std::move(reply));
    });
}

std::vector<Status> Client::writeAndWait(std::vector<NodeWrite> items) {
    return awaitResults<Status>(items.size(),
                                [&](auto reply) { write(std::move(items), std::move(reply)); });
}

std::vector<FoundReferences> Client::browseAndWait(std::vector<NodeBrowse> items) {
    return awaitResults<FoundReferences>(
        items.size(), [&](auto reply) { browse(std::move(items), std::move(reply)); });
}

std::vector<FoundNode> Client::translateAndWait(std::vector<NodePath> items) {
    return awaitResults<FoundNode>(
        items.size(), [&](auto reply) { translate(std::move(items), std::move(reply)); });
}

std::vector<CallOutcome> Client::callAndWait(std::vector<NodeCall> items) {
    return awaitResults<CallOutcome>(items.size(),
                                     [&](auto reply) { call(std::move(items), std::move(reply)); });
}

}  // namespace opcbridge::ua
