#pragma once

#include "app/config/configuration.hpp"
#include "app/site/part.hpp"
#include "classic/ae/server.hpp"
#include "classic/client/endpoint.hpp"
#include "classic/credentials.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::app {

/// From a ClassicConnectionConfig to COM. On Windows only.
class ClassicConnection {
public:
    explicit ClassicConnection(ClassicConnectionConfig config) : config_(std::move(config)) {}

    [[nodiscard]] const classic::Url& url() const { return config_.url; }

    /// Reads the password anew, so call it for each attempt to connect. Throws base::FaultError.
    [[nodiscard]] std::optional<classic::Credentials> credentials() const;

    /// For an opcae:// and an opcda:// URL. Each may outlive this object.
    [[nodiscard]] classic::ae::Connector aeConnector() const;
    [[nodiscard]] classic::da::Connector daConnector() const;

    /// The same for a supervised connection.
    [[nodiscard]] std::vector<classic::Endpoint<classic::ae::Server>> aeEndpoints() const;
    [[nodiscard]] std::vector<classic::Endpoint<classic::da::Server>> daEndpoints() const;

    /// Of either protocol: opens COM as `configuration` would, waits for the server to run, and has
    /// it connect a callback.
    [[nodiscard]] Probes probes(const std::string& name, const Configuration& configuration) const;

private:
    [[nodiscard]] std::function<std::string()> program() const;

    ClassicConnectionConfig config_;
};

}  // namespace opcbridge::app
