#include "ua/client/dialer.hpp"

#include "ua/client/faults.hpp"

namespace opcbridge::ua {

void ClientContext::offload(const base::Lifetime& lifetime, base::Task work, base::Task done,
                            std::function<void(base::Fault)> failed) const {
    worker.post([&executor = loop, work = std::move(work),
                 done = base::Task(lifetime.guard(std::move(done))),
                 failed = lifetime.guard(std::move(failed))] {
        try {
            work();
            executor.post(done);
        } catch (const std::exception& failure) {
            executor.post(
                [failed = failed, fault = base::faultOf(failure)]() mutable { failed(fault); });
        }
    });
}

Dialer::Dialer(const ClientContext& context, std::string url, std::optional<SessionTicket> ticket,
               std::function<void(std::unique_ptr<Channel>)> connected,
               std::function<void(Failure)> failed)
    : context_(context),
      url_(std::move(url)),
      ticket_(std::move(ticket)),
      connected_(std::move(connected)),
      failed_(std::move(failed)),
      deadline_(context.loop) {
    auto found = std::make_shared<std::vector<std::string>>();
    offload(
        [found, &transport = context.transport, url = url_] { *found = transport.resolve(url); },
        [this, found] {
            addresses_ = std::move(*found);
            discover();
        });
}

void Dialer::discover() {
    plan_ = planDiscovery(url_);
    open([this] { requestEndpoints(); });
}

void Dialer::requestEndpoints() {
    Owned<UA_GetEndpointsRequest> request;
    request->endpointUrl = copyText(url_);
    channel_->send(&*request, dataTypeOf<UA_GetEndpointsRequest>(),
                   dataTypeOf<UA_GetEndpointsResponse>(),
                   lifetime_.guard([this](const Response& response) {
                       // After noLink the channel opens again, or tells why not.
                       if (response.result() == noLink || channel_ == nullptr || plan_.login) {
                           return;
                       }
                       if (isBad(response.result())) {
                           onEnded(Channel::Stage::Open, response.result());
                       } else {
                           plan(response);
                       }
                   }));
}

void Dialer::plan(const Response& endpoints) {
    deadline_.stop();
    channel_.reset();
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

void Dialer::openSession() {
    open([this] {
        const auto connected = connected_;
        connected(std::move(channel_));
    });
}

void Dialer::open(base::Task ready) {
    channel_.reset();
    deadline_.start(context_.options.connection.timeout,
                    [this] { onEnded(channel_->stage(), UA_STATUSCODE_BADTIMEOUT); });
    try {
        channel_ = context_.transport.open(
            {addresses_.front(), plan_, context_.options.connection, context_.options.name,
             plan_.login ? ticket_ : std::nullopt},
            Channel::Events{std::move(ready),
                            [this](auto stage, Status status) { onEnded(stage, status); }});
    } catch (const std::exception& failure) {
        fail({base::faultOf(failure)});
    }
}

void Dialer::onEnded(Channel::Stage stage, Status status) {
    const bool loginRefused = stage == Channel::Stage::LoggingIn &&
                              status != UA_STATUSCODE_BADTIMEOUT &&
                              status != UA_STATUSCODE_BADSECURECHANNELCLOSED;
    if (stage == Channel::Stage::Connecting && !plan_.login && addresses_.size() > 1) {
        addresses_.erase(addresses_.begin());
        discover();
    } else if (loginRefused && ticket_) {
        // Its nonce is stale if the answer to an earlier reactivation was lost.
        ticket_.reset();
        openSession();
    } else {
        fail({explainEnd(stage, status, plan_.isSecured(), context_.options.connection),
              loginRefused});
    }
}

void Dialer::fail(Failure failure) {
    const auto failed = failed_;
    failed(std::move(failure));
}

void Dialer::offload(base::Task work, base::Task done) {
    context_.offload(lifetime_, std::move(work), std::move(done),
                     [this](base::Fault fault) { fail({std::move(fault)}); });
}

}  // namespace opcbridge::ua
