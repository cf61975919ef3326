#include "ua/server/server.hpp"

#include "base/log.hpp"
#include "ua/server/certificate_alarm.hpp"
#include "ua/server/diagnostics.hpp"
#include "ua/server/item_service.hpp"
#include "ua/server/known_event_types.hpp"
#include "ua/server/library_server.hpp"
#include "ua/server/method_service.hpp"
#include "ua/server/namespace_metadata.hpp"
#include "ua/server/server_object.hpp"
#include "ua/server/view_service.hpp"

namespace opcbridge::ua {

class Server::Services {
public:
    Services(ServerOptions settings, const base::Clock& clock,
             std::shared_ptr<stream::SiteStream> stream)
        : options_(std::move(settings)),
          loop_(std::make_shared<EventLoop>(clock)),
          library_(options_, *loop_),
          gate_(loop_->sendBuffers(), *loop_),
          health_("server", "UA server", endpointUrlOf(options_), clock),
          host_(loop_, applicationUriOf(options_), std::move(stream)),
          standard_(library_.raw(), host_.nodes()),
          metadata_(host_.nodes()),
          eventTypes_(standard_, host_.nodes()),
          contexts_(host_, eventTypes_, health_),
          sessions_(library_.raw(), options_, gate_, summary_, loop_,
                    [this](Session& session, bool deleteSubscriptions) {
                        views_.onSessionEnd(session);
                        subscriptions_.onSessionEnd(session, deleteSubscriptions);
                    }),
          attributes_(host_.nodes(), standard_, clock),
          finder_(host_.nodes(), standard_),
          views_(finder_),
          subscriptions_(*loop_, options_.firstSequenceNumber),
          items_(host_.nodes(), attributes_, subscriptions_, contexts_),
          methods_(host_, subscriptions_) {
        standardNodes_ = host_.nodes().serve(0, standard_);
        metadataNodes_ = host_.nodes().serve(NamespaceMetadata::home, metadata_);
        sessions_.install(library_.config().accessControl);
        shapeServerObject(library_.raw(), standard_);
        provideDiagnostics(standard_, summary_, sessions_, subscriptions_);
        routeRequests();
        if (options_.identity) {
            certificateAlarm_.emplace(host_, options_.identity->certificate,
                                      options_.certificateWarning);
        }
    }

    ~Services() { stop(); }

    void start() {
        library_.listen();
        loop_->start();
    }

    void stop() {
        loop_->stop();
        items_.abandonCreations();
        subscriptions_.clear();
        sessions_.closeAll();
        library_.shutDown();
    }

    [[nodiscard]] ServerSnapshot snapshot() const {
        ServerSnapshot snapshot{.url = url(), .lost = health_.snapshot().lost};
        std::map<const Session*, SessionSnapshot> clients;
        for (const auto& [id, session] : sessions_.sessions()) {
            if (session->activated) {
                clients[session.get()] = {session->name, session->caller.user, session->caller.role,
                                          session->security, session->since};
            }
        }
        for (const auto& [id, subscription] : subscriptions_.all()) {
            if (const auto client = clients.find(&subscription->owner()); client != clients.end()) {
                ++client->second.subscriptions;
                client->second.items += subscription->items().size();
            }
        }
        for (const EventItem* const item : contexts_.events.items) {
            if (item->queued() * snapshot.queueCapacity >= snapshot.queued * item->capacity()) {
                snapshot.queued = item->queued();
                snapshot.queueCapacity = item->capacity();
            }
        }
        for (auto& client : clients) {
            snapshot.sessions.push_back(std::move(client.second));
        }
        return snapshot;
    }

    Host& host() { return host_; }
    [[nodiscard]] std::string url() const { return endpointUrlOf(options_); }

private:
    using Handler = std::function<void(const Responder&, void* request)>;

    template <typename Service, typename Request>
    void route(Service& service, void (Service::*handle)(const Responder&, Request&)) {
        handlers_[&dataTypeOf<std::remove_const_t<Request>>()] =
            [&service, handle](const Responder& responder, void* request) {
                (service.*handle)(responder, *static_cast<Request*>(request));
            };
    }

