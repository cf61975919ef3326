#pragma once

#include <cstdint>
#include <string>

#include "ua/types/status.hpp"

namespace opcbridge::scripted {

/// What real servers are known to do. By default the server follows Part 4 and has no limits.
struct Habits {
    // Limits, with 0 for none.
    std::size_t maxSessions = 0;
    std::size_t maxSubscriptions = 0;  ///< Over all sessions, like the next.
    std::size_t maxItems = 0;
    std::size_t maxItemsPerSubscription = 0;
    std::size_t maxPublishRequests = 0;
    std::size_t maxOperations = 0;         ///< In one request.
    std::size_t maxRequestBytes = 0;       ///< It hangs up on a larger one.
    std::size_t maxResponseBytes = 0;      ///< A larger one becomes Bad_ResponseTooLarge.
    bool statesLimits = true;              ///< Those of operations and of a request's bytes.
    bool countsReadsTogether = false;      ///< maxOperations holds for all Reads under way.
    bool hangsUpOverLimits = false;        ///< On too many operations, or too large a response.
    double longestSessionMs = 3'600'000;   ///< It revises a session's time-out down to this.
    double longestLifetimeMs = 3'600'000;  ///< And a subscription's.

    // Numbering.
    std::uint32_t firstSequenceNumber = 1;
    std::uint32_t sequenceStep = 1;
    bool wrapsToZero = false;
    bool keepAliveUsesNumber = false;
    bool keepAliveRepeatsLastNumber = false;
    bool listsAvailableNumbers = true;
    bool keepsMessages = true;  ///< For Republish.
    bool forgetsMessagesInABreak = false;

    // Recovery.
    bool reusesIds = false;          ///< After a restart: session tokens and subscription ids.
    bool activatesAnyToken = false;  ///< Even one that it does not know.
    bool keepsStartTime = false;     ///< Over a restart.
    bool republishesEmpty = false;   ///< With Good, for what it does not have.
    bool closesSessionWithChannel = false;  ///< Its subscriptions stay.
    bool hangsUpOnStaleAcknowledgement = false;
    bool hangsUpOnReactivation = false;
    bool hangsUpOnTransfer = false;
    bool hangsUpOnRepublish = false;
    bool hangsUpOnGetMonitoredItems = false;
    bool refusesTransfer = false;

    /// Unless empty: a response that has this String as a value cannot be decoded.
    std::string undecodableValue;

    /// Unless empty: the path of its endpoints, and the only one at which it takes sessions. It
    /// then answers GetEndpoints at that path plus "/discovery" alone.
    std::string sessionPath;
};

}  // namespace opcbridge::scripted
