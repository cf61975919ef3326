#pragma once

#include "ua/client/subscription_pool.hpp"

namespace opcbridge::ua {

struct Client::Parts {
    explicit Parts(ClientOptions given);

    void onLink(const LinkStatus& latest);

    const ClientOptions options;
    const std::shared_ptr<Transport> transport;
    const std::shared_ptr<base::Executor> worker = transport->newWorker();
    ClientContext context{*transport, transport->executor(), *worker, options};
    ServerConnection connection;
    Publisher publisher{connection};
    SubscriptionPool pool{connection, publisher};
    bool running = false;

    mutable std::mutex mutex;
    LinkStatus status;
    std::vector<std::shared_ptr<void>> awaitingFirstAttempt;
};

/// Calls `start` with a reply and waits for that. If the client stops first, all have `noLink`.
template <typename Result, typename Start>
std::vector<Result> Client::awaitResults(std::size_t count, Start start) {
    std::optional<std::vector<Result>> results;
    waitWhileHeld([&](std::shared_ptr<void> held) {
        // Copies of a reply may outlast its call.
        start([&results, held = std::make_shared<std::shared_ptr<void>>(std::move(held))](
                  std::vector<Result> given) {
            results = std::move(given);
            held->reset();
        });
    });
    if (results) {
        return std::move(*results);
    }
    if constexpr (std::is_same_v<Result, Status>) {
        return std::vector<Result>(count, noLink);
    } else {
        Result failed;
        failed.status = noLink;
        return std::vector<Result>(count, failed);
    }
}

}  // namespace opcbridge::ua