    void routeRequests() {
        route(sessions_, &SessionService::create);
        route(sessions_, &SessionService::activate);
        route(sessions_, &SessionService::close);
        route(attributes_, &AttributeService::read);
        route(attributes_, &AttributeService::write);
        route(views_, &ViewService::browse);
        route(views_, &ViewService::browseNext);
        route(views_, &ViewService::translate);
        route(subscriptions_, &SubscriptionService::create);
        route(subscriptions_, &SubscriptionService::modify);
        route(subscriptions_, &SubscriptionService::setPublishingMode);
        route(subscriptions_, &SubscriptionService::remove);
        route(subscriptions_, &SubscriptionService::transfer);
        route(subscriptions_, &SubscriptionService::publish);
        route(subscriptions_, &SubscriptionService::republish);
        route(items_, &ItemService::create);
        route(items_, &ItemService::modify);
        route(items_, &ItemService::setMode);
        route(items_, &ItemService::setTriggering);
        route(items_, &ItemService::remove);
        route(methods_, &MethodService::call);
        handlers_[&UA_TYPES[UA_TYPES_CANCELREQUEST]] = [this](const Responder& responder,
                                                              void* request) {
            cancel(responder, *static_cast<UA_CancelRequest*>(request));
        };
        library_.config().context = this;
        library_.config().decodingBudget = [](UA_Server* server, Socket socket) noexcept {
            auto& self = *static_cast<Services*>(UA_Server_getConfig(server)->context);
            self.budgetLeft_ = self.decodingBudgetOf(socket);
            return &self.budgetLeft_;
        };
        library_.config().takeRequest = [](UA_Server* server, const UA_RequestOrigin* origin,
                                           void* request, const UA_DataType* type) noexcept {
            return static_cast<Services*>(UA_Server_getConfig(server)->context)
                ->take(*origin, request, *type);
        };
    }

    [[nodiscard]] std::size_t decodingBudgetOf(Socket socket) const {
        return gate_.isAdmitted(socket) ? limits::decodedBytes : limits::signIn::decodedBytes;
    }

    void cancel(const Responder& responder, const UA_CancelRequest& request) {
        UA_CancelResponse response{{}, responder.session()->cancel(request.requestHandle)};
        subscriptions_.dropCancelled(*responder.session());
        responder.send(response.responseHeader, UA_TYPES[UA_TYPES_CANCELRESPONSE]);
    }

    bool take(const UA_RequestOrigin& origin, void* request, const UA_DataType& type) {
        const SessionPtr session =
            origin.sessionContext != nullptr ? sessions_.sessionOf(origin) : nullptr;
        const Responder responder({library_.raw(), &summary_, origin, &type,
                                   static_cast<UA_RequestHeader*>(request)->requestHandle,
                                   decodingBudgetOf(origin.connectionId) - budgetLeft_},
                                  session);
        if (session) {
            session->lastContact = loop_->clock().now();
        }
        // These two touch no node, and open62541 answers them well.
        if (&type == &UA_TYPES[UA_TYPES_REGISTERNODESREQUEST] ||
            &type == &UA_TYPES[UA_TYPES_UNREGISTERNODESREQUEST]) {
            return false;
        }
        const auto handler = handlers_.find(&type);
        try {
            if (handler == handlers_.end()) {
                responder.fail(UA_STATUSCODE_BADSERVICEUNSUPPORTED);
            } else if (session && (session->openRequests.size() > limits::openRequestsPerSession ||
                                   session->openBytes > limits::openBytesPerSession)) {
                responder.fail(UA_STATUSCODE_BADTOOMANYOPERATIONS);
            } else {
                handler->second(responder, request);
            }
        } catch (const std::exception& failure) {
            log::error("internal error in a {}: {}", type.typeName, failure.what());
            responder.fail(UA_STATUSCODE_BADINTERNALERROR);
        }
        return true;
    }

    ServerOptions options_;
    std::shared_ptr<EventLoop> loop_;
    LibraryServer library_;
    SignInGate gate_;
    std::size_t budgetLeft_ = 0;  ///< For decoding the current request.
    UA_ServerDiagnosticsSummaryDataType summary_{};
    base::Health health_;
    Host host_;
    StandardNodes standard_;
    NamespaceMetadata metadata_;
    KnownEventTypes eventTypes_;
    ItemContexts contexts_;
    SessionService sessions_;
    AttributeService attributes_;
    ReferenceFinder finder_;
    ViewService views_;
    SubscriptionService subscriptions_;
    ItemService items_;
    MethodService methods_;
    std::optional<CertificateAlarm> certificateAlarm_;
    std::map<const UA_DataType*, Handler> handlers_;
    Registration standardNodes_;
    Registration metadataNodes_;
};

Server::Server(ServerOptions options, const base::Clock& clock,
               std::shared_ptr<stream::SiteStream> stream)
    : services_(std::make_unique<Services>(std::move(options), clock, std::move(stream))) {}

Server::~Server() = default;

Host& Server::host() {
    return services_->host();
}

void Server::start() {
    services_->start();
}

void Server::stop() {
    services_->stop();
}

std::string Server::url() const {
    return services_->url();
}

ServerSnapshot Server::snapshot() const {
    return services_->snapshot();
}

}  // namespace opcbridge::ua
