#pragma once

#include "tests/native/scripted_ua/subscription.hpp"
#include "ua/client/channel.hpp"

namespace opcbridge::scripted {

/// One request, and the ways to end it.
struct Exchange {
    std::uint32_t session = 0;
    std::shared_ptr<const void> request;
    const UA_DataType* type = nullptr;
    ua::Response response;
    std::function<void(const ua::Response&)> answer;
    base::Task hangUp;
};

/// The sessions of a scripted server, and the services that they call.
class Services {
public:
    Services(Server& server, const base::Clock& clock);

    /// 0 if there is no room.
    std::uint32_t createSession(base::Millis timeout);
    bool activateSession(std::uint32_t token, base::Millis timeout);
    void onChannelClosed(std::uint32_t token);

    void serve(Exchange exchange);
    void tick();
    void restart();
    void dropSessions();
    void emit(Event event);

    std::map<std::uint32_t, Subscription> subscriptions;
    [[nodiscard]] std::size_t sessionCount() const { return sessions_.size(); }

    /// The operations of the Reads that have arrived and whose answers are still on their way.
    std::shared_ptr<std::size_t> readsUnderWay = std::make_shared<std::size_t>();

private:
    struct Session {
        base::Millis timeout;
        base::Instant lastUse;
        std::deque<Exchange> publishRequests;
    };

    /// Thrown for a ServiceFault, or to hang up.
    struct Refusal {
        ua::Status status;
        bool hangsUp = false;
    };

    template <typename Request, typename Answer>
    bool dispatch(const Exchange& exchange, void (Services::*service)(const Request&, Answer&));

    /// Gives the answer one result for each operation.
    template <typename Answer, typename Operation, typename Action>
    void forEach(Answer& answer, Operation* operations, std::size_t count, Action action) {
        requireWithinLimit(count);
        const auto results = ua::allocate(answer.results, answer.resultsSize, count);
        for (std::size_t i = 0; i < count; ++i) {
            action(operations[i], results[i]);
        }
    }

    void requireWithinLimit(std::size_t operations) const;
    void endSession(std::uint32_t token);
    void takePublishRequest(Exchange exchange);
    void publishWhatIsLate();
    void finish(const Exchange& exchange) const;
    Subscription& subscriptionOf(std::uint32_t id);
    ua::DataValue readOne(const ua::NodeId& node, std::uint32_t attribute);
    ua::CallOutcome callOne(const ua::NodeCall& call);
    void fillIn(Event& event);

    void closeSession(const UA_CloseSessionRequest& request, UA_CloseSessionResponse& answer);
    void read(const UA_ReadRequest& request, UA_ReadResponse& answer);
    void write(const UA_WriteRequest& request, UA_WriteResponse& answer);
    void browse(const UA_BrowseRequest& request, UA_BrowseResponse& answer);
    void browseNext(const UA_BrowseNextRequest& request, UA_BrowseNextResponse& answer);
    void fillPage(UA_BrowseResult& result, std::vector<Reference> references, std::size_t size);
    void translate(const UA_TranslateBrowsePathsToNodeIdsRequest& request,
                   UA_TranslateBrowsePathsToNodeIdsResponse& answer);
    void call(const UA_CallRequest& request, UA_CallResponse& answer);
    void createSubscription(const UA_CreateSubscriptionRequest& request,
                            UA_CreateSubscriptionResponse& answer);
    void modifySubscription(const UA_ModifySubscriptionRequest& request,
                            UA_ModifySubscriptionResponse& answer);
    void deleteSubscriptions(const UA_DeleteSubscriptionsRequest& request,
                             UA_DeleteSubscriptionsResponse& answer);
    void transfer(const UA_TransferSubscriptionsRequest& request,
                  UA_TransferSubscriptionsResponse& answer);
    void republish(const UA_RepublishRequest& request, UA_RepublishResponse& answer);
    void createItems(const UA_CreateMonitoredItemsRequest& request,
                     UA_CreateMonitoredItemsResponse& answer);
    void modifyItems(const UA_ModifyMonitoredItemsRequest& request,
                     UA_ModifyMonitoredItemsResponse& answer);
    void deleteItems(const UA_DeleteMonitoredItemsRequest& request,
                     UA_DeleteMonitoredItemsResponse& answer);
    void setMonitoringMode(const UA_SetMonitoringModeRequest& request,
                           UA_SetMonitoringModeResponse& answer);

    Server& server_;
    const base::Clock& clock_;
    std::map<std::uint32_t, Session> sessions_;
    std::map<std::string, std::pair<std::vector<Reference>, std::size_t>> continuations_;
    std::uint32_t caller_ = 0;  ///< The session whose request is being served.
    std::uint32_t lastSession_ = 0;
    std::uint32_t lastSubscription_ = 0;
    std::uint32_t lastPublished_ = 0;
    std::uint32_t lastId_ = 0;  ///< Of items, events and continuation points.
};

}  // namespace opcbridge::scripted
