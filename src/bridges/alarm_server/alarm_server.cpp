#include "bridges/alarm_server/alarm_server.hpp"

#include "base/format.hpp"
#include "bridges/alarm_server/alarm_event.hpp"
#include "ua/host/scatter.hpp"

namespace opcbridge::alarm_server {
namespace {

using ua::ConditionMethod;

bool isShelving(ConditionMethod method) {
    return method == ConditionMethod::TimedShelve || method == ConditionMethod::OneShotShelve ||
           method == ConditionMethod::Unshelve;
}

ua::Status perform(const ua::ConditionCall& call, const ua::Caller& caller,
                   alarms::Condition& condition, alarms::Step& step) {
    const alarms::Remark remark{call.eventId, call.comment, caller.user};
    switch (call.method) {
        case ConditionMethod::Enable: return condition.enable(step);
        case ConditionMethod::Disable: return condition.disable(step);
        case ConditionMethod::AddComment: return condition.addComment(remark, step);
        case ConditionMethod::Acknowledge: return condition.acknowledge(remark, step);
        case ConditionMethod::Confirm: return condition.confirm(remark, step);
        case ConditionMethod::TimedShelve: return condition.timedShelve(call.shelvingTime, step);
        case ConditionMethod::OneShotShelve: return condition.oneShotShelve(step);
        case ConditionMethod::Unshelve: return condition.unshelve(step);
        case ConditionMethod::Respond: return condition.checkResponse(call.selectedResponse);
    }
    return UA_STATUSCODE_BADMETHODINVALID;
}

/// Good promises that the change is on disk. Without a disk the plant must still be run, so the
/// change holds, and the result is Uncertain.
void replyOnceSaved(Saver& saver, const std::vector<Alarm*>& alarms,
                    ua::Reply<std::vector<ua::ConditionResult>> reply) {
    saver.saveNow(alarms, [alarms, reply = std::move(reply)](bool isSaved) {
        const ua::Status status = isSaved ? UA_STATUSCODE_GOOD : UA_STATUSCODE_UNCERTAIN;
        std::vector<ua::ConditionResult> results;
        results.reserve(alarms.size());
        for (const Alarm* const alarm : alarms) {
            results.push_back({status, alarm->id});
        }
        reply(std::move(results));
    });
}

template <typename Take>
void forRetained(const Alarm& alarm, base::Instant now, Take take) {
    if (alarm.condition.current().retain) {
        take(std::make_shared<AlarmEvent>(alarm, alarm.condition.current(), now));
        for (const auto& branch : alarm.condition.branches()) {
            take(std::make_shared<AlarmEvent>(alarm, branch, now));
        }
    }
}

}  // namespace

AlarmServer::AlarmServer(ua::Host& host, const alarms::Definitions& definitions,
                         std::vector<UpstreamSettings> upstreams, const StateRows& saved,
                         std::shared_ptr<store::Database> database, base::Executor& disk)
    : host_(host),
      ns_(host.nodes().reserve(std::string(namespaceUri))),
      upstreams_(makeUpstreams(std::move(upstreams))),
      plant_(ns_),
      nodes_(plant_, host.clock()),
      saver_(host, ns_, std::move(database), disk),
      publisher_(host.stream(), {"alarm_server", "Alarms", true},
                 host.posted(lifetime_.guard([this](bool isWanted) {
                     if (isWanted) {
                         publishList();
                     }
                 }))) {
    for (const auto& definition : definitions) {
        add(definition);
    }
    alarms::Step step(host.clock());
    for (const auto& [path, state] : saved) {
        if (Alarm* const alarm = plant_.alarm(path)) {
            alarm->condition.restore(state, step);
            step.events.clear();
            finishStep(*alarm, step);
        }
    }
    servedNodes_ = host.nodes().serve(ns_, nodes_);
    host.nodes().link(UA_NS0ID_SERVER, UA_NS0ID_HASNOTIFIER, plant_.root().id);
    host.nodes().link(UA_NS0ID_OBJECTSFOLDER, UA_NS0ID_ORGANIZES, plant_.root().id);
    servedConditions_ = host.addConditions(ns_, *this);
}

std::deque<Upstream> AlarmServer::makeUpstreams(std::vector<UpstreamSettings> settings) {
    std::deque<Upstream> upstreams;
    for (auto& each : settings) {
        upstreams.emplace_back(host_, ns_, std::move(each),
                               static_cast<Upstream::Listener&>(*this));
    }
    return upstreams;
}

Upstream& AlarmServer::upstreamOf(const alarms::Definition& definition) {
    for (Upstream& upstream : upstreams_) {
        if (upstream.health().name() == definition.upstream) {
            return upstream;
        }
    }
    throw std::logic_error("there is no upstream " + definition.upstream);
}

void AlarmServer::add(const alarms::Shared<alarms::Definition>& definition) {
    // The input is asked for last, so that its first value finds the others in place.
    Upstream& upstream = upstreamOf(*definition);
    const auto* const suppress = upstream.valueOf(definition->suppressInput);
    const auto* const setpoint = upstream.valueOf(definition->setpoint);
    upstream.attach(
        plant_.add(definition, {upstream.valueOf(definition->input), setpoint, suppress}));
}

void AlarmServer::start() {
    for (Upstream& upstream : upstreams_) {
        upstream.start();
    }
}

void AlarmServer::stop() {
    for (Upstream& upstream : upstreams_) {
        upstream.stop();
    }
}

void AlarmServer::evaluate(Alarm& alarm, base::Time sourceTime, alarms::Step& step) {
    alarm.condition.update(sourceTime, step);
    if (step.mustSave) {
        saver_.saveSoon(alarm);
    }
    finishStep(alarm, step);
}

void AlarmServer::finishStep(Alarm& alarm, alarms::Step& step) {
    for (auto& state : step.events) {
        unsent_.push_back({std::make_shared<AlarmEvent>(alarm, std::move(state), step.instant),
                           alarm.source.area->ofEvents});
    }
    step.events.clear();
    step.mustSave = false;
    if (const auto count = std::exchange(step.overwritten, 0); count > 0) {
        upstreamOf(alarm.definition())
            .health()
            .countLost(
                count,
                base::format("{} has max_branches unacknowledged states, so a new one replaced "
                             "the one before it",
                             alarm.id.text()));
    }
    if (const auto due = alarm.condition.nextDue()) {
        if (!alarm.timer) {
            alarm.timer = std::make_unique<base::Timer>(*host_.executor());
        }
        alarm.timer->startAt(*due, [this, &alarm] {
            alarms::Step later(host_.clock());
            evaluate(alarm, {}, later);
            publish();
        });
    } else if (alarm.timer) {
        alarm.timer->stop();
    }
}

void AlarmServer::publish() {
    publisher_.publish(stream::Origin::Live, std::exchange(unsent_, {}));
    if (isListKnown_ && *isListKnown_ != hasFirstValues()) {
        isListKnown_ = !*isListKnown_;
        publisher_.setListKnown(*isListKnown_);
    }
}

bool AlarmServer::hasFirstValues() const {
    return std::all_of(upstreams_.begin(), upstreams_.end(),
                       [](const Upstream& upstream) { return upstream.hasFirstValues(); });
}

void AlarmServer::publishList() {
    constexpr std::size_t batchSize = 1'000;
    publish();
    const base::Instant now = host_.clock().instant();
    std::vector<stream::SiteEvent> events;
    for (const auto& entry : plant_.alarms()) {
        const Alarm& alarm = entry.second;
        forRetained(alarm, now, [&](ua::EventPtr event) {
            events.push_back({std::move(event), alarm.source.area->ofEvents});
        });
        if (events.size() >= batchSize) {
            publisher_.publish(stream::Origin::Refreshed, std::exchange(events, {}));
        }
    }
    publisher_.publish(stream::Origin::Refreshed, events);
    isListKnown_ = hasFirstValues();
    publisher_.setListKnown(*isListKnown_);
}

void AlarmServer::refresh(const ua::NodeId& notifier, ua::Reply<std::vector<ua::EventPtr>> reply) {
    const Area* const area = notifier.ns() == ns_ ? plant_.area(notifier.text()) : &plant_.root();
    const base::Instant now = host_.clock().instant();
    std::vector<ua::EventPtr> events;
    for (const auto& entry : plant_.alarms()) {
        const Alarm& alarm = entry.second;
        if (area != nullptr && alarm.source.area->isWithin(*area)) {
            forRetained(alarm, now,
                        [&](ua::EventPtr event) { events.push_back(std::move(event)); });
        }
    }
    reply(std::move(events));
}

void AlarmServer::call(std::vector<ua::ConditionCall> calls, const ua::Caller& caller,
                       ua::Reply<std::vector<ua::ConditionResult>> reply) {
    ua::Gather<ua::ConditionResult> results(calls.size(), std::move(reply));
    ua::Selection<Alarm*> changed;
    alarms::Step step(host_.clock());
    for (std::size_t i = 0; i < calls.size(); ++i) {
        const ua::ConditionCall& call = calls[i];
        const NodePath path(call.object.text());
        Alarm* const alarm = plant_.alarm(path.owner);
        if (alarm == nullptr || (path.member && path.member != shelvingMember)) {
            results[i] = {UA_STATUSCODE_BADNODEIDINVALID};
            continue;
        }
        results[i] = {path.member && !isShelving(call.method)
                          ? UA_STATUSCODE_BADMETHODINVALID
                          : perform(call, caller, alarm->condition, step),
                      alarm->id};
        if (ua::isBad(results[i].status)) {
            continue;
        }
        if (call.method == ConditionMethod::Respond) {
            respond(*alarm, call.selectedResponse, results.part({i}));
        } else {
            finishStep(*alarm, step);
            changed.add(i, alarm);
        }
    }
    publish();
    if (!changed.entries.empty()) {
        replyOnceSaved(saver_, changed.entries, results.part(std::move(changed.positions)));
    }
    results.finish();
}

void AlarmServer::respond(Alarm& alarm, std::int32_t response,
                          ua::Reply<std::vector<ua::ConditionResult>> reply) {
    if (std::exchange(alarm.isResponding, true)) {
        reply({{UA_STATUSCODE_BADDIALOGNOTACTIVE, alarm.id}});
        return;
    }
    const alarms::Dialog& dialog = *alarm.definition().dialog;
    upstreamOf(alarm.definition())
        .write(dialog.output, dialog.values[response],
               [this, &alarm, response, occurrence = alarm.condition.current().occurrence,
                reply = std::move(reply)](ua::Status written) {
                   alarm.isResponding = false;
                   if (ua::isBad(written)) {
                       reply({{written, alarm.id}});
                       return;
                   }
                   alarms::Step step(host_.clock());
                   alarm.condition.responded(response, occurrence, step);
                   finishStep(alarm, step);
                   publish();
                   replyOnceSaved(saver_, {&alarm}, reply);
               });
}

}  // namespace opcbridge::alarm_server
