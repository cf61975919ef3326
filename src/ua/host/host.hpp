#pragma once

#include "ua/host/address_space.hpp"
#include "ua/host/event_hub.hpp"
#include "ua/host/system_alarms.hpp"

namespace opcbridge::ua {

/// The side of our UA server that bridges see. It has no network, so a test can drive a bridge
/// through a Host on a ManualExecutor.
///
/// While the executor's thread runs, all of this belongs to it, and bridges are built and destroyed
/// on it.
class Host {
public:
    explicit Host(std::shared_ptr<base::Executor> executor,
                  std::string applicationUri = "urn:opcbridge",
                  std::shared_ptr<stream::SiteStream> stream = nullptr);

    /// Shared, so that a thread which outlives the bridge can still post, in vain.
    [[nodiscard]] const std::shared_ptr<base::Executor>& executor() const { return executor_; }
    [[nodiscard]] const base::Clock& clock() const { return executor_->clock(); }

    [[nodiscard]] const std::shared_ptr<stream::SiteStream>& stream() const { return stream_; }
    AddressSpace& nodes() { return nodes_; }
    EventHub& events() { return events_; }
    SystemAlarms& systemAlarms() { return systemAlarms_; }

    /// At the registration's end open calls fail, and clients get RefreshRequired.
    Registration addConditions(NamespaceIndex ns, ConditionSource& source);

    /// `handler`, made to run on the executor.
    [[nodiscard]] stream::Publisher::DemandHandler posted(
        stream::Publisher::DemandHandler handler) const;

    /// Checks the caller's role, hands each call to its source, raises the audit events of Part 9,
    /// 5.10, and logs who did what.
    void call(std::vector<ConditionCall> calls, const Caller& caller,
              Reply<std::vector<Status>> reply, const std::string& auditEntryId = {});

private:
    struct Conditions {
        explicit Conditions(ConditionSource& source) : source(source) {}

        ConditionSource& source;
        OpenCalls calls;
        Registration inHub;
    };

    [[nodiscard]] Status resolveTypeCall(ConditionCall& call) const;

    std::shared_ptr<base::Executor> executor_;
    std::shared_ptr<stream::SiteStream> stream_;
    base::Lifetime lifetime_;
    AddressSpace nodes_;
    EventHub events_;
    stream::Publisher publisher_;  ///< Of system alarms and audit events.
    SystemAlarms systemAlarms_;
    std::map<NamespaceIndex, Conditions> conditions_;
    Registration systemNodes_;
};

}  // namespace opcbridge::ua
