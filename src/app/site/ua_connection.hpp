#pragma once

#include "app/site/part.hpp"
#include "app/site/state_folder.hpp"
#include "ua/client/client.hpp"

/// From a UaConnectionConfig to what a UA client takes.
namespace opcbridge::app {

/// Without an application certificate or a trust list.
ua::ConnectionSettings connectionSettingsOf(const UaConnectionConfig& config);

/// Gives the connection the site's application certificate and trust list, if it needs them.
/// `health` is warned before the server's certificate expires.
void useCertificatesOf(StateFolder& state, ua::ConnectionSettings& settings,
                       std::shared_ptr<base::Health> health = {});

/// For a part's client, which has the name of `health` and reports to it.
ua::ClientOptions clientOptionsOf(const UaConnectionConfig& config, StateFolder& state,
                                  std::shared_ptr<base::Health> health);

/// One for each URL, which opens a session and closes it.
Probes uaConnectionProbes(const std::string& name, const UaConnectionConfig& config,
                          StateFolder& state);

}  // namespace opcbridge::app
