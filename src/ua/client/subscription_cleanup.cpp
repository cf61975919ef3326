#include "ua/client/subscription_cleanup.hpp"

namespace opcbridge::ua {
namespace {

// It may be what breaks the link.
constexpr int mostCleanupAttempts = 3;

}  // namespace

Owned<UA_TransferSubscriptionsRequest> transferRequestFor(std::uint32_t subscription) {
    Owned<UA_TransferSubscriptionsRequest> request;
    allocate(request->subscriptionIds, request->subscriptionIdsSize, 1)[0] = subscription;
    return request;
}

Status outcomeOfTransfer(const UA_TransferSubscriptionsResponse& response) {
    if (isBad(response.responseHeader.serviceResult)) {
        return response.responseHeader.serviceResult;
    }
    return response.resultsSize == 1 ? response.results[0].statusCode
                                     : UA_STATUSCODE_BADUNKNOWNRESPONSE;
}

void SubscriptionCleanup::add(Entry entry) {
    const Recovery& recovery = connection_.recovery();
    if (!connection_.isUp()) {
        waiting_.push_back(entry);
    } else if (entry.serverRun != connection_.serverRun() ||
               entry.attempts >= mostCleanupAttempts) {
        return;
    } else if (entry.session == connection_.sessionNumber()) {
        ++underWay_;
        remove(entry);
    } else if (recovery.allows(RecoveryStep::Transfer) &&
               recovery.level() == Recovery::Level::Resume) {
        ++underWay_;
        transfer(entry);
    }
}

void SubscriptionCleanup::resume() {
    for (const Entry& entry : std::exchange(waiting_, {})) {
        add(entry);
    }
}

// Only the session that has a subscription may delete it.
void SubscriptionCleanup::transfer(Entry entry) {
    connection_.send<UA_TransferSubscriptionsResponse>(
        RecoveryStep::Transfer, transferRequestFor(entry.id),
        [this, entry](const UA_TransferSubscriptionsResponse& response) mutable {
            if (const Status status = outcomeOfTransfer(response); isBad(status)) {
                return finish(entry, status);
            }
            entry.session = connection_.sessionNumber();
            remove(entry);
        });
}

void SubscriptionCleanup::remove(Entry entry) {
    Owned<UA_DeleteSubscriptionsRequest> request;
    allocate(request->subscriptionIds, request->subscriptionIdsSize, 1)[0] = entry.id;
    connection_.send<UA_DeleteSubscriptionsResponse>(
        std::move(request), [this, entry](const UA_DeleteSubscriptionsResponse& response) {
            finish(entry, response.responseHeader.serviceResult);
        });
}

void SubscriptionCleanup::finish(Entry entry, Status status) {
    if (status == noLink) {
        ++entry.attempts;
        waiting_.push_back(entry);
    }
    if (--underWay_ == 0 && status != noLink) {
        idle_();
    }
}

}  // namespace opcbridge::ua
