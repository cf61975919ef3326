#pragma once

#include "ua/client/item_table.hpp"
#include "ua/client/message_order.hpp"

namespace opcbridge::ua {

class Publisher;

/// Keeps one subscription on the server. After a break it follows Part 4, 6.7: transfer it if the
/// session is new, ask for the messages that were lost, and only failing that make it anew.
class RemoteSubscription {
public:
    struct Events {
        SubscriptionObserver observer;  ///< None of its callbacks may be empty.

        /// The server did not create it. It asks again, unless it is closed.
        base::Task refused;
    };

    enum class Phase { Detached, Waiting, Attaching, Attached };

    RemoteSubscription(ServerConnection& connection, Publisher& publisher,
                       PublishingSettings settings, Events events);

    [[nodiscard]] ItemTable& items() { return *items_; }
    [[nodiscard]] const PublishingSettings& publishing() const { return settings_; }
    void setPublishing(PublishingSettings settings);
    void refreshConditions(std::function<void(Status)> reply);
    void close();

    void onLinkUp();
    void onLinkDown();

    /// Once a second, while the link is up.
    void tick();

    /// One of these ends the phase Waiting.
    void create();
    void refuse(Status why);

    void rebuild(std::string_view why);
    void onPublished(UA_PublishResponse& response);

    /// A Publish request has failed, and the message for it may have been this subscription's.
    void onPublishFailed(Status status);
    void onPublishPassedOver() { order_.trustNumbers(); }
    void onAcknowledgementFailed(std::uint32_t number) { acknowledged_.erase(number); }

    [[nodiscard]] Phase phase() const { return phase_; }

    /// 0 unless this session has it.
    [[nodiscard]] std::uint32_t id() const { return phase_ == Phase::Attached ? id_ : 0; }

    /// Good unless the server refuses to create it.
    [[nodiscard]] Status refusal() const { return refusal_; }
    [[nodiscard]] double keepAliveSeconds() const { return keepAliveSeconds_; }

    /// Whether more messages would only pile up behind a missing one.
    [[nodiscard]] bool isCongested() const { return order_.waiting() > 16; }

private:
    template <typename Request>
    Owned<Request> requestWithSettings();
    template <typename Answer>
    std::function<void(Answer&)> whileAttached(void (RemoteSubscription::*handler)(Answer&));

    [[nodiscard]] std::uint32_t maxNotifications() const;
    void abandon();
    void detach();
    void awaitTurn();
    void onCreated(UA_CreateSubscriptionResponse& response);
    void modify();
    void onModified(UA_ModifySubscriptionResponse& response);
    void onTransferred(UA_TransferSubscriptionsResponse& response);
    void resume();
    void acknowledge(std::span<const std::uint32_t> available);
    void catchUp();
    void onRepublished(UA_RepublishResponse& response);
    void announce(Flow flow);

    ServerConnection& connection_;
    Publisher& publisher_;
    PublishingSettings settings_;
    std::optional<PublishingSettings> requested_;  ///< What the server has, if that is known.
    Events events_;
    std::shared_ptr<ItemTable> items_;
    Phase phase_ = Phase::Detached;
    std::uint32_t id_ = 0;
    std::uint64_t session_ = 0;
    std::uint64_t serverRun_ = 0;
    Status refusal_ = UA_STATUSCODE_GOOD;
    MessageOrder order_;
    std::set<std::uint32_t> acknowledged_;  ///< On this connection, and still listed.
    std::optional<std::uint32_t> republishing_;
    bool probing_ = false;     ///< For messages that were lost with the link.
    bool isCaughtUp_ = false;  ///< The server has said that it has no further message.
    bool hasUnreadableMessage_ = false;
    bool started_ = false;
    bool flowing_ = false;
    bool delivered_ = false;  ///< Since it was last detached, perhaps before it flowed.
    int rebuildsThisTick_ = 0;
    double keepAliveSeconds_ = 0;
    double silentSeconds_ = 0;
    std::uint64_t ticks_ = 0;

    /// Replaced on detaching, so that answers to an earlier attachment are dropped.
    std::unique_ptr<base::Lifetime> attachment_ = std::make_unique<base::Lifetime>();
    base::Lifetime lifetime_;
};

}  // namespace opcbridge::ua
