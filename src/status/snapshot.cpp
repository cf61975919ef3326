#include "status/snapshot.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::status {
namespace {

bool isDown(const base::HealthSnapshot& bridge) {
    return bridge.state != base::LinkState::Connected;
}

}  // namespace

std::vector<std::string> Snapshot::problems(std::span<const stream::BridgePtr> unknown) const {
    std::vector<std::string> lines;
    for (const auto& bridge : bridges) {
        if (isDown(bridge)) {
            lines.push_back(base::format(
                "{}: no link to {}: {}", bridge.name, bridge.upstream,
                bridge.fault.cause.empty() ? "still connecting" : bridge.fault.text()));
        }
    }
    for (const auto& publisher : unknown) {
        const auto explains = [&](const base::HealthSnapshot& bridge) {
            const bool isItsLink =
                publisher->kind == "alarm_server"
                    ? bridge.kind == "upstream"
                    : bridge.kind == publisher->kind && bridge.name == publisher->name;
            return isItsLink && isDown(bridge);
        };
        if (std::none_of(bridges.begin(), bridges.end(), explains)) {
            lines.push_back(publisher->name + ": the alarm list is not yet known");
        }
    }
    if (server && !server->isResponding) {
        lines.push_back(base::format("the UA server at {} is not responding", server->url));
    }
    std::transform(lines.begin(), lines.end(), lines.begin(), base::escapeControls);
    return lines;
}

bool Snapshot::knowsAllAlarms(std::span<const stream::BridgePtr> unknown) const {
    const auto hidesAlarms = [](const base::HealthSnapshot& bridge) {
        return isDown(bridge) && !bridge.kind.starts_with("da_");
    };
    return unknown.empty() && std::none_of(bridges.begin(), bridges.end(), hidesAlarms) &&
           (!server || server->isResponding);
}

}  // namespace opcbridge::status
