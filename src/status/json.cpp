#include "status/json.hpp"

#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "base/version.hpp"

namespace opcbridge::status {
namespace {

using Json = nlohmann::json;

std::string dump(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json toJson(base::Time time) {
    return time.isSet() ? Json(base::toIso8601(time)) : Json();
}

Json toJson(const base::ClientSnapshot& client) {
    return {{"name", client.name}, {"user", client.user}, {"since", toJson(client.since)}};
}

Json toJson(const UaSession& session) {
    return {{"name", session.name},           {"user", session.user},
            {"role", session.role},           {"security", session.security},
            {"since", toJson(session.since)}, {"subscriptions", session.subscriptions},
            {"items", session.items}};
}

Json toJson(const AwaitedCertificate& certificate) {
    return {{"subject", certificate.subject}, {"thumbprint", certificate.thumbprint}};
}

Json toJson(const Period& period) {
    return {
        {"start", toJson(period.start)}, {"count", period.count}, {"flood", isFlood(period.count)}};
}

Json toJson(const Frequency& alarm) {
    return {{"bridge", alarm.bridge},
            {"source", alarm.source},
            {"condition", alarm.condition},
            {"count", alarm.count}};
}

Json toJson(const base::BadTag& tag) {
    return {{"tag", tag.tag},
            {"source", tag.source},
            {"condition", tag.condition},
            {"status", tag.status}};
}

Json toJson(const stream::BridgePtr& bridge) {
    return bridge->name;
}

Json toJson(const base::HealthSnapshot& bridge);

Json listOf(const auto& items) {
    Json list = Json::array();
    for (const auto& item : items) {
        list.push_back(toJson(item));
    }
    return list;
}

Json toJson(const base::HealthSnapshot& bridge) {
    constexpr std::array<const char*, 3> states{"connecting", "connected", "faulted"};
    constexpr std::size_t listedTags = 100;
    const auto tags = bridge.badTags ? std::span(*bridge.badTags) : std::span<const base::BadTag>();
    const bool isWaiting =
        bridge.state == base::LinkState::Connecting && !bridge.fault.cause.empty();
    const Json fault{{"cause", bridge.fault.cause}, {"cure", bridge.fault.cure}};
    return {{"kind", bridge.kind},
            {"name", bridge.name},
            {"upstream", bridge.upstream},
            {"state", states.at(static_cast<std::size_t>(bridge.state))},
            {"since", toJson(bridge.since)},
            {"fault", bridge.state == base::LinkState::Faulted ? fault : Json()},
            {"waiting", isWaiting ? fault : Json()},
            {"warnings", bridge.warnings},
            {"bad_tag_count", tags.size()},
            {"bad_tags", listOf(tags.first(std::min(tags.size(), listedTags)))},
            {"audits", bridge.audits},
            {"audit_differences", bridge.auditDifferences},
            {"connects", bridge.connects},
            {"passed", bridge.passed},
            {"lost", bridge.lost},
            {"queued", bridge.queued},
            {"queue_capacity", bridge.queueCapacity},
            {"clients", listOf(bridge.clients)}};
}

Json toJson(const UaServer& server) {
    return {{"url", server.url},
            {"responding", server.isResponding},
            {"sessions", listOf(server.sessions)},
            {"lost", server.lost},
            {"queued", server.queued},
            {"queue_capacity", server.queueCapacity}};
}

Json toJson(const Alarm& alarm) {
    return {{"bridge", alarm.bridge->name},
            {"source", alarm.source()},
            {"condition", alarm.condition()},
            {"severity", alarm.severity},
            {"message", alarm.message()},
            {"comment", alarm.comment()},
            {"quality", ua::isGood(alarm.quality()) ? "Good" : ua::statusName(alarm.quality())},
            {"time", toJson(alarm.time())},
            {"since", toJson(alarm.since)},
            {"active", alarm.isActive},
            {"acked", alarm.isAcked},
            {"confirmed", alarm.isConfirmed},
            {"suppressed_or_shelved", alarm.isHidden},
            {"branch", alarm.isBranch}};
}

// A long list is written an item at a time, as its tree would take ten times the memory.
void appendItem(std::string& list, const Json& item) {
    list.append(list.back() == '[' ? "" : ",").append(dump(item));
}

}  // namespace

std::string statusJson(const Snapshot& snapshot, const AlarmSummary& alarms) {
    const auto problems = snapshot.problems(alarms.unknown);
    return dump({{"version", base::version()},
                 {"time", toJson(snapshot.time)},
                 {"started", toJson(snapshot.started)},
                 {"healthy", problems.empty()},
                 {"problems", problems},
                 {"bridges", listOf(snapshot.bridges)},
                 {"server", snapshot.server ? toJson(*snapshot.server) : Json()},
                 {"certificates_awaiting_trust", listOf(snapshot.certificates)},
                 {"alarms",
                  {{"known", snapshot.knowsAllAlarms(alarms.unknown)},
                   {"unknown_bridges", listOf(alarms.unknown)},
                   {"standing", alarms.counts.retained},
                   {"unacknowledged", alarms.counts.unacknowledged},
                   {"suppressed_or_shelved", alarms.counts.hidden},
                   {"raised", alarms.raised},
                   {"last_ten_minutes", alarms.lastTenMinutes},
                   {"flood", isFlood(alarms.lastTenMinutes)},
                   {"periods", listOf(alarms.periods)},
                   {"most_frequent", listOf(alarms.mostFrequent)}}}});
}

std::string alarmsJson(const AlarmPage& page, bool isKnown) {
    std::string text =
        base::format(R"({{"known":{},"total":{},"matching":{},"offset":{},"alarms":[)", isKnown,
                     page.total, page.matching, page.offset);
    for (const Alarm* const alarm : page.alarms) {
        appendItem(text, toJson(*alarm));
    }
    return std::move(text.append("]}"));
}

std::string badTagsJson(const Snapshot& snapshot) {
    std::string text = R"({"bad_tags":[)";
    for (const auto& bridge : snapshot.bridges) {
        for (std::size_t i = 0; bridge.badTags && i < bridge.badTags->size(); ++i) {
            Json tag = toJson((*bridge.badTags)[i]);
            tag["bridge"] = bridge.name;
            appendItem(text, tag);
        }
    }
    return std::move(text.append("]}"));
}

}  // namespace opcbridge::status
