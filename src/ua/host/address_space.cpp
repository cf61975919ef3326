#include "ua/host/address_space.hpp"

#include <algorithm>

#include "base/fault.hpp"
#include "ua/host/scatter.hpp"

namespace opcbridge::ua {
namespace {

constexpr Status stopped = UA_STATUSCODE_BADNOCOMMUNICATION;

/// Makes the `send` of scatter() from one that takes the provider and a tracked reply.
template <typename Result, typename Send>
auto tracked(Result failure, Send send) {
    return [failure, send](auto& served, auto part, Reply<std::vector<Result>> reply) {
        auto once = served.calls.track(std::move(reply), part.size(), failure);
        send(served.provider, std::move(part), std::move(once));
    };
}

}  // namespace

AddressSpace::AddressSpace(std::string applicationUri)
    : uris_{"http://opcfoundation.org/UA/", std::move(applicationUri)} {}

NamespaceIndex AddressSpace::reserve(const std::string& uri) {
    const auto index = std::find(uris_.begin(), uris_.end(), uri) - uris_.begin();
    if (index == std::ssize(uris_)) {
        uris_.push_back(uri);
    }
    return static_cast<NamespaceIndex>(index);
}

Registration AddressSpace::serve(NamespaceIndex ns, NodeProvider& provider) {
    if (!served_.try_emplace(ns, provider).second) {
        throw base::FaultError({"two bridges have the namespace " + uris_.at(ns),
                                "Remove one, or give it another namespace_uri."});
    }
    resumeWatches(ns);
    return Registration([this, ns] { withdraw(ns); });
}

void AddressSpace::resumeWatches(NamespaceIndex ns) {
    std::vector<Watch> resumed;
    for (const auto& entry : watches_) {
        if (entry.second.node.ns() == ns) {
            resumed.push_back(entry.second);
        }
    }
    if (resumed.empty()) {
        return;
    }
    watch(resumed, [this, resumed](const std::vector<WatchResult>& results) {
        for (std::size_t i = 0; i < results.size(); ++i) {
            const auto found = watches_.find(resumed[i].sink);
            if (isBad(results[i].status) && found != watches_.end() &&
                found->second.node == resumed[i].node) {
                found->first->onValue({.status = results[i].status});
            }
        }
    });
}

void AddressSpace::withdraw(NamespaceIndex ns) {
    const auto ended = served_.extract(ns);
    std::erase_if(eventTypes_, [ns](const auto& entry) { return entry.first.ns() == ns; });
    for (auto& entry : links_) {
        std::erase_if(entry.second, [ns](const auto& link) { return link.target.ns() == ns; });
    }
    for (const auto& [sink, watch] : watches_) {
        if (watch.node.ns() == ns) {
            ended.mapped().provider.unwatch(watch.node, *sink);
            sink->onValue({.status = stopped});
        }
    }
}

void AddressSpace::link(std::uint32_t standardNode, std::uint32_t referenceType,
                        const NodeId& target) {
    links_[standardNode].push_back({referenceType, true, target});
}

void AddressSpace::addEventType(const EventType& type) {
    eventTypes_[type.id] = &type;
}

AddressSpace::Served* AddressSpace::servedAt(const NodeId& node) {
    const auto found = served_.find(node.ns());
    return found == served_.end() ? nullptr : &found->second;
}

void AddressSpace::describe(std::vector<NodeId> nodes, Reply<std::vector<NodeInfo>> reply) {
    scatter(
        std::move(nodes), std::move(reply),
        [this](const NodeId& node, NodeInfo& result) {
            result.status = UA_STATUSCODE_BADNODEIDUNKNOWN;
            return servedAt(node);
        },
        tracked(NodeInfo{stopped}, std::mem_fn(&NodeProvider::describe)));
}

void AddressSpace::browse(std::vector<NodeId> nodes, Reply<std::vector<References>> reply) {
    std::vector<std::uint32_t> standardIds(nodes.size());
    std::transform(nodes.begin(), nodes.end(), standardIds.begin(), std::mem_fn(&NodeId::standard));
    scatter<References>(
        std::move(nodes),
        [this, standardIds, reply = std::move(reply)](std::vector<References> results) {
            for (std::size_t i = 0; i < results.size(); ++i) {
                if (const auto links = links_.find(standardIds[i]); links != links_.end()) {
                    auto& references = results[i].references;
                    references.insert(references.end(), links->second.begin(), links->second.end());
                }
            }
            reply(std::move(results));
        },
        [this](const NodeId& node, References& result) {
            result.status = UA_STATUSCODE_BADNODEIDUNKNOWN;
            return servedAt(node);
        },
        tracked(References{stopped}, std::mem_fn(&NodeProvider::browse)));
}

void AddressSpace::read(std::vector<NodeId> nodes, base::Millis maxAge, const Caller& caller,
                        Reply<std::vector<DataValue>> reply) {
    scatter(
        std::move(nodes), std::move(reply),
        [this](const NodeId& node, DataValue& result) {
            result.status = UA_STATUSCODE_BADNODEIDUNKNOWN;
            return servedAt(node);
        },
        tracked(DataValue{.status = stopped},
                [&](NodeProvider& provider, auto part, auto partReply) {
                    provider.read(std::move(part), maxAge, caller, std::move(partReply));
                }));
}

void AddressSpace::write(std::vector<ValueToWrite> values, const Caller& caller,
                         Reply<std::vector<Status>> reply) {
    const bool allowed = caller.role == Role::Operator;
    scatter(
        std::move(values), std::move(reply),
        [&](const ValueToWrite& value, Status& result) {
            result = allowed ? UA_STATUSCODE_BADNODEIDUNKNOWN : UA_STATUSCODE_BADUSERACCESSDENIED;
            return allowed ? servedAt(value.node) : nullptr;
        },
        tracked(stopped, [&](NodeProvider& provider, auto part, auto partReply) {
            provider.write(std::move(part), caller, std::move(partReply));
        }));
}

bool AddressSpace::pushesValues(const NodeId& node) const {
    const auto found = served_.find(node.ns());
    return found != served_.end() && found->second.provider.pushesValues(node);
}

void AddressSpace::watch(std::vector<Watch> watches, Reply<std::vector<WatchResult>> reply) {
    scatter(
        std::move(watches), std::move(reply),
        [this](const Watch& watch, WatchResult& result) {
            result.status = UA_STATUSCODE_BADNODEIDUNKNOWN;
            watches_[watch.sink] = watch;
            return servedAt(watch.node);
        },
        tracked(WatchResult{stopped}, std::mem_fn(&NodeProvider::watch)));
}

void AddressSpace::unwatch(const NodeId& node, ValueSink& sink) {
    watches_.erase(&sink);
    if (const Served* const served = servedAt(node)) {
        served->provider.unwatch(node, sink);
    }
}

}  // namespace opcbridge::ua
