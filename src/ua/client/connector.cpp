#include "ua/client/connector.hpp"

#include "ua/client/faults.hpp"

namespace opcbridge::ua {
namespace {

using Stage = Channel::Stage;

/// Whether the connection ended, rather than a service refused.
bool isUnanswered(Status status) {
    return status == UA_STATUSCODE_BADTIMEOUT || status == UA_STATUSCODE_BADSECURECHANNELCLOSED ||
           status == UA_STATUSCODE_BADCONNECTIONCLOSED || status == UA_STATUSCODE_BADNOTCONNECTED;
}

}  // namespace

Connector::Connector(const ClientContext& context, std::string url,
                     std::optional<SessionTicket> ticket, Events events)
    : context_(context),
      url_(std::move(url)),
      ticket_(std::move(ticket)),
      events_(std::move(events)),
      deadline_(context.loop) {
    auto found = std::make_shared<std::vector<std::string>>();
    offload(
        [found, &transport = context.transport, url = url_] { *found = transport.resolve(url); },
        [this, found] {
            addresses_ = std::move(*found);
            discover(url_);
        });
}

void Connector::discover(const std::string& url) {
    plan_ = planDiscovery(url);
    open([this] { requestEndpoints(); });
}

void Connector::requestEndpoints() {
    Owned<UA_GetEndpointsRequest> request;
    request->endpointUrl = copyOf(plan_.endpoint->endpointUrl);
    channel_->send(
        &*request, dataTypeOf<UA_GetEndpointsRequest>(), dataTypeOf<UA_GetEndpointsResponse>(),
        lifetime_.guard([this](const Response& response) {
            // After noLink the channel tells why it has ended.
            if (response.result() == noLink || channel_ == nullptr || plan_.login) {
                return;
            }
            if (isBad(response.result())) {
                onEnded(Stage::Open, response.result());
            } else if (static_cast<UA_GetEndpointsResponse*>(response.data())->endpointsSize == 0) {
                onDiscoveryFailed({{"the server lists no endpoint", "Check the path in the URL."}});
            } else {
                plan(response);
            }
        }));
}

void Connector::plan(const Response& endpoints) {
    deadline_.stop();
    channel_.reset();
    firstFailure_.reset();
    auto planned = std::make_shared<ChannelPlan>();
    offload(
        [planned, endpoints, &settings = context_.options.connection, url = url_] {
            const auto& list = *static_cast<UA_GetEndpointsResponse*>(endpoints.data());
            *planned = planSession(settings, url, spanOf(list.endpoints, list.endpointsSize));
        },
        [this, planned] {
            plan_ = std::move(*planned);
            openSession();
        });
}

void Connector::openSession() {
    open([this] {
        const auto connected = events_.connected;
        connected(std::move(channel_), plan_.verifiedChain);
    });
}

void Connector::open(base::Task ready) {
    const ConnectionSettings& settings = context_.options.connection;
    channel_.reset();
    deadline_.start(settings.timeout,
                    [this] { onEnded(channel_->stage(), UA_STATUSCODE_BADTIMEOUT); });
    const auto acceptsEndpoints = [this, &settings](std::span<const UA_EndpointDescription> list) {
        sessionRefusal_ = findWithheldEndpoint(plan_, settings, url_, list);
        return !sessionRefusal_;
    };
    try {
        channel_ = context_.transport.open(
            {addresses_.front(), plan_, settings, context_.options.name,
             plan_.login ? ticket_ : std::nullopt, acceptsEndpoints},
            {std::move(ready), [this](Stage stage, Status status) { onEnded(stage, status); }});
    } catch (const std::exception& failure) {
        fail({base::faultOf(failure)});
    }
}

void Connector::onEnded(Stage stage, Status status) {
    Failure failure{explainEnd(stage, status, plan_.isSecured(), context_.options.connection),
                    status, stage == Stage::LoggingIn && !isUnanswered(status)};
    const bool isReachable = stage != Stage::Connecting && status != UA_STATUSCODE_BADTIMEOUT;
    if (sessionRefusal_) {
        fail({std::move(*sessionRefusal_)});
    } else if (!plan_.login && stage == Stage::Connecting && addresses_.size() > 1) {
        addresses_.erase(addresses_.begin());
        discover(url_);
    } else if (!plan_.login) {
        isReachable ? onDiscoveryFailed(std::move(failure)) : fail(std::move(failure));
    } else if (stage == Stage::LoggingIn && ticket_ && !channel_->hasCreatedSession()) {
        // Its nonce is stale if the answer to an earlier reactivation was lost.
        if (isUnanswered(status)) {
            events_.reactivationUnanswered();
        }
        ticket_.reset();
        openSession();
    } else if (stage < Stage::LoggingIn && isReachable &&
               viewOf(plan_.endpoint->endpointUrl) != url_) {
        // A gateway in between may know the server by our path alone.
        firstFailure_ = std::move(failure);
        plan_.setUrl(url_);
        openSession();
    } else {
        if (stage == Stage::LoggingIn && isUnanswered(status)) {
            failure.unfinishedSession = channel_->ticket();
        }
        fail(stage < Stage::LoggingIn ? firstFailure_.value_or(failure) : failure);
    }
}

// Some servers, such as Milo, answer GetEndpoints without security only at a path of its own.
void Connector::onDiscoveryFailed(Failure failure) {
    if (firstFailure_ || pathOf(url_).ends_with(discoveryPath)) {
        return fail(firstFailure_.value_or(failure));
    }
    firstFailure_ = std::move(failure);
    discover(withPath(url_, std::string(pathOf(url_)).append(discoveryPath)));
}

void Connector::fail(Failure failure) {
    const auto failed = events_.failed;
    failed(std::move(failure));
}

void Connector::offload(base::Task work, base::Task done) {
    context_.offload(lifetime_, std::move(work), std::move(done),
                     [this](base::Fault fault) { fail({std::move(fault)}); });
}

}  // namespace opcbridge::ua
