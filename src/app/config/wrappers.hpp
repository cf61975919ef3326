#pragma once

#include <vector>

#include "app/config/connections.hpp"
#include "bridges/ae_wrapper/options.hpp"
#include "bridges/da_wrapper/settings.hpp"

namespace opcbridge::app {

/// [[ae_wrapper]]
struct AeWrapperConfig {
    ae_wrapper::Options options;
    ClassicConnectionConfig connection;

    bool operator==(const AeWrapperConfig&) const = default;
};

/// [[da_wrapper]]
struct DaWrapperConfig {
    da_wrapper::Settings settings;
    ClassicConnectionConfig connection;

    bool operator==(const DaWrapperConfig&) const = default;
};

std::vector<AeWrapperConfig> readAeWrappers(Table& root);
std::vector<DaWrapperConfig> readDaWrappers(Table& root);

}  // namespace opcbridge::app
