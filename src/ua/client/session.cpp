#include "ua/client/session.hpp"

#include "base/format.hpp"
#include "ua/client/faults.hpp"

namespace opcbridge::ua {
namespace {

/// The session's token and the type's id, which are added when a request is sent.
constexpr std::size_t requestHeaderBytes = 256;
constexpr std::size_t usualNotificationBytes = 64;
constexpr std::size_t mostUnlistedNamespaces = 256;

base::Fault notReady(Status status) {
    return {base::format("the server is not ready: reading its namespaces gives {}",
                         statusName(status)),
            "Wait until it has started, or check that this user may read."};
}

}  // namespace

ActiveSession::ActiveSession(const ClientContext& context, std::unique_ptr<Channel> channel,
                             NamespaceMap& namespaces, Limits& limits, Events events)
    : context_(context),
      channel_(std::move(channel)),
      namespaces_(namespaces),
      limits_(limits),
      events_(std::move(events)),
      period_(std::min(base::Millis{1'000}, context.options.connection.timeout / 4)),
      ticker_(context.loop) {
    channel_->setEvents({[] {},
                         [this](Channel::Stage stage, Status status) {
                             end(explainEnd(stage, status, false, context_.options.connection));
                         }});
    ticker_.repeat(period_, [this] { tick(); });
    // A server that takes only small requests has no larger buffer for its responses.
    limits.notifications.setStated(channel_->maxRequestBytes() / usualNotificationBytes);
    readValues(operationLimitNodes, [this](const std::vector<DataValue>& values) {
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double stated = values[i].value.toNumber().value_or(0);
            limits_.operations.at(i).setStated(
                stated >= 1 && stated <= INT32_MAX ? static_cast<std::size_t>(stated) : 0);
        }
        isPolling_ = false;
        poll();
    });
}

ActiveSession::~ActiveSession() {
    for (auto& held : held_) {
        if (!namespaces_.fromServer(held.response.data(), held.response.type(), false)) {
            held.response = Response(held.response.type(), noLink);
        }
        context_.loop.post([held = std::move(held)] { held.handler(held.response); });
    }
}

void ActiveSession::send(void* request, const UA_DataType& requestType,
                         const UA_DataType& responseType, ResponseHandler handler) {
    namespaces_.toServer(request, requestType);
    if (const std::size_t most = channel_->maxRequestBytes();
        most != 0 && UA_calcSizeBinary(request, &requestType) + requestHeaderBytes > most) {
        return context_.loop.post([&responseType, handler = std::move(handler)] {
            handler(Response(responseType, UA_STATUSCODE_BADREQUESTTOOLARGE));
        });
    }
    channel_->send(
        request, requestType, responseType,
        [self = std::weak_ptr(self_), handler = std::move(handler)](const Response& response) {
            if (const auto session = self.lock()) {
                (*session)->receive(response, handler);
            } else {
                handler(isBad(response.result()) ? response : Response(response.type(), noLink));
            }
        });
}

void ActiveSession::receive(const Response& response, const ResponseHandler& handler) {
    if (isGood(response.result())) {
        silence_ = {};
    }
    if (held_.empty() && namespaces_.fromServer(response.data(), response.type(), false)) {
        handler(response);
    } else {
        held_.push_back({response, handler});
        poll();
    }
}

void ActiveSession::readValues(std::span<const std::uint32_t> nodes, ValuesReply reply) {
    if (nodes.size() > limits_.of(Operation::Read).value()) {
        return readSingly(nodes, {}, std::move(reply));
    }
    Owned<UA_ReadRequest> request;
    request->timestampsToReturn = UA_TIMESTAMPSTORETURN_NEITHER;
    auto item = allocate(request->nodesToRead, request->nodesToReadSize, nodes.size()).begin();
    for (const auto node : nodes) {
        *item++ = {UA_NODEID_NUMERIC(0, node), UA_ATTRIBUTEID_VALUE};
    }
    channel_->send(&*request, dataTypeOf<UA_ReadRequest>(), dataTypeOf<UA_ReadResponse>(),
                   lifetime_.guard([this, nodes, reply](const Response& response) {
                       const Status status = response.result();
                       if (nodes.size() > 1 && (status == UA_STATUSCODE_BADTOOMANYOPERATIONS ||
                                                status == UA_STATUSCODE_BADDECODINGERROR)) {
                           return readSingly(nodes, {}, reply);
                       }
                       auto& answer = *static_cast<UA_ReadResponse*>(response.data());
                       std::vector<DataValue> values(
                           nodes.size(),
                           {.status = isBad(status) ? status : UA_STATUSCODE_BADUNKNOWNRESPONSE});
                       for (std::size_t i = 0; i < std::min(nodes.size(), answer.resultsSize);
                            ++i) {
                           values[i] = DataValue::take(answer.results[i]);
                       }
                       reply(std::move(values));
                   }));
}

void ActiveSession::readSingly(std::span<const std::uint32_t> nodes, std::vector<DataValue> values,
                               ValuesReply reply) {
    if (nodes.empty()) {
        return reply(std::move(values));
    }
    readValues(nodes.first(1), [this, nodes, values, reply](std::vector<DataValue> one) mutable {
        values.push_back(std::move(one.front()));
        readSingly(nodes.subspan(1), std::move(values), reply);
    });
}

// Counts ticks rather than reading the clock, so that a stall of our own is not held against the
// server.
void ActiveSession::tick() {
    const auto& settings = context_.options.connection;
    silence_ += period_;
    if (silence_ <= settings.timeout) {
        poll();
    } else if (isBad(lastRefusal_)) {
        end(notReady(lastRefusal_));
    } else {
        end(explainEnd(Channel::Stage::InSession, UA_STATUSCODE_BADTIMEOUT, false, settings));
    }
}

void ActiveSession::poll() {
    if (!std::exchange(isPolling_, true)) {
        lastRefusal_ = UA_STATUSCODE_GOOD;
        readValues(ServerInfo::nodes,
                   [this, awaited = held_.size()](const std::vector<DataValue>& values) {
                       onPolled(ServerInfo::from(values), awaited);
                   });
    }
}

// The first `awaited` responses came before the poll, so the server does not list an index of
// theirs that it lacks.
void ActiveSession::onPolled(ServerInfo info, std::size_t awaited) {
    if (info.status == noLink || info.status == UA_STATUSCODE_BADTIMEOUT) {
        isPolling_ = false;
        return;
    }
    if (isBusy(info.status)) {
        // It is alive, which is enough unless something waits for the namespaces.
        silence_ = isReady_ && held_.empty() ? base::Millis{} : silence_;
        lastRefusal_ = info.status;
        isPolling_ = false;
        return;
    }
    if (isBad(info.status)) {
        return end(notReady(info.status));
    }
    for (std::size_t i = 0; i < awaited; ++i) {
        const Response& response = held_[i].response;
        indicesInUse_ = std::max(
            indicesInUse_, indicesUsedIn(response.data(), response.type(), mostUnlistedNamespaces));
    }
    std::vector<std::string> uris = info.namespaces;
    uris.resize(std::max(uris.size(), indicesInUse_));
    if (uris == mappedUris_) {
        finishPoll(info, awaited);
    } else {
        mapNamespaces(std::move(info), std::move(uris), awaited);
    }
}

void ActiveSession::mapNamespaces(ServerInfo info, std::vector<std::string> uris,
                                  std::size_t awaited) {
    auto stored = std::make_shared<std::vector<NamespaceIndex>>();
    auto work = [stored, &lookUp = context_.options.storedIndices, uris] {
        if (lookUp) {
            *stored = lookUp(uris);
        }
    };
    context_.offload(
        lifetime_, std::move(work),
        [this, stored, info = std::move(info), uris = std::move(uris), awaited] {
            mappedUris_ = uris;
            namespaces_.assign(uris, std::move(*stored));
            finishPoll(info, awaited);
        },
        [this](base::Fault fault) { end(std::move(fault)); });
}

void ActiveSession::finishPoll(const ServerInfo& info, std::size_t awaited) {
    silence_ = {};
    isPolling_ = false;
    isReady_ = true;
    events_.polled(info);
    for (std::size_t released = 0; !held_.empty(); ++released) {
        const HeldResponse held = held_.front();
        if (!namespaces_.fromServer(held.response.data(), held.response.type(),
                                    released < awaited)) {
            return poll();
        }
        held_.pop_front();
        held.handler(held.response);
    }
}

void ActiveSession::end(base::Fault fault) const {
    const auto lost = events_.lost;
    lost(std::move(fault));
}

}  // namespace opcbridge::ua
