#include "classic/client/da_monitor.hpp"

#include <numeric>

namespace opcbridge::classic::da {
namespace {

/// A server that is still loading its configuration knows an item later.
constexpr base::Millis pauseAfterRefusal{10'000};

}  // namespace

Monitor::Monitor(const std::shared_ptr<base::Executor>& home, Options options, Handlers handlers)
    : clock_(home->clock()),
      options_(std::move(options)),
      handlers_(std::move(handlers)),
      client_(home, options_.endpoints, options_.timeout,
              {.up = [this] { addGroup(); },
               .down =
                   [this](const base::Fault& fault) {
                       mute();
                       handlers_.down(fault);
                   },
               .waiting = handlers_.waiting,
               .tick = [this] { retryRefusedItems(); },
               .warn = handlers_.warn},
              options_.clientName) {
    client_.start();
}

void Monitor::addGroup() {
    output_ = std::make_shared<Output>();
    output_->values = handlers_.values;
    refused_.clear();
    untried_.resize(options_.ids.size());
    std::iota(untried_.begin(), untried_.end(), 0);
    const auto sink = [output = output_](std::vector<Change> changes) {
        const std::lock_guard lock(output->mutex);
        if (output->values) {
            output->values(std::move(changes));
        }
    };
    client_.run(
        Lane::Groups,
        [rate = options_.rate, sink](Session& session) { session.addGroup(rate, sink); },
        [this](const Failure& failure) {
            if (!failure) {
                handlers_.up();
                addNextItems();
            } else if (client_.isUp()) {
                client_.reportLost(failure->fault());
            }
        });
}

void Monitor::addNextItems() {
    std::vector<ItemDefinition> items;
    for (; items.size() < CallSize::largest && !untried_.empty(); untried_.pop_front()) {
        items.push_back({options_.ids[untried_.front()], untried_.front()});
    }
    isAdding_ = !items.empty();
    if (!isAdding_) {
        retryAt_ = clock_.instant() + pauseAfterRefusal;
        return client_.reviewGroups();
    }
    const auto refusals = std::make_shared<std::vector<Change>>();
    client_.run(
        Lane::Groups,
        [rate = options_.rate, items = std::move(items), refusals](Session& session) {
            const auto added = session.group(rate)->addItems(items);
            for (std::size_t i = 0; i < items.size(); ++i) {
                if (failed(added[i].result)) {
                    refusals->push_back({items[i].clientHandle, {.result = added[i].result}});
                }
            }
        },
        [this, refusals](const Failure& failure) {
            if (failure) {
                return client_.isUp() ? client_.reportLost(failure->fault()) : void();
            }
            for (const Change& refusal : *refusals) {
                refused_.push_back(refusal.clientHandle);
            }
            handlers_.refused(std::move(*refusals));
            addNextItems();
        });
}

void Monitor::retryRefusedItems() {
    if (!isAdding_ && !refused_.empty() && clock_.instant() >= retryAt_) {
        untried_.assign(refused_.begin(), refused_.end());
        refused_.clear();
        addNextItems();
    }
}

void Monitor::write(ItemWrite write, std::function<void(Result)> done) {
    const auto result = std::make_shared<Result>();
    client_.run(
        Lane::Write,
        [result, write = std::move(write)](Session& session) {
            *result = session.write({write}).at(0);
        },
        [result, done = std::move(done)](const Failure& failure) {
            done(failure ? failure->result() : *result);
        });
}

void Monitor::mute() {
    if (const auto output = std::exchange(output_, nullptr)) {
        const std::lock_guard lock(output->mutex);
        output->values = nullptr;
    }
}

}  // namespace opcbridge::classic::da
