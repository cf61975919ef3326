#include "app/site/alarm_server_part.hpp"

#include <set>
#include <thread>

#include "app/site/ua_connection.hpp"
#include "app/system/file_lock.hpp"
#include "base/files.hpp"
#include "base/worker.hpp"
#include "bridges/alarm_server/alarm_server.hpp"
#include "bridges/alarm_server/da_tags.hpp"
#include "bridges/alarm_server/tag_probe.hpp"
#include "bridges/alarm_server/ua_tags.hpp"

#ifdef _WIN32
#include "app/site/classic_connection.hpp"
#endif

namespace opcbridge::app {
namespace {

/// Two alarm servers would overwrite each other's states. One that is just stopping is waited for.
std::shared_ptr<void> lockAlarmStates(const std::filesystem::path& stateDir) {
    for (int attempt = 0; attempt < 50; ++attempt) {
        if (auto lock = tryLockFile(stateDir / "alarms.lock")) {
            return lock;
        }
        std::this_thread::sleep_for(base::Millis{100});
    }
    throw base::FaultError(
        {base::format("another opcbridge keeps its alarms in {}", base::toText(stateDir)),
         "Stop it, or give this configuration a state_dir of its own."});
}

std::string urlOf(const UpstreamConfig& upstream) {
    const auto* const classic = std::get_if<UpstreamConfig::Classic>(&upstream.server);
    return classic != nullptr ? classic->connection.url.text()
                              : std::get<UaConnectionConfig>(upstream.server).url;
}

std::unique_ptr<alarm_server::TagSource> makeTagSource(
    const UpstreamConfig& upstream, StateFolder& state,
    const std::shared_ptr<base::Health>& health) {
#ifdef _WIN32
    if (const auto* const classic = std::get_if<UpstreamConfig::Classic>(&upstream.server)) {
        return alarm_server::makeDaTags(
            {ClassicConnection(classic->connection).daEndpoints(), health, classic->timeout},
            upstream.sampling);
    }
#endif
    return alarm_server::makeUaTags(
        clientOptionsOf(std::get<UaConnectionConfig>(upstream.server), state, health),
        upstream.sampling);
}

Probes upstreamProbes(const UpstreamConfig& upstream,
                      [[maybe_unused]] const Configuration& configuration, StateFolder& state) {
#ifdef _WIN32
    if (const auto* const classic = std::get_if<UpstreamConfig::Classic>(&upstream.server)) {
        return ClassicConnection(classic->connection).probes(upstream.name, configuration);
    }
#endif
    return uaConnectionProbes(upstream.name, std::get<UaConnectionConfig>(upstream.server), state);
}

std::vector<std::string_view> tagsOf(const alarms::Definitions& alarms, std::string_view upstream) {
    std::set<std::string_view> tags;
    for (const auto& alarm : alarms) {
        if (alarm->upstream == upstream) {
            tags.insert({alarm->input, alarm->setpoint, alarm->suppressInput});
        }
    }
    tags.erase("");
    return {tags.begin(), tags.end()};
}

class AlarmServerPart final : public Part {
public:
    AlarmServerPart(const AlarmServerConfig& config, UaServer& server, StateFolder& state)
        : lock_(lockAlarmStates(state.path())),
          alarms_(
              server, server.host(), config.alarms, openUpstreams(config, state),
              alarm_server::loadStates(*state.database(), config.alarms, base::systemClock().now()),
              state.database(), disk_.executor()) {
        log::write(config.alarms.empty() ? log::Level::Warning : log::Level::Info,
                   base::format("alarms defined: {}", config.alarms.size()));
    }

    void start() override { alarms_->start(); }
    void stop() override { alarms_->stop(); }

private:
    std::vector<alarm_server::UpstreamSettings> openUpstreams(const AlarmServerConfig& config,
                                                              StateFolder& state) {
        std::vector<alarm_server::UpstreamSettings> upstreams;
        for (const auto& upstream : config.upstreams) {
            const auto health = addHealth("upstream", upstream.name, urlOf(upstream));
            upstreams.push_back({health, makeTagSource(upstream, state, health)});
        }
        return upstreams;
    }

    std::shared_ptr<void> lock_;
    base::Worker disk_;  ///< Writes the last states before the lock is released.
    Hosted<alarm_server::AlarmServer> alarms_;
};

}  // namespace

std::unique_ptr<Part> makeAlarmServer(const AlarmServerConfig& config, UaServer& server,
                                      StateFolder& state) {
    return std::make_unique<AlarmServerPart>(config, server, state);
}

Probes alarmServerProbes(const Configuration& configuration, StateFolder& state) {
    const auto& [upstreams, alarms] = configuration.alarmServer;
    Probes probes;
    for (const UpstreamConfig& upstream : upstreams) {
        for (auto& probe : upstreamProbes(upstream, configuration, state)) {
            probes.push_back(std::move(probe));
        }
        const auto tags = tagsOf(alarms, upstream.name);
        probes.push_back(
            {base::format("{}: read the {} tags of its alarms", upstream.name, tags.size()),
             [&upstream, &state, tags] {
                 const auto health =
                     std::make_shared<base::Health>("upstream", upstream.name, urlOf(upstream));
                 alarm_server::probeTags(*makeTagSource(upstream, state, health), tags);
             }});
    }
    return probes;
}

}  // namespace opcbridge::app
