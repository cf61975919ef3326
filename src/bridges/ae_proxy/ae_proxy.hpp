#pragma once

#include "bridges/ae_proxy/settings.hpp"
#include "classic/ae/backend.hpp"
#include "store/database.hpp"
#include "stream/site_stream.hpp"
#include "ua/client/client.hpp"

namespace opcbridge::ae_proxy {

/// A UA server's alarms as a Classic A&E server (Part 9, D.3). Clients may hold it beyond stop(),
/// and their calls then fail.
class Proxy : public ae::Backend {
public:
    using Backend::Backend;

    virtual void start() = 0;
    virtual void stop() = 0;
};

/// `options` must have a health. Throws base::FaultError if the stored ids are refused.
std::shared_ptr<Proxy> makeProxy(Settings settings, const ua::ClientOptions& options,
                                 std::shared_ptr<store::Database> database,
                                 std::shared_ptr<stream::SiteStream> stream,
                                 ae::SubscriberSettings clients = {});

}  // namespace opcbridge::ae_proxy
