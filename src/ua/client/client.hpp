#pragma once

#include <future>
#include <memory>

#include "base/executor.hpp"
#include "base/health.hpp"
#include "base/signal.hpp"
#include "ua/client/link_status.hpp"
#include "ua/client/requests.hpp"
#include "ua/client/settings.hpp"

namespace opcbridge::ua {

class Transport;

struct ClientOptions {
    ConnectionSettings connection;
    std::string name = "opcbridge";  ///< Of the session, and in the log.

    /// Told of each change of the link, if given.
    std::shared_ptr<base::Health> health;

    /// Gives the stored index of each entry of the server's NamespaceArray, as
    /// store::NamespaceTable::indicesOf does; it may wait for the disk. If it is given, every
    /// namespace index that goes in or comes out is a stored one, inside values too. Otherwise
    /// they are the server's.
    std::function<std::vector<NamespaceIndex>(const std::vector<std::string>&)> storedIndices;

    /// Called on the client's thread when `connected`, `fault`, `server.state` or `epoch` changes.
    std::function<void(const LinkStatus&)> onLink;

    /// A test's way to its scripted server. Without one, the client has threads and uses TCP.
    std::shared_ptr<Transport> transport;
};

/// A session with one UA server, on a thread of its own. It connects and reconnects by itself.
///
/// Every method is for any thread. A request is sent at once or fails with `noLink`; none is kept
/// for later or sent twice. Replies come once, on the client's thread, and must not block. The
/// methods that wait are not for that thread.
class Client {
public:
    explicit Client(ClientOptions options);
    ~Client();
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;

    /// Starts the thread. Nothing is called back, and nothing may be waited for, before this.
    void start();

    /// Fails what is under way, closes the session and ends the thread. Later requests fail.
    void stop();

    /// The client's thread, on which its user may keep state and timers too.
    [[nodiscard]] base::Executor& executor();

    /// Another thread, for work that waits for this client. Letting go of it waits for that work.
    [[nodiscard]] std::shared_ptr<base::Executor> newWorker();

    /// Waits for a signal that the client's thread or such a worker raises. Returns whether it
    /// came.
    bool waitFor(base::Signal& signal, base::Millis longest);

    /// Runs `action` on the client's thread, and waits for its result or exception. Once the client
    /// has stopped, it throws std::future_error.
    template <typename Action>
    auto runAndWait(Action action) {
        auto task = std::make_shared<std::packaged_task<decltype(action())()>>(std::move(action));
        auto result = task->get_future();
        waitWhileHeld([&](std::shared_ptr<void> held) {
            executor().post([task = std::move(task), held = std::move(held)] { (*task)(); });
        });
        return result.get();
    }

    [[nodiscard]] LinkStatus status() const;

    /// Waits until each URL has been tried once, or one has worked.
    LinkStatus awaitFirstAttempt();

    /// Reads "ns=2;s=Level" or "nsu=urn:plant;s=Level". The second form gets an index that is good
    /// for this client's requests alone, and follows that URI wherever the server puts it.
    [[nodiscard]] std::optional<NodeId> parseNodeId(std::string_view text);

    void read(std::vector<NodeRead> items, ResultsReply<DataValue> reply, double maxAgeMs = 0);
    void write(std::vector<NodeWrite> items, ResultsReply<Status> reply);
    void browse(std::vector<NodeBrowse> items, ResultsReply<FoundReferences> reply);
    void translate(std::vector<NodePath> items, ResultsReply<FoundNode> reply);
    void call(std::vector<NodeCall> items, ResultsReply<CallOutcome> reply);

    std::vector<DataValue> readAndWait(std::vector<NodeRead> items, double maxAgeMs = 0);
    std::vector<ReadOutcome> readOutcomesAndWait(std::vector<NodeRead> items, double maxAgeMs);
    std::vector<Status> writeAndWait(std::vector<NodeWrite> items);
    std::vector<FoundReferences> browseAndWait(std::vector<NodeBrowse> items);
    std::vector<FoundNode> translateAndWait(std::vector<NodePath> items);
    std::vector<CallOutcome> callAndWait(std::vector<NodeCall> items);

private:
    friend class ClientSubscription;
    struct Parts;

    /// Calls `start`, and waits until every copy of what that was given is gone.
    void waitWhileHeld(const std::function<void(std::shared_ptr<void>)>& start);

    template <typename Result, typename Start>
    std::vector<Result> awaitResults(std::size_t count, Start start);

    std::unique_ptr<Parts> parts_;
};

}  // namespace opcbridge::ua
