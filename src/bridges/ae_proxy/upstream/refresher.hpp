#pragma once

#include <set>

#include "base/backoff.hpp"
#include "base/executor.hpp"
#include "ua/client/monitoring.hpp"

namespace opcbridge::ae_proxy {

/// Gets a whole ConditionRefresh whenever one is needed. Alarms that it leaves out will be cleared,
/// so one counts only if a root's start and end were both seen, with no loss between them.
class Refresher {
public:
    struct Hooks {
        std::function<void(std::function<void(ua::Status)>)> request;
        base::Task completed;
        std::function<bool()> isPremature;  ///< The items are still being set up.
        std::function<bool(ua::ItemHandle)> isRoot;
    };

    Refresher(base::Executor& executor, std::string name, Hooks hooks)
        : name_(std::move(name)),
          hooks_(std::move(hooks)),
          clock_(executor.clock()),
          timer_(executor) {}

    /// Another refresh, after any that is under way.
    void demand();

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
    [[nodiscard]] bool isPending() const { return wanted_ || running_; }

    /// Calls back once no refresh is pending, or none is to be had for now.
    void whenSettled(base::Task task);

private:
    enum class Awaited { Start, End, OtherItems };

    void await(Awaited next);
    void schedule(base::Millis delay);
    void begin();
    void complete();
    void fail(const std::string& why);
    void settle();

    std::string name_;
    Hooks hooks_;
    const base::Clock& clock_;
    base::Timer timer_;
    base::Backoff backoff_{base::Millis{250}, base::Millis{60'000}};
    bool wanted_ = true;
    bool scheduled_ = false;
    bool running_ = false;
    Awaited awaited_ = Awaited::Start;
    base::Instant began_;
    bool backlogged_ = false;
    bool suspended_ = false;
    std::uint64_t attempt_ = 0;
    std::string failure_;
    std::set<ua::ItemHandle> open_;
    std::set<ua::ItemHandle> ended_;
    std::vector<base::Task> waiting_;
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ae_proxy
