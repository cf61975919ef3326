#pragma once

#include <optional>
#include <vector>

#include "base/backoff.hpp"
#include "base/executor.hpp"
#include "classic/client/endpoint.hpp"
#include "classic/client/lane.hpp"
#include "classic/common.hpp"

namespace opcbridge::classic {

struct SupervisorOptions {
    /// How long GetStatus may stay unanswered. The lanes' limits are multiples of it.
    base::Millis timeout{10'000};
    std::vector<LaneRules> lanes;
    std::string clientName = "opcbridge";
};

/// Each may be empty. They may call the supervisor, but not destroy it.
struct SupervisorHandlers {
    /// A new session is open, and jobs can run.
    std::function<void()> up;

    /// The session is lost, an attempt has failed, or the server reports that it is out of order.
    /// It may repeat. The `done` of each open job comes after it.
    std::function<void(const base::Fault&)> down;

    /// Not up, but this attempt goes on: the server is loading, or slow to start. It may repeat.
    std::function<void(const base::Fault&)> waiting;

    /// Still up, but the server has been too busy to answer for the time-out; and, with nothing,
    /// that this has ended. What it last told us may be out of date meanwhile.
    std::function<void(const std::optional<base::Fault>&)> busy;

    /// While it is up: each second, or twice a time-out if that is shorter.
    std::function<void()> tick;
};

/// The part of a Supervisor that needs no types.
class SupervisorBase {
public:
    SupervisorBase(const SupervisorBase&) = delete;
    SupervisorBase& operator=(const SupervisorBase&) = delete;

    /// Begins to connect.
    void start();

    /// Gives the connection up, as for a missing keep-alive, and connects again after a pause. Does
    /// nothing between two attempts. A ShutdownRequest needs no such call.
    void reportLost(const base::Fault& fault);

    [[nodiscard]] bool isUp() const { return state_ == State::Up || state_ == State::Busy; }

    /// False while GetStatus is overdue. A server that is held up sends no callbacks either, so
    /// their absence should count only while this is true.
    [[nodiscard]] bool isAnswering() const;

    [[nodiscard]] base::Millis timeout() const { return options_.timeout; }

    /// Of the endpoint that is in use, or is being tried.
    [[nodiscard]] const std::string& url() const { return endpoints_[current_].url; }

protected:
    using Open = std::function<std::shared_ptr<void>(const std::shared_ptr<CommonServer>&)>;

    SupervisorBase(std::shared_ptr<base::Executor> home,
                   std::vector<Endpoint<CommonServer>> endpoints, SupervisorOptions options,
                   Open open, SupervisorHandlers handlers);

    /// Gives the server two seconds to be released. It calls no handler and no `done`.
    ~SupervisorBase();

    void submit(std::size_t lane, std::function<void(void* session)> work, Lane::Done done);

private:
    enum class State { Lost, AwaitingTurn, Connecting, Loading, Up, Busy };
    struct Peer;
    struct Attempt;

    void connect(std::shared_ptr<Peer> previous = {});
    void activateInTurn();
    void askForState();
    void onState(ServerState state);
    void openSession();
    void control(std::function<void(Peer&)> work, base::Task then);
    void tick();
    void reviewCalls(base::Ticks elapsed);
    void reviewDelay(base::Ticks elapsed);
    void expireJobs(base::Instant now);
    void lose(const base::Fault& fault, base::Millis leastPause = {});
    void announceLoss(const base::Fault& fault, const std::vector<Lane::Done>& open);
    std::vector<Lane::Done> endAttempt(base::Millis patience);
    [[nodiscard]] base::Millis pollInterval() const;
    [[nodiscard]] base::Millis longestConnect() const;

    const std::shared_ptr<base::Executor> home_;
    const std::vector<Endpoint<CommonServer>> endpoints_;
    const SupervisorOptions options_;
    const Open open_;
    const SupervisorHandlers handlers_;

    State state_ = State::Lost;
    bool hasFailed_ = false;  ///< Ever. From then on, a slow attempt is no better news.
    std::size_t current_ = 0;
    std::unique_ptr<Attempt> attempt_;
    std::vector<std::vector<std::weak_ptr<Peer>>> earlierPeers_;  ///< By endpoint.
    base::Instant lastTick_;
    base::Backoff backoff_;
    base::Timer retry_;
    base::Timer ticks_;
};

/// What a job returned, or why it did not.
template <typename Value>
struct Outcome {
    std::optional<Value> value;
    Failure failure;
};

/// Keeps one connection to a Classic server, and makes all calls to it off the `home` executor, to
/// which it belongs. After each failure it tries the next endpoint.
///
///     Lost -> AwaitingTurn -> Connecting -> (Loading) -> Up <-> Busy      any state -> Lost
///
/// A server is lost when COM says so, when it asks us to leave, when GetStatus fails, or when a
/// call stays unanswered for its limit. A call that waits behind an earlier one, or that the server
/// puts off, makes it busy instead. Calls that hang are left behind with their threads.
///
/// A `Session` holds one connection's objects, and `Server` is ae::Server or da::Server. A session
/// is made and destroyed on the lanes' threads, and lanes use it at the same time. Releasing a
/// server's object is a call too, so keep those objects in the session.
template <typename Server, typename Session>
class Supervisor final : public SupervisorBase {
public:
    /// `open` runs once the server is ready. If it throws, the attempt has failed.
    Supervisor(std::shared_ptr<base::Executor> home, const std::vector<Endpoint<Server>>& endpoints,
               SupervisorOptions options,
               std::function<std::shared_ptr<Session>(std::shared_ptr<Server>)> open,
               SupervisorHandlers handlers)
        : SupervisorBase(
              std::move(home), withoutType(endpoints), std::move(options),
              [open = std::move(open)](const std::shared_ptr<CommonServer>& server) {
                  return open(std::static_pointer_cast<Server>(server));
              },
              std::move(handlers)) {}

    /// Runs `work` as a Job, after the lane's earlier ones. `lane` is an index into the options'
    /// lanes, or an enum of them. `work` must own all that it uses, as it may be left behind.
    ///
    /// `done` is called once, perhaps at once. Its failure is what `work` threw, or `timedOut`,
    /// `queueFull`, or Result::ServerUnavailable without a link; a job that had not begun by then
    /// never does. Only a disconnection that `work` throws loses the link.
    template <typename LaneId>
    void run(LaneId lane, std::function<void(Session&)> work, Lane::Done done = {}) {
        submit(
            static_cast<std::size_t>(lane),
            [work = std::move(work)](void* session) { work(*static_cast<Session*>(session)); },
            std::move(done));
    }

    /// Like run(), for `work` that returns a value. `done` takes an Outcome of it.
    template <typename LaneId, typename Work, typename Done>
    void ask(LaneId lane, Work work, Done done) {
        using Value = std::invoke_result_t<Work&, Session&>;
        const auto value = std::make_shared<std::optional<Value>>();
        run(
            lane,
            [value, work = std::move(work)](Session& session) mutable { *value = work(session); },
            [value, done = std::move(done)](const Failure& failure) mutable {
                done(failure ? Outcome<Value>{{}, failure} : Outcome<Value>{std::move(*value), {}});
            });
    }

private:
    static std::vector<Endpoint<CommonServer>> withoutType(
        const std::vector<Endpoint<Server>>& endpoints) {
        std::vector<Endpoint<CommonServer>> plain;
        plain.reserve(endpoints.size());
        for (const auto& [connect, program, url] : endpoints) {
            plain.push_back({connect, program, url});
        }
        return plain;
    }
};

}  // namespace opcbridge::classic
