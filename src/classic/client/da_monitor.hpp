#pragma once

#include "classic/client/da_client.hpp"

namespace opcbridge::classic::da {

/// Keeps the values of a fixed list of items coming, across losses of the server. An item's handle
/// is its position in the list. It belongs to the `home` executor, and connects at once.
class Monitor {
public:
    struct Options {
        std::vector<Endpoint<Server>> endpoints;
        std::vector<std::string> ids;
        std::uint32_t rate = 100;
        base::Millis timeout{10'000};
        std::string clientName = "opcbridge";
    };

    struct Handlers {
        /// On any thread, one call at a time, and never between `down` and the next `up`.
        std::function<void(std::vector<Change>)> values;

        /// After each batch of items: those that the server did not take, each with its reason.
        /// They are offered again later.
        std::function<void(std::vector<Change>)> refused;

        /// Each item's value or refusal follows.
        std::function<void()> up;

        /// As in Client::Handlers.
        std::function<void(const base::Fault&)> down;
        std::function<void(const base::Fault&)> waiting;
        std::function<void(const std::string& topic, const std::string& text)> warn;
    };

    Monitor(const std::shared_ptr<base::Executor>& home, Options options, Handlers handlers);
    ~Monitor() { mute(); }
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;

    /// `done` gets the item's result or that of the call.
    void write(ItemWrite write, std::function<void(Result)> done);

private:
    struct Output {
        std::mutex mutex;
        std::function<void(std::vector<Change>)> values;
    };

    void addGroup();
    void addNextItems();
    void retryRefusedItems();
    void mute();

    const base::Clock& clock_;
    const Options options_;
    const Handlers handlers_;
    std::shared_ptr<Output> output_;  ///< One for each connection.
    std::deque<Handle> untried_;
    std::vector<Handle> refused_;
    base::Instant retryAt_;
    bool isAdding_ = false;
    Client client_;
};

}  // namespace opcbridge::classic::da
