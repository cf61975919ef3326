#pragma once

#include <set>

#include "base/backoff.hpp"
#include "base/executor.hpp"
#include "ua/client/monitoring.hpp"

namespace opcbridge::ae_proxy {

struct RefreshFailure {
    enum class Kind {
        Unsupported,  ///< The server has no such method for us.
        Ignored,      ///< It takes the call, and sends no RefreshStart.
        Other,
    };

    Kind kind = Kind::Other;
    std::string why;
};

/// Gets a whole ConditionRefresh whenever one is needed. Alarms that it leaves out may be cleared,
/// so one counts only if a root's start and end were both seen, with no loss between them.
class Refresher {
public:
    struct Hooks {
        std::function<void(std::function<void(ua::Status)>)> request;
        base::Task completed;
        std::function<void(const RefreshFailure&)> failed;
        std::function<bool()> isPremature;  ///< Items are being set up, or results worked on.
        std::function<bool(ua::ItemHandle)> isRoot;
    };

    Refresher(base::Executor& executor, Hooks hooks)
        : hooks_(std::move(hooks)), clock_(executor.clock()), timer_(executor) {}

    /// Another refresh, after any that is under way. It is tried until it succeeds.
    void demand();

    /// A refresh that nobody waits for, and that is not tried again. Not while one isPending().
    void tryOnce();

    /// Events may have been lost, so one that is under way is void.
    void restart();

    /// While nothing arrives. Afterwards, any refresh that was pending is made.
    void suspend();
    void resume();

    void onStart(ua::ItemHandle item);
    void onEnd(ua::ItemHandle item);

    /// A root has reported another event. Its markers may be waiting behind more of them.
    void onEvent(ua::ItemHandle root);

    /// The item is gone, so its end will not come.
    void forget(ua::ItemHandle item);

    /// After each batch of events, with the number of items whose markers can be seen.
    void review(std::size_t items);

    /// Servers send one client's refresh to others too, so this may be nobody's request.
    [[nodiscard]] bool isRefreshing(ua::ItemHandle item) const { return open_.contains(item); }
    [[nodiscard]] bool hasEnded(ua::ItemHandle item) const { return ended_.contains(item); }
    [[nodiscard]] bool isPending() const { return wanted_ || (running_ && !isOptional_); }

private:
    enum class Awaited { Start, End, OtherItems };

    void await(Awaited next);
    void schedule(base::Millis delay);
    void begin(bool isOptional);
    void onAnswer(ua::Status status);
    void complete();
    void fail(const RefreshFailure& failure);

    Hooks hooks_;
    const base::Clock& clock_;
    base::Timer timer_;
    base::Backoff backoff_{base::Millis{250}, base::Millis{60'000}};
    bool wanted_ = true;
    bool scheduled_ = false;
    bool running_ = false;
    bool isOptional_ = false;
    Awaited awaited_ = Awaited::Start;
    base::Instant began_;
    bool backlogged_ = false;
    bool suspended_ = false;
    std::uint64_t attempt_ = 0;
    std::set<ua::ItemHandle> open_;
    std::set<ua::ItemHandle> ended_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ae_proxy
