#include "bridges/da_wrapper/da_wrapper.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "bridges/da_wrapper/writing.hpp"
#include "mapping/data_value.hpp"
#include "mapping/value.hpp"

namespace opcbridge::da_wrapper {
namespace {

NodeIds reserveNamespaces(ua::AddressSpace& space, const std::string& name) {
    const ua::NamespaceIndex items = space.reserve("urn:opcbridge:da:" + name);
    return {items, space.reserve("urn:opcbridge:da-structure:" + name)};
}

}  // namespace

DaWrapper::DaWrapper(ua::Host& host, Settings settings,
                     const std::vector<classic::Endpoint<da::Server>>& endpoints,
                     std::shared_ptr<base::Health> health)
    : settings_(std::move(settings)),
      clock_(host.clock()),
      health_(std::move(health)),
      ids_(reserveNamespaces(host.nodes(), settings_.name)),
      alarm_(host.systemAlarms(), {.sourceName = settings_.name,
                                   .conditionName = "DataCommunication",
                                   .sourceNode = ids_.root()}),
      link_(host.executor(), endpoints, settings_.timeout,
            {.up = [this] { onLinkUp(); },
             .down =
                 [this](const base::Fault& fault) {
                     health_->faulted(fault);
                     onLinkDown(fault);
                 },
             .waiting =
                 [this](const base::Fault& why) {
                     health_->waiting(why);
                     onLinkDown(why);
                 },
             .tick = [this] { watched_.tick(); },
             .warn = [this](const auto& topic, const auto& text) { health_->warn(topic, text); }}),
      nodes_(settings_, ids_, link_, clock_),
      watched_(host.executor(), link_, *health_) {
    itemNodes_ = host.nodes().serve(ids_.items, *this);
    structureNodes_ = host.nodes().serve(ids_.structure, *this);
    host.nodes().link(UA_NS0ID_OBJECTSFOLDER, UA_NS0ID_ORGANIZES, ids_.root());
    host.executor()->post(lifetime_.guard([this] { link_.start(); }));
}

void DaWrapper::onLinkUp() {
    health_->connected();
    alarm_.clear("The Classic data server is connected");
    nodes_.forgetFacts();
    watched_.onLinkUp();
    firstAttempt_.end();
}

void DaWrapper::onLinkDown(const base::Fault& fault) {
    if (!alarm_.isActive()) {
        alarm_.raise("No link to the Classic data server: " + fault.cause);
    }
    watched_.onLinkDown();
    firstAttempt_.end();
}

// NOLINTBEGIN(performance-unnecessary-value-param): the interface is for providers that keep them.

void DaWrapper::describe(std::vector<ua::NodeId> nodes,
                         ua::Reply<std::vector<ua::NodeInfo>> reply) {
    nodes_.describe(nodes, std::move(reply));
}

void DaWrapper::browse(std::vector<ua::NodeId> nodes,
                       ua::Reply<std::vector<ua::References>> reply) {
    nodes_.browse(nodes, std::move(reply));
}

void DaWrapper::watch(std::vector<ua::Watch> watches,
                      ua::Reply<std::vector<ua::WatchResult>> reply) {
    watched_.watch(watches, std::move(reply));
}

void DaWrapper::read(std::vector<ua::NodeId> nodes, base::Millis maxAge,
                     const ua::Caller& /*caller*/, ua::Reply<std::vector<ua::DataValue>> reply) {
    ua::Gather<ua::DataValue> values(nodes.size(), std::move(reply));
    ua::Selection<std::string> items;
    std::map<std::string, ua::Selection<std::string>> properties;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        auto address = ids_.parse(nodes[i]);
        if (!address || address->kind == Address::Kind::Branch) {
            values[i].status =
                address ? UA_STATUSCODE_BADATTRIBUTEIDINVALID : UA_STATUSCODE_BADNODEIDUNKNOWN;
        } else {
            (address->kind == Address::Kind::Item ? items : properties[address->property])
                .add(i, std::move(address->id));
        }
    }
    const auto failure = [](ua::Status status) { return ua::DataValue{.status = status}; };
    // The largest age would mean the cache, even if there is none.
    const auto age =
        static_cast<std::uint32_t>(std::clamp<std::int64_t>(maxAge.count(), 0, da::fromCache - 1));
    const auto readItems = [age, begun = clock_.now()](da::Session& server,
                                                       const std::vector<std::string>& ids) {
        std::vector<ua::DataValue> read;
        read.reserve(ids.size());
        for (const da::Sample& sample : server.read(ids, age)) {
            read.push_back(mapping::toDataValue(sample, begun));
        }
        return read;
    };
    link_.callInParts<ua::DataValue>(Lane::Read, std::move(items.entries), readItems, failure,
                                     values.part(std::move(items.positions)));
    for (auto& [key, selection] : properties) {
        const auto readProperty = [key = key](da::Session& server,
                                              const std::vector<std::string>& ids) {
            return fetchProperty(server, ids, key);
        };
        link_.callInParts<ua::DataValue>(Lane::Describe, std::move(selection.entries), readProperty,
                                         failure, values.part(std::move(selection.positions)));
    }
    values.finish();
}

