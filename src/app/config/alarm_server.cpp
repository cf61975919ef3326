#include "app/config/alarm_server.hpp"

#include "alarms/lists/csv.hpp"
#include "app/config/alarm_row.hpp"
#include "base/files.hpp"
#include "bridges/alarm_server/ua_tags.hpp"

namespace opcbridge::app {
namespace {

bool namesClassicServer(Table& table) {
    const TomlNode* const server = table.raw("server");
    const auto* const url = server != nullptr ? std::get_if<std::string>(&server->value) : nullptr;
    return url != nullptr && classic::protocolOf(*url);
}

UpstreamConfig readUpstream(Table& table, bool hasCom) {
    UpstreamConfig config{table.uniqueText("name", "upstream")};
    auto& sampling = config.sampling;
    sampling.interval =
        table.duration("sampling", {}, std::chrono::hours{1}).value_or(sampling.interval);
    if (namesClassicServer(table)) {
        if (!hasCom) {
            table.fault("server", "a Classic server can be reached from Windows only");
        }
        config.server =
            UpstreamConfig::Classic{readClassicConnection(table, classic::Protocol::DataAccess),
                                    readTimeout(table).value_or(base::Millis{10'000})};
    } else {
        config.server = readUaConnection(table);
        sampling.queueSize = static_cast<std::uint32_t>(
            table.count("queue_size", 1, 100'000).value_or(sampling.queueSize));
    }
    return config;
}

alarms::UpstreamRules rulesOf(const UpstreamConfig& upstream) {
    const auto* const connection = std::get_if<UaConnectionConfig>(&upstream.server);
    const bool isUa = connection != nullptr && ua::EndpointUrl::parse(connection->url);
    return {upstream.name, isUa ? alarm_server::checkUaTag : nullptr};
}

void readAlarmFiles(Table& root, alarms::AlarmList& alarmList) {
    constexpr std::size_t maxBytes = 256 << 20;
    for (const auto& path : root.paths("alarm_files")) {
        try {
            const auto shown = path.lexically_proximate(root.file().folder());
            for (const auto& fault :
                 alarms::readCsv(base::readFile(path, maxBytes), base::toText(shown), alarmList)) {
                root.file().addFault(fault);
            }
        } catch (const std::runtime_error& failure) {
            root.fault("alarm_files", failure.what());
        }
    }
}

}  // namespace

AlarmServerConfig readAlarmServer(Table& root, bool hasCom) {
    AlarmServerConfig config;
    std::vector<alarms::UpstreamRules> rules;
    for (Table* const table : root.tables("upstream")) {
        rules.push_back(rulesOf(config.upstreams.emplace_back(readUpstream(*table, hasCom))));
    }
    alarms::AlarmList alarmList(std::move(rules));
    for (Table* const table : root.tables("alarm")) {
        AlarmRow row(*table);
        alarmList.add(row);
    }
    readAlarmFiles(root, alarmList);
    config.alarms = std::move(alarmList).take();
    return config;
}

}  // namespace opcbridge::app
