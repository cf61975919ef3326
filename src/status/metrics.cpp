#include "status/metrics.hpp"

#include <functional>

#include "base/format.hpp"
#include "base/version.hpp"

namespace opcbridge::status {
namespace {

std::string labelValue(std::string_view text) {
    std::string escaped;
    for (const char character : text) {
        if (character == '\\' || character == '"' || character == '\n') {
            escaped += '\\';
        }
        escaped += character == '\n' ? 'n' : character;
    }
    return escaped;
}

class Exposition {
public:
    explicit Exposition(std::span<const base::HealthSnapshot> bridges) : bridges_(bridges) {}

    void add(std::string_view name, std::string_view help, std::uint64_t value,
             std::string_view labels = {}) {
        declare(name, help);
        text += base::format("opcbridge_{}{} {}\n", name, labels, value);
    }

    void addForEachBridge(std::string_view name, std::string_view help, auto valueOf) {
        declare(name, help);
        for (const auto& bridge : bridges_) {
            text += base::format("opcbridge_{}{{kind=\"{}\",name=\"{}\"}} {}\n", name,
                                 labelValue(bridge.kind), labelValue(bridge.name),
                                 static_cast<std::uint64_t>(std::invoke(valueOf, bridge)));
        }
    }

    std::string text;

private:
    void declare(std::string_view name, std::string_view help) {
        text += base::format("# HELP opcbridge_{0} {1}\n# TYPE opcbridge_{0} {2}\n", name, help,
                             name.ends_with("_total") ? "counter" : "gauge");
    }

    std::span<const base::HealthSnapshot> bridges_;
};

}  // namespace

std::string metricsText(const Snapshot& snapshot, const AlarmSummary& alarms) {
    using Bridge = base::HealthSnapshot;
    Exposition out(snapshot.bridges);
    out.add("build_info", "Always 1.", 1, base::format("{{version=\"{}\"}}", base::version()));
    out.add("start_time_seconds", "When the program started, since 1970.",
            (snapshot.started - base::unixEpoch) / std::chrono::seconds{1});
    out.add("healthy", "1 if /healthz says 200.",
            snapshot.problems(alarms.unknown).empty() ? 1 : 0);
    out.addForEachBridge(
        "bridge_connected", "1 while the upstream server is connected.",
        [](const Bridge& each) { return each.state == base::LinkState::Connected; });
    out.addForEachBridge("bridge_connects_total", "Connections made to the upstream server.",
                         &Bridge::connects);
    out.addForEachBridge("bridge_passed_total", "Events or values that came from upstream.",
                         &Bridge::passed);
    out.addForEachBridge("bridge_lost_total", "Events or values that were lost.", &Bridge::lost);
    out.addForEachBridge("bridge_audits_total", "Comparisons with a fresh list from upstream.",
                         &Bridge::audits);
    out.addForEachBridge("bridge_audit_differences_total", "Changes that only an audit found.",
                         &Bridge::auditDifferences);
    out.addForEachBridge("bridge_warnings", "Things that work, but not as they should.",
                         [](const Bridge& each) { return each.warnings.size(); });
    out.addForEachBridge(
        "bridge_bad_tags", "Tags of alarms that have no usable value.",
        [](const Bridge& each) { return each.badTags ? each.badTags->size() : 0; });
    out.addForEachBridge("bridge_queued", "Entries in the fullest queue.", &Bridge::queued);
    out.addForEachBridge("bridge_queue_capacity", "The size of that queue.",
                         &Bridge::queueCapacity);
    out.addForEachBridge("bridge_clients", "Classic clients of a proxy.",
                         [](const Bridge& each) { return each.clients.size(); });
    if (const auto& server = snapshot.server) {
        out.add("ua_sessions", "Sessions of the UA server.", server->sessions.size());
        out.add("ua_lost_total", "Events or values that did not fit a UA client's queue.",
                server->lost);
        out.add("ua_queued", "Events in the fullest queue of a UA client.", server->queued);
        out.add("ua_queue_capacity", "The size of that queue.", server->queueCapacity);
    }
    out.add("certificates_awaiting_trust", "Certificates that were refused as unknown.",
            snapshot.certificates.size());
    out.add("alarms_known", "1 if the alarms of every bridge are known.",
            snapshot.knowsAllAlarms(alarms.unknown) ? 1 : 0);
    out.add("alarms_standing", "Retained conditions and branches.", alarms.counts.retained);
    out.add("alarms_unacknowledged",
            "Those that are unacknowledged, and not shelved or suppressed.",
            alarms.counts.unacknowledged);
    out.add("alarms_suppressed_or_shelved", "Those that are suppressed or shelved.",
            alarms.counts.hidden);
    out.add("alarms_raised_total", "Times that an alarm called for an operator.", alarms.raised);
    out.add("alarms_last_ten_minutes", "Those of the last ten minutes. Over 10 is a flood.",
            alarms.lastTenMinutes);
    return std::move(out.text);
}

}  // namespace opcbridge::status
