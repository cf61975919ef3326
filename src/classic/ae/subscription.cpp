#include <algorithm>
#include <set>

#include "base/worker.hpp"
#include "classic/ae/client_context.hpp"

namespace opcbridge::classic::ae {
namespace {

constexpr std::uint32_t longestBufferTime = 3'600'000;
constexpr std::uint32_t shortestKeepAlive = 100;
constexpr std::size_t maxSelectedAttributes = 1'000;

SubscriptionState revised(SubscriptionState state) {
    state.bufferTime = std::min(state.bufferTime, longestBufferTime);
    state.maxSize = std::min(state.maxSize, Feed::largestCallback);
    return state;
}

/// `filter` without the criteria that are not in `available`.
Filter supportedPart(Filter filter, std::uint32_t available) {
    const Filter open;
    if ((available & filter_by::eventType) == 0) {
        filter.eventTypes = open.eventTypes;
    }
    if ((available & filter_by::category) == 0) {
        filter.categories.clear();
    }
    if ((available & filter_by::severity) == 0) {
        filter.lowSeverity = open.lowSeverity;
        filter.highSeverity = open.highSeverity;
    }
    if ((available & filter_by::area) == 0) {
        filter.areas.clear();
    }
    if ((available & filter_by::source) == 0) {
        filter.sources.clear();
    }
    return filter;
}

void requireCategories(Backend& backend, const std::vector<CategoryId>& ids) {
    std::set<CategoryId> unknown(ids.begin(), ids.end());
    if (!unknown.empty()) {
        for (const auto& category : backend.categories(allEventTypes)) {
            unknown.erase(category.id);
        }
    }
    requireValid(unknown.empty());
}

/// A subscription's sender. Nobody waits for it to end, as its client may hang in a callback.
class Sender {
public:
    explicit Sender(const SubscriberSettings& settings) : given_(settings.sender) {
        if (given_ == nullptr) {
            own_.emplace(*settings.clock);
        }
    }
    ~Sender() {
        if (own_) {
            own_->stop(base::Millis{0});
        }
    }
    Sender(const Sender&) = delete;
    Sender& operator=(const Sender&) = delete;

    base::Executor& executor() { return own_ ? own_->executor() : *given_; }

private:
    base::Executor* given_;
    std::optional<base::Worker> own_;
};

class FedSubscription final : public Subscription {
public:
    FedSubscription(std::shared_ptr<ClientContext> client, const SubscriptionState& state)
        : client_(std::move(client)),
          subscribers_(client_->backend()->subscribers()),
          sender_(subscribers_.settings()),
          feed_(std::make_shared<Feed>(client_->backend(), sender_.executor(),
                                       client_->lastUpdate())) {
        feed_->setState(revised(state));
        subscribers_.addFeed(client_.get(), *feed_);
    }

    ~FedSubscription() override {
        subscribers_.removeFeed(*feed_);
        feed_->close();
        subscribers_.reportQueues();
    }

    void setSink(Sink sink) override {
        client_->admit(sink ? "Advise" : "Unadvise");
        feed_->setSink(std::move(sink));
    }

    Result setFilter(const Filter& wanted) override {
        auto& backend = client_->admit("SetFilter");
        requireValid(isEventTypeMask(wanted.eventTypes) && wanted.lowSeverity >= 1 &&
                     wanted.lowSeverity <= wanted.highSeverity && wanted.highSeverity <= 1000 &&
                     wanted.categories.size() + wanted.areas.size() + wanted.sources.size() <=
                         maxListLength);
        const auto filter = supportedPart(wanted, backend.availableFilters());
        requireCategories(backend, filter.categories);
        feed_->setFilter(filter, backend.resolve(filter.areas, filter.sources));
        return filter == wanted ? Result::Ok : Result::False;
    }

    Filter filter() override { return admitted("GetFilter").filter; }

    void selectAttributes(CategoryId category, const std::vector<AttributeId>& ids) override {
        requireCategories(client_->admit("SelectReturnedAttributes"), {category});
        requireValid(ids.size() <= maxSelectedAttributes);
        feed_->selectAttributes(category, ids);
    }

    std::vector<AttributeId> selectedAttributes(CategoryId category) override {
        requireCategories(client_->admit("GetReturnedAttributes"), {category});
        return feed_->snapshot().attributes[category];
    }

    void refresh() override {
        client_->admit("Refresh");
        feed_->refresh();
    }

    void cancelRefresh() override {
        client_->admit("CancelRefresh");
        feed_->cancelRefresh();
    }

    SubscriptionState setState(const SubscriptionState& state) override {
        client_->admit("SetState");
        feed_->setState(revised(state));
        return revised(state);
    }

    SubscriptionState state() override { return admitted("GetState").state; }

    std::uint32_t setKeepAlive(std::uint32_t wanted) override {
        client_->admit("SetKeepAlive");
        const auto time = wanted == 0 ? 0 : std::max(wanted, shortestKeepAlive);
        feed_->setKeepAlive(time);
        return time;
    }

    std::uint32_t keepAlive() override { return admitted("GetKeepAlive").keepAlive; }

private:
    SubscriptionSnapshot admitted(std::string_view method) {
        client_->admit(method);
        return feed_->snapshot();
    }

    std::shared_ptr<ClientContext> client_;
    Subscribers& subscribers_;
    Sender sender_;
    std::shared_ptr<Feed> feed_;
};

}  // namespace

std::shared_ptr<Subscription> makeSubscription(std::shared_ptr<ClientContext> client,
                                               const SubscriptionState& state) {
    return std::make_shared<FedSubscription>(std::move(client), state);
}

}  // namespace opcbridge::classic::ae
