#include "bridges/ae_wrapper/link_alarms.hpp"

#include "base/log.hpp"

namespace opcbridge::ae_wrapper {
namespace {

ua::SystemAlarm::Definition alarmOf(const Model& model, std::string name, std::uint16_t severity) {
    return {.sourceName = model.options.name,
            .conditionName = std::move(name),
            .sourceNode = model.areas.root(),
            .reaches = model.areas.root().ns(),
            .severity = severity};
}

}  // namespace

LinkAlarms::LinkAlarms(Context& context)
    : context_(context),
      communication_(context.host.systemAlarms(), alarmOf(context.model, "Communication", 900)),
      refresh_(context.host.systemAlarms(), alarmOf(context.model, "Refresh", 700)) {}

void LinkAlarms::connected() {
    context_.health.connected();
    communication_.clear(base::format("The link to {} works", context_.options().name));
}

void LinkAlarms::faulted(const base::Fault& fault) {
    context_.health.warn("busy", {});
    context_.health.faulted(fault);
    raiseCommunication(fault);
}

void LinkAlarms::waiting(const base::Fault& fault) {
    context_.health.waiting(fault);
    raiseCommunication(fault);
}

void LinkAlarms::setBusy(const std::optional<base::Fault>& fault) {
    context_.health.warn("busy", fault ? fault->cause : "");
    if (fault) {
        const std::chrono::duration<double> timeout = context_.options().timeout;
        raiseCommunication({base::format("the server has not answered for {:g} s, and may be busy",
                                         timeout.count())});
    } else {
        communication_.clear(base::format("The link to {} works", context_.options().name));
    }
}

void LinkAlarms::raiseCommunication(const base::Fault& fault) {
    if (!communication_.isActive()) {
        communication_.raise(
            base::format("No link to {}: {}", context_.options().name, fault.cause));
    }
}

bool LinkAlarms::setListProblem(const std::string& problem) {
    const std::string& name = context_.options().name;
    const bool wasActive = refresh_.isActive();
    if (problem.empty()) {
        refresh_.clear(base::format("No refresh of {} is outstanding", name));
    } else if (!wasActive) {
        const auto message =
            base::format("The list of {}'s alarms may be incomplete: {}", name, problem);
        log::warning("{}", message);
        refresh_.raise(message);
    }
    return wasActive;
}

}  // namespace opcbridge::ae_wrapper
