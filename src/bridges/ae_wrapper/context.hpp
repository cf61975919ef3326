#pragma once

#include "base/health.hpp"
#include "bridges/ae_wrapper/model.hpp"
#include "bridges/ae_wrapper/server/session.hpp"
#include "ua/host/host.hpp"

namespace opcbridge::ae_wrapper {

/// What the parts of one wrapper share. They all run on the host's executor.
struct Context {
    ua::Host& host;
    Model& model;
    base::Health& health;
    Connection& connection;

    [[nodiscard]] const Options& options() const { return model.options; }
    [[nodiscard]] base::Instant now() const { return host.clock().instant(); }
};

}  // namespace opcbridge::ae_wrapper
