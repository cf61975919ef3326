#pragma once

#include <set>

#include "bridges/ae_wrapper/context.hpp"
#include "bridges/ae_wrapper/server/attribute_order.hpp"
#include "bridges/ae_wrapper/server/inbox.hpp"

namespace opcbridge::ae_wrapper {

/// The one unfiltered subscription that brings all of a server's events (Part 9, D.2.5).
class LiveSubscription {
public:
    struct Handlers {
        /// From now on each event comes.
        base::Task started;

        /// With the attributes in the order of their types.
        std::function<void(std::span<ae::Event>)> received;
        std::function<void(std::size_t count)> lost;
    };

    LiveSubscription(Context& context, Handlers handlers)
        : context_(context), handlers_(std::move(handlers)) {}

    /// Makes, activates, deactivates or releases it. Only while the link is up.
    void follow(ua::Demand demand);

    /// Passes on what has arrived, and forgets the subscription.
    void close();

    /// Selects the attributes that the model's catalog has gained.
    void selectNewAttributes();

    /// Passes on what has arrived.
    void drain();

    [[nodiscard]] bool isFlowing() const { return open_ && open_->isFlowing; }

    // Only while it is flowing.
    [[nodiscard]] SubscriptionId id() const { return open_->id; }
    [[nodiscard]] const std::shared_ptr<Inbox>& inbox() const { return open_->inbox; }
    [[nodiscard]] const AttributeSelection& selection() const { return open_->confirmed; }
    [[nodiscard]] base::Millis bufferTime() const { return base::Millis{open_->state.bufferTime}; }
    [[nodiscard]] base::Millis keepAlive() const { return open_->keepAlive; }

    [[nodiscard]] bool hasSeenKeepAlive() const { return hasSeenKeepAlive_; }

    /// The most events that have waited at once since this was last asked.
    std::size_t takeMostQueued() { return std::exchange(mostQueued_, 0); }

private:
    struct Open {
        SubscriptionId id = newSubscriptionId();
        std::shared_ptr<Inbox> inbox;
        ae::SubscriptionState state{.active = false};  ///< As last told to the server.
        base::Millis keepAlive{};
        bool isMade = false;
        bool isFlowing = false;

        AttributeSelection asked;
        AttributeSelection confirmed;
        AttributeOrder order;
        std::set<ae::CategoryId> lookedUp;

        /// While categories are read or attributes selected, events wait, so that none misses its
        /// type.
        int holds = 0;
        Inbox::Batch batch;
        std::size_t passed = 0;  ///< Of the batch.
        base::Lifetime lifetime;
    };

    void open();
    void applyDemand();
    void confirm(const AttributeSelection& selection);
    void lookUpCategories();
    bool passBatch(bool mayWait);

    Context& context_;
    Handlers handlers_;
    ua::Demand demand_ = ua::Demand::None;
    std::unique_ptr<Open> open_;
    std::set<ae::CategoryId> miscounted_;  ///< Those that have been warned of.
    std::size_t mostQueued_ = 0;
    bool hasSeenKeepAlive_ = false;
};

}  // namespace opcbridge::ae_wrapper
