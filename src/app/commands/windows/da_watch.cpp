#include "app/commands/windows/da_watch.hpp"

#include "app/commands/deadline.hpp"
#include "app/commands/windows/da_rows.hpp"
#include "base/log.hpp"
#include "base/signal.hpp"
#include "base/worker.hpp"

namespace opcbridge::app {
namespace {

namespace da = classic::da;

/// Shared with threads that may be stuck in the server when the watch ends.
struct DaWatchState {
    da::Connector connect;
    std::string url;
    std::vector<std::string> ids;
    std::mutex mutex;
    ValueRowSink sink;  ///< Empty once the watch has ended.
    base::Signal ended;

    void show(const std::vector<da::Change>& changes) {
        std::vector<ValueRow> rows;
        for (const auto& [handle, sample] : changes) {
            if (handle < ids.size()) {
                rows.push_back(daRowOf(ids[handle], sample));
            }
        }
        const std::lock_guard lock(mutex);
        if (sink && !rows.empty()) {
            sink(std::move(rows));
        }
    }
};

std::shared_ptr<da::Server> subscribeToItems(const std::shared_ptr<DaWatchState>& state) {
    auto server = state->connect();
    const auto group = server->addGroup({.updateRate = 100});
    group->setSink([state](const da::Callback& callback) { state->show(callback.changes); });
    std::vector<da::ItemDefinition> items;
    for (const auto& id : state->ids) {
        items.push_back({id, static_cast<da::Handle>(items.size())});
    }
    const auto added = group->addItems(items);
    std::vector<da::Change> refusals;
    for (da::Handle handle = 0; handle < added.size(); ++handle) {
        if (failed(added[handle].result)) {
            refusals.push_back({handle, {.result = added[handle].result}});
        }
    }
    if (refusals.size() == items.size()) {
        throw std::runtime_error("none of the ids can be watched: " + describe(added[0].result));
    }
    state->show(refusals);
    return server;
}

void keepSubscribed(const std::shared_ptr<DaWatchState>& state,
                    std::shared_ptr<da::Server> server) {
    while (!state->ended.waitFor(base::Millis{1'000})) {
        try {
            if (!server) {
                server = subscribeToItems(state);
                log::info("connected to {} again", state->url);
            }
            server->status();
        } catch (const std::exception& failure) {
            if (std::exchange(server, nullptr)) {
                log::warning("no link to {}: {}", state->url, failure.what());
                std::vector<da::Change> lost;
                for (da::Handle handle = 0; handle < state->ids.size(); ++handle) {
                    lost.push_back(
                        {handle, {{}, classic::Quality::CommFailure, base::systemClock().now()}});
                }
                state->show(lost);
            }
        }
    }
}

class DaWatch final : public Watch {
public:
    DaWatch(std::shared_ptr<DaWatchState> state, std::shared_ptr<da::Server> server)
        : state_(std::move(state)) {
        worker_.post([state = state_, server = std::move(server)]() mutable {
            keepSubscribed(state, std::move(server));
        });
    }

    ~DaWatch() override {
        {
            const std::lock_guard lock(state_->mutex);
            state_->sink = nullptr;
        }
        state_->ended.raise();
        worker_.stop(base::Millis{2'000});
    }

private:
    std::shared_ptr<DaWatchState> state_;
    base::Worker worker_;
};

}  // namespace

std::unique_ptr<Watch> watchDaServer(da::Connector connect, const std::string& url,
                                     base::Millis timeout, const std::vector<std::string>& ids,
                                     ValueRowSink sink) {
    const auto state = std::make_shared<DaWatchState>();
    state->connect = std::move(connect);
    state->url = url;
    state->ids = ids;
    state->sink = std::move(sink);
    return std::make_unique<DaWatch>(
        state, within(timeout, url, [state] { return subscribeToItems(state); }));
}

}  // namespace opcbridge::app
