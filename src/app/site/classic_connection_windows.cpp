#include "app/site/classic_connection.hpp"
#include "app/site/com_classes.hpp"
#include "base/format.hpp"
#include "classic/client/probe.hpp"
#include "com/client/ae_client.hpp"
#include "com/client/da/da_client.hpp"
#include "com/client/diagnosis.hpp"

namespace opcbridge::app {

std::optional<classic::Credentials> ClassicConnection::credentials() const {
    const Account& account = config_.account;
    return account.user ? std::optional(classic::Credentials{*account.user, account.readPassword()})
                        : std::nullopt;
}

classic::ae::Connector ClassicConnection::aeConnector() const {
    return [self = *this] { return com::aeConnector(self.url(), self.credentials())(); };
}

classic::da::Connector ClassicConnection::daConnector() const {
    return [self = *this] { return com::daConnector(self.url(), self.credentials())(); };
}

std::function<std::string()> ClassicConnection::program() const {
    return [url = url()] { return com::RemoteClass(url).program(); };
}

std::vector<classic::Endpoint<classic::ae::Server>> ClassicConnection::aeEndpoints() const {
    return {{aeConnector(), program(), url().text()}};
}

std::vector<classic::Endpoint<classic::da::Server>> ClassicConnection::daEndpoints() const {
    return {{daConnector(), program(), url().text()}};
}

Probes ClassicConnection::probes(const std::string& name,
                                 const Configuration& configuration) const {
    constexpr base::Millis timeToLoad{30'000};
    const auto probed = std::make_shared<classic::Probed>();
    return {{.title = base::format("{}: connect to {}", name, url().text()),
             .run =
                 [&configuration, probed, timeToLoad, self = *this] {
                     startCom(configuration);
                     *probed = self.url().protocol == classic::Protocol::DataAccess
                                   ? classic::probe(self.daEndpoints()[0], timeToLoad)
                                   : classic::probe(self.aeEndpoints()[0], timeToLoad);
                     com::requireMarshalling(self.url().protocol);
                 },
             .warning = {probed, &probed->warning}}};
}

}  // namespace opcbridge::app