// NOLINTEND(performance-unnecessary-value-param)

void DaWrapper::write(std::vector<ua::ValueToWrite> values, const ua::Caller& caller,
                      ua::Reply<std::vector<ua::Status>> reply) {
    std::vector<std::string> deeds;
    for (std::size_t i = 0; settings_.logsWrites && i < values.size(); ++i) {
        deeds.push_back(base::format("{}: write of {} to {} by {}", settings_.name,
                                     mapping::textForLog(mapping::toClassic(values[i].value.value)),
                                     values[i].node.text(), caller.user));
    }
    ua::Gather<ua::Status> statuses(
        values.size(),
        [deeds = std::move(deeds), reply = std::move(reply)](std::vector<ua::Status> results) {
            for (std::size_t i = 0; i < deeds.size(); ++i) {
                log::audit(deeds[i] + ": " + ua::statusName(results[i]));
            }
            reply(std::move(results));
        });
    ua::Selection<PendingWrite> pending;
    for (std::size_t i = 0; i < values.size(); ++i) {
        auto address = ids_.parse(values[i].node);
        if (!address) {
            statuses[i] = UA_STATUSCODE_BADNODEIDUNKNOWN;
        } else if (!settings_.writable || address->kind == Address::Kind::Branch) {
            statuses[i] = UA_STATUSCODE_BADNOTWRITABLE;
        } else if (!values[i].indexRange.empty()) {
            // DA writes whole arrays, which would undo what the device has changed in the rest.
            statuses[i] = UA_STATUSCODE_BADWRITENOTSUPPORTED;
        } else if (settings_.writesValueOnly && values[i].value.status != UA_STATUSCODE_GOOD) {
            // Without its status, a bad value would pass for good.
            statuses[i] = UA_STATUSCODE_BADWRITENOTSUPPORTED;
        } else {
            const ItemFacts* const facts = nodes_.factsOf(address->id);
            if (settings_.writesValueOnly) {
                values[i].value.sourceTime = values[i].value.serverTime = {};
            }
            pending.add(i, {std::move(*address), std::move(values[i].value),
                            facts != nullptr ? std::optional(facts->type) : std::nullopt});
        }
    }
    std::vector<std::pair<std::size_t, std::string>> timed;
    for (std::size_t n = 0; n < pending.entries.size(); ++n) {
        const PendingWrite& each = pending.entries[n];
        if (each.value.sourceTime.isSet() || each.value.serverTime.isSet()) {
            timed.emplace_back(n, each.address.id);
        }
    }
    link_.callInParts<ua::Status>(
        Lane::Write, std::move(pending.entries), writeValues,
        [](ua::Status status) { return status; },
        [this, timed = std::move(timed),
         answer = statuses.part(std::move(pending.positions))](std::vector<ua::Status> results) {
            for (const auto& [position, id] : timed) {
                if (results[position] == UA_STATUSCODE_BADWRITENOTSUPPORTED) {
                    noteUnsupportedWrite(id);
                }
            }
            answer(std::move(results));
        });
    statuses.finish();
}

void DaWrapper::noteUnsupportedWrite(const std::string& id) {
    nodes_.noteValueOnly(id);
    if (!std::exchange(hasExplainedWrites_, true)) {
        log::warning(
            "{}: the write to {} was refused, as the server takes no timestamp with a value. Set "
            "write_value_only = true in this [[da_wrapper]] to write the value alone.",
            settings_.name, id);
    }
}

void DaWrapper::unwatch(const ua::NodeId& node, ua::ValueSink& sink) {
    watched_.unwatch(node.text(), sink);
}

}  // namespace opcbridge::da_wrapper
