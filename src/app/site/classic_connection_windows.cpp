#include "app/site/classic_connection.hpp"
#include "app/site/com_classes.hpp"
#include "base/format.hpp"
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

Probes ClassicConnection::probes(const std::string& name,
                                 const Configuration& configuration) const {
    return {{base::format("{}: connect to {}", name, url().text()), [&configuration, self = *this] {
                 startCom(configuration);
                 com::tryServer(com::Link(self.url(), self.credentials()));
             }}};
}

}  // namespace opcbridge::app
