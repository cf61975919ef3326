#include "app/site/status_part.hpp"

#include <set>

#include "app/site/server_sampler.hpp"
#include "status/http/http_server.hpp"
#include "ua/loop/listening.hpp"

namespace opcbridge::app {
namespace {

/// A proxy of our own server has only the alarms that the page shows already.
status::AlarmList::IsRepeater proxiesOfOwnServer(const Configuration& configuration) {
    std::set<std::string> names;
    for (const auto& proxy : configuration.aeProxies) {
        if (configuration.isOwnServer(proxy.connection.url)) {
            names.insert(proxy.comClass.progId);
        }
    }
    return [names](const stream::Bridge& bridge) {
        return bridge.kind == "ae_proxy" && names.contains(bridge.name);
    };
}

class StatusPart final : public Part {
public:
    StatusPart(const Configuration& configuration, std::shared_ptr<stream::SiteStream> stream,
               std::function<Healths()> healths, UaServer* server,
               std::shared_ptr<ua::TrustList> trustList)
        : config_(configuration.status.value()),
          siteHealths_(std::move(healths)),
          trustList_(std::move(trustList)),
          alarms_(std::move(stream), base::systemClock(), proxiesOfOwnServer(configuration)) {
        if (server != nullptr) {
            sampler_.emplace(*server, server->server());
        }
    }

    void start() override {
        const ListenAddress& listen = config_.listen;
        status::HostRules hosts{config_.hosts, !listen.isLoopback()};
        hosts.names.push_back(listen.host);
        http_.emplace(listen.host, listen.port,
                      status::Routes(
                          hosts, [this] { return snapshot(); }, alarms_));
        log::info("the status page is at http://{}/", listen.text());
        if (!listen.isLoopback()) {
            log::warning("the status page has no sign-in: anyone who can reach {} sees the alarms",
                         listen.text());
        }
    }

    void stop() override { http_.reset(); }

private:
    [[nodiscard]] status::Snapshot snapshot() const {
        status::Snapshot snapshot{base::systemClock().now(), started_};
        for (const auto& health : siteHealths_()) {
            snapshot.bridges.push_back(health->snapshot());
        }
        if (sampler_) {
            snapshot.server = (*sampler_)->latest();
        }
        for (const auto& certificate : trustList_->awaitingTrust()) {
            snapshot.certificates.push_back({certificate.subject, certificate.thumbprint});
        }
        return snapshot;
    }

    StatusConfig config_;
    std::function<Healths()> siteHealths_;
    std::shared_ptr<ua::TrustList> trustList_;
    base::Time started_ = base::systemClock().now();
    status::AlarmList alarms_;
    std::optional<Hosted<ServerSampler>> sampler_;
    std::optional<status::HttpServer> http_;
};

}  // namespace

std::unique_ptr<Part> makeStatusPage(const Configuration& configuration,
                                     const std::shared_ptr<stream::SiteStream>& stream,
                                     std::function<Healths()> healths, UaServer* server,
                                     std::shared_ptr<ua::TrustList> trustList) {
    return std::make_unique<StatusPart>(configuration, stream, std::move(healths), server,
                                        std::move(trustList));
}

Probes statusPageProbes(const StatusConfig& config) {
    return {{"status page: listen on " + config.listen.text(),
             [&config] { ua::checkCanListen(config.listen.host, config.listen.port); }}};
}

}  // namespace opcbridge::app
