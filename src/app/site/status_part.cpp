#include "app/site/status_part.hpp"

#include "app/site/server_watch.hpp"
#include "status/http_server.hpp"
#include "ua/loop/listening.hpp"

namespace opcbridge::app {
namespace {

class StatusPart final : public Part {
public:
    StatusPart(StatusConfig config, std::function<Healths()> healths, UaServer* server,
               std::shared_ptr<ua::TrustList> trustList)
        : config_(std::move(config)),
          siteHealths_(std::move(healths)),
          trustList_(std::move(trustList)) {
        if (server != nullptr) {
            watch_.emplace(*server, server->server(), board_);
        }
    }

    void start() override {
        const ListenAddress& listen = config_.listen;
        status::HostRules hosts{config_.hosts, !listen.isLoopback()};
        hosts.names.push_back(listen.host);
        http_.emplace(listen.host, listen.port,
                      status::Routes(
                          hosts, [this] { return snapshot(); }, board_));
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
        if (watch_) {
            snapshot.server = (*watch_)->latest();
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
    status::AlarmBoard board_{base::systemClock()};
    std::optional<Hosted<ServerWatch>> watch_;
    std::optional<status::HttpServer> http_;
};

}  // namespace

std::unique_ptr<Part> makeStatusPage(const StatusConfig& config,
                                     const std::shared_ptr<stream::SiteStream>& /*stream*/,
                                     std::function<Healths()> healths, UaServer* server,
                                     std::shared_ptr<ua::TrustList> trustList) {
    return std::make_unique<StatusPart>(config, std::move(healths), server, std::move(trustList));
}

Probes statusPageProbes(const StatusConfig& config) {
    return {{"status page: listen on " + config.listen.text(),
             [&config] { ua::checkCanListen(config.listen.host, config.listen.port); }}};
}

}  // namespace opcbridge::app
