#include "tests/native/scripted_ua/services.hpp"

namespace opcbridge::scripted {

Services::Services(Server& server, const base::Clock& clock) : server_(server), clock_(clock) {}

std::uint32_t Services::createSession(base::Millis timeout) {
    if (server_.habits.maxSessions != 0 && sessions_.size() >= server_.habits.maxSessions) {
        return 0;
    }
    while (sessions_.contains(++lastSession_)) {
    }
    const base::Millis longest{static_cast<std::int64_t>(server_.habits.longestSessionMs)};
    sessions_[lastSession_] = {std::min(timeout, longest), clock_.instant()};
    return lastSession_;
}

bool Services::activateSession(std::uint32_t token, base::Millis timeout) {
    if (server_.habits.activatesAnyToken) {
        sessions_.try_emplace(token, Session{timeout});
    }
    const auto found = sessions_.find(token);
    if (found != sessions_.end()) {
        found->second.lastUse = clock_.instant();
        found->second.publishRequests.clear();
    }
    return found != sessions_.end();
}

void Services::onChannelClosed(std::uint32_t token) {
    if (const auto found = sessions_.find(token); found != sessions_.end()) {
        found->second.publishRequests.clear();
    }
    for (auto& entry : subscriptions) {
        if (server_.habits.forgetsMessagesInABreak && entry.second.session == token) {
            entry.second.unacknowledged.clear();
        }
    }
    if (server_.habits.closesSessionWithChannel) {
        endSession(token);
    }
}

void Services::endSession(std::uint32_t token) {
    if (auto session = sessions_.extract(token)) {
        for (const Exchange& exchange : session.mapped().publishRequests) {
            exchange.answer({exchange.response.type(), UA_STATUSCODE_BADSESSIONCLOSED});
        }
    }
    for (auto& entry : subscriptions) {
        entry.second.session = entry.second.session == token ? 0 : entry.second.session;
    }
}

void Services::dropSessions() {
    while (!sessions_.empty()) {
        endSession(sessions_.begin()->first);
    }
}

void Services::restart() {
    sessions_.clear();
    subscriptions.clear();
    continuations_.clear();
    if (!server_.habits.keepsStartTime) {
        server_.startTime = std::max(clock_.now(), server_.startTime + base::Millis{1});
    }
    if (server_.habits.reusesIds) {
        lastSession_ = lastSubscription_ = 0;
    }
}

void Services::closeSession(const UA_CloseSessionRequest& request,
                            UA_CloseSessionResponse& /*answer*/) {
    std::erase_if(subscriptions, [&](const auto& entry) {
        return request.deleteSubscriptions && entry.second.session == caller_;
    });
    endSession(caller_);
}

template <typename Request, typename Answer>
bool Services::dispatch(const Exchange& exchange,
                        void (Services::*service)(const Request&, Answer&)) {
    const bool matches = exchange.type == &ua::dataTypeOf<Request>();
    if (matches) {
        (this->*service)(*static_cast<const Request*>(exchange.request.get()),
                         *static_cast<Answer*>(exchange.response.data()));
    }
    return matches;
}

void Services::serve(Exchange exchange) {
    try {
        const auto session = sessions_.find(exchange.session);
        if (session == sessions_.end()) {
            throw Refusal{UA_STATUSCODE_BADSESSIONIDINVALID};
        }
        session->second.lastUse = clock_.instant();
        caller_ = exchange.session;
        if (exchange.type == &ua::dataTypeOf<UA_PublishRequest>()) {
            return takePublishRequest(exchange);
        }
        const auto anyOf = [&](auto... services) { return (dispatch(exchange, services) || ...); };
        if (!anyOf(&Services::closeSession, &Services::read, &Services::write, &Services::browse,
                   &Services::browseNext, &Services::translate, &Services::call,
                   &Services::createSubscription, &Services::modifySubscription,
                   &Services::deleteSubscriptions, &Services::transfer, &Services::republish,
                   &Services::createItems, &Services::modifyItems, &Services::deleteItems,
                   &Services::setMonitoringMode)) {
            throw Refusal{UA_STATUSCODE_BADSERVICEUNSUPPORTED};
        }
        finish(exchange);
    } catch (const Refusal& refusal) {
        refusal.hangsUp ? exchange.hangUp()
                        : exchange.answer({exchange.response.type(), refusal.status});
    }
}

void Services::finish(const Exchange& exchange) const {
    const ua::Response& response = exchange.response;
    const std::size_t most = server_.habits.maxResponseBytes;
    ua::Owned<UA_ByteString> bytes;
    const std::string& undecodable = server_.habits.undecodableValue;
    if (!undecodable.empty()) {
        UA_encodeBinary(response.data(), &response.type(), &*bytes);
    }
    if (!undecodable.empty() && ua::viewOf(*bytes).find(undecodable) != std::string_view::npos) {
        exchange.answer({response.type(), UA_STATUSCODE_BADDECODINGERROR});
    } else if (most == 0 || UA_calcSizeBinary(response.data(), &response.type()) <= most) {
        exchange.answer(response);
    } else if (server_.habits.hangsUpOverLimits) {
        exchange.hangUp();
    } else {
        exchange.answer({response.type(), UA_STATUSCODE_BADRESPONSETOOLARGE});
    }
}

void Services::requireWithinLimit(std::size_t operations) const {
    if (operations == 0) {
        throw Refusal{UA_STATUSCODE_BADNOTHINGTODO};
    }
    if (server_.habits.maxOperations != 0 && operations > server_.habits.maxOperations) {
        throw Refusal{UA_STATUSCODE_BADTOOMANYOPERATIONS, server_.habits.hangsUpOverLimits};
    }
}

void Services::takePublishRequest(Exchange exchange) {
    const auto& request = *static_cast<const UA_PublishRequest*>(exchange.request.get());
    auto& answer = *static_cast<UA_PublishResponse*>(exchange.response.data());
    if (request.subscriptionAcknowledgementsSize > 0) {
        forEach(answer, request.subscriptionAcknowledgements,
                request.subscriptionAcknowledgementsSize, [this](const auto& each, auto& result) {
                    const auto found = subscriptions.find(each.subscriptionId);
                    result = found == subscriptions.end() || found->second.session != caller_
                                 ? UA_STATUSCODE_BADSUBSCRIPTIONIDINVALID
                             : found->second.unacknowledged.erase(each.sequenceNumber) == 0
                                 ? UA_STATUSCODE_BADSEQUENCENUMBERUNKNOWN
                                 : UA_STATUSCODE_GOOD;
                    if (ua::isBad(result) && server_.habits.hangsUpOnStaleAcknowledgement) {
                        throw Refusal{result, true};
                    }
                });
    }
    auto& waiting = sessions_.at(caller_).publishRequests;
    if (server_.habits.maxPublishRequests != 0 &&
        waiting.size() >= server_.habits.maxPublishRequests) {
        throw Refusal{UA_STATUSCODE_BADTOOMANYPUBLISHREQUESTS};
    }
    waiting.push_back(std::move(exchange));
    publishWhatIsLate();
}

// In turn, so that a busy subscription cannot starve the others.
void Services::publishWhatIsLate() {
    const auto canPublish = [this](const auto& entry) {
        const auto session = sessions_.find(entry.second.session);
        return entry.second.isLate() && session != sessions_.end() &&
               !session->second.publishRequests.empty();
    };
    for (;;) {
        auto next = std::find_if(subscriptions.upper_bound(lastPublished_), subscriptions.end(),
                                 canPublish);
        if (next == subscriptions.end()) {
            next = std::find_if(subscriptions.begin(), subscriptions.end(), canPublish);
        }
        if (next == subscriptions.end()) {
            break;
        }
        auto& waiting = sessions_.at(next->second.session).publishRequests;
        const Exchange exchange = std::move(waiting.front());
        waiting.pop_front();
        auto& answer = *static_cast<UA_PublishResponse*>(exchange.response.data());
        answer.subscriptionId = lastPublished_ = next->first;
        next->second.publish(answer);
        finish(exchange);
    }
    for (auto& [token, session] : sessions_) {
        if (std::none_of(
                subscriptions.begin(), subscriptions.end(),
                [token = token](const auto& each) { return each.second.session == token; })) {
            for (const Exchange& exchange : std::exchange(session.publishRequests, {})) {
                exchange.answer({exchange.response.type(), UA_STATUSCODE_BADNOSUBSCRIPTION});
            }
        }
    }
}

void Services::tick() {
    const base::Instant now = clock_.instant();
    for (auto next = sessions_.begin(); next != sessions_.end();) {
        const auto current = next++;
        if (now - current->second.lastUse > current->second.timeout) {
            endSession(current->first);
        }
    }
    for (auto next = subscriptions.begin(); next != subscriptions.end();) {
        const auto session = sessions_.find(next->second.session);
        const bool hasRequest =
            session != sessions_.end() && !session->second.publishRequests.empty();
        next = next->second.tick(now, hasRequest) ? std::next(next) : subscriptions.erase(next);
    }
    publishWhatIsLate();
}

void Services::fillIn(Event& event) {
    event.fields.try_emplace("EventId", ua::ByteString{"event " + std::to_string(++lastId_)});
    event.fields.try_emplace("Time", clock_.now());
}

void Services::emit(Event event) {
    fillIn(event);
    for (auto& entry : subscriptions) {
        entry.second.report(event);
    }
    if (event.conditionId.isNull()) {
        return;
    }
    const auto field = [](const Event& of, const std::string& path) {
        const auto found = of.fields.find(path);
        return found == of.fields.end() ? ua::Variant() : found->second;
    };
    const auto branchOf = [&field](const Event& of) {
        return field(of, "BranchId").as<ua::NodeId>().value_or(ua::NodeId());
    };
    std::erase_if(server_.retained, [&](const Event& each) {
        return each.conditionId == event.conditionId && branchOf(each) == branchOf(event);
    });
    if (field(event, "Retain").as<bool>().value_or(false)) {
        server_.retained.push_back(std::move(event));
    }
}

}  // namespace opcbridge::scripted
