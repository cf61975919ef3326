#pragma once

#include "classic/ae/server.hpp"
#include "classic/client/endpoint.hpp"
#include "classic/da/server.hpp"

namespace opcbridge::classic {

struct Probed {
    std::string warning;

    /// Keeps the server running, so that it need not start and load again for the next check.
    std::shared_ptr<void> connection;
};

/// For `check`: connects as a bridge does, waits up to `limit` for the server to run, and connects
/// a sink. Throws base::FaultError.
Probed probe(const Endpoint<ae::Server>& endpoint, base::Millis limit);
Probed probe(const Endpoint<da::Server>& endpoint, base::Millis limit);

}  // namespace opcbridge::classic
