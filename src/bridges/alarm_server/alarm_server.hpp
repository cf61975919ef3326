#pragma once

#include "bridges/alarm_server/nodes.hpp"
#include "bridges/alarm_server/saver.hpp"
#include "bridges/alarm_server/upstream.hpp"

namespace opcbridge::alarm_server {

constexpr std::string_view namespaceUri = "urn:opcbridge:alarms";

/// Evaluates alarms on the tags of its upstreams, and serves them as Part 9 conditions.
class AlarmServer final : public ua::ConditionSource, private Upstream::Listener {
public:
    /// `saved` is what loadStates gave. From then on the database is written on `disk`, which also
    /// gets the last changes when the server is destroyed.
    AlarmServer(ua::Host& host, const alarms::Definitions& definitions,
                std::vector<UpstreamSettings> upstreams, const StateRows& saved,
                std::shared_ptr<store::Database> database, base::Executor& disk);

    /// These two start and stop the sources, and are not for the host's executor.
    void start();
    void stop();

    void refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) override;
    void call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
              ua::Reply<std::vector<ua::ConditionResult>> reply) override;

private:
    std::deque<Upstream> makeUpstreams(std::vector<UpstreamSettings> settings);
    Upstream& upstreamOf(const alarms::Definition& definition);
    void add(const alarms::Shared<alarms::Definition>& definition);

    void evaluate(Alarm& alarm, base::Time sourceTime, alarms::Step& step) override;
    void publish() override;
    void publishList();
    [[nodiscard]] bool hasFirstValues() const;

    /// Takes what came of a step on this alarm: queues its events and sets its timer.
    void finishStep(Alarm& alarm, alarms::Step& step);

    void respond(Alarm& alarm, std::int32_t response,
                 ua::Reply<std::vector<ua::ConditionResult>> reply);

    ua::Host& host_;
    ua::NamespaceIndex ns_;
    std::deque<Upstream> upstreams_;
    Plant plant_;
    Nodes nodes_;
    Saver saver_;
    std::vector<stream::SiteEvent> unsent_;
    std::optional<bool> isListKnown_;  ///< What the stream was told, once it has the list.
    base::Lifetime lifetime_;
    stream::Publisher publisher_;
    ua::Registration servedNodes_;
    ua::Registration servedConditions_;
};

}  // namespace opcbridge::alarm_server
