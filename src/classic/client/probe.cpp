#include "classic/client/probe.hpp"

#include "classic/client/first_contact.hpp"
#include "classic/client/own_thread.hpp"
#include "classic/client/supervisor.hpp"

namespace opcbridge::classic {
namespace {

template <typename Server>
Probed probeWith(const Endpoint<Server>& endpoint, base::Millis limit,
                 std::string (*tryCallbacks)(Server&)) {
    using Connection = Supervisor<Server, Server>;
    const auto warning = std::make_shared<std::string>();
    const auto contact = std::make_shared<FirstContact>(limit);
    const auto connection = std::make_shared<OwnThread<Connection>>(
        base::systemClock(), std::vector{endpoint},
        SupervisorOptions{.clientName = "opcbridge check"},
        [warning, tryCallbacks,
         isTried = std::make_shared<std::atomic<bool>>()](std::shared_ptr<Server> server) {
            if (!isTried->exchange(true)) {
                *warning = tryCallbacks(*server);
            }
            return server;
        },
        SupervisorHandlers{[contact] { contact->up(); },
                           [contact](const auto& fault) { contact->down(fault); },
                           [contact](const auto& why) { contact->waiting(why); }});
    connection->post([](Connection& supervisor) { supervisor.start(); });
    contact->await();
    return {*warning, connection};
}

}  // namespace

Probed probe(const Endpoint<ae::Server>& endpoint, base::Millis limit) {
    return probeWith<ae::Server>(endpoint, limit, [](ae::Server& server) {
        server.createSubscription({.active = false})->setSink([](const ae::Notification&) {});
        return std::string();
    });
}

Probed probe(const Endpoint<da::Server>& endpoint, base::Millis limit) {
    return probeWith<da::Server>(endpoint, limit, [](da::Server& server) {
        const auto group = server.addGroup({.active = false});
        try {
            group->setSink([](const da::Callback&) {});
            return std::string();
        } catch (const Error& error) {
            return "Values will be polled, as " + error.fault().text();
        }
    });
}

}  // namespace opcbridge::classic
