#include <algorithm>
#include <unordered_set>

#include "app/commands/client/ua_event_watch.hpp"
#include "app/commands/client/ua_flags.hpp"
#include "app/commands/client/ua_values.hpp"
#include "app/commands/commands.hpp"
#include "base/log.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::app {
namespace {

const char* kindOf(UA_NodeClass nodeClass) {
    switch (nodeClass) {
        case UA_NODECLASS_OBJECT: return "object";
        case UA_NODECLASS_VARIABLE: return "variable";
        case UA_NODECLASS_METHOD: return "method";
        case UA_NODECLASS_VIEW: return "view";
        default: return "type";
    }
}

ValueRow valueRowOf(const std::string& id, const ua::DataValue& value) {
    const auto name = ua::statusName(value.status);
    return {id,
            showUaValue(value.value),
            value.status,
            name,
            value.sourceTime.isSet() ? value.sourceTime : value.serverTime,
            ua::isBad(value.status) ? name : ""};
}

class UaValueWatch final : public Watch {
public:
    UaValueWatch(ua::Client& client, std::vector<std::string> ids, std::vector<ua::NodeId> nodes,
                 ValueRowSink sink)
        : ids_(std::move(ids)),
          sink_(std::move(sink)),
          subscription_(client, {},
                        {.values = [this](const auto& changes) { show(changes); },
                         .outcomes = [this](const auto& outcomes) { showRefusals(outcomes); }}) {
        std::vector<ua::ItemRequest> items;
        items.reserve(nodes.size());
        for (auto& node : nodes) {
            items.push_back({.handle = static_cast<ua::ItemHandle>(items.size()),
                             .node = std::move(node),
                             .samplingMs = 100,
                             .queueSize = 100});
        }
        const auto outcomes = subscription_.monitorAndWait(std::move(items));
        if (std::all_of(outcomes.begin(), outcomes.end(),
                        [](const auto& each) { return ua::isBad(each.status); })) {
            throw std::runtime_error("none of the ids can be watched: " +
                                     ua::statusName(outcomes.front().status));
        }
    }

private:
    void show(const std::vector<ua::ValueChange>& changes) const {
        std::vector<ValueRow> rows;
        for (const auto& change : changes) {
            if (change.handle < ids_.size()) {
                rows.push_back(valueRowOf(ids_[change.handle], change.value));
            }
        }
        sink_(std::move(rows));
    }

    void showRefusals(const std::vector<ua::ItemOutcome>& outcomes) const {
        for (const auto& outcome : outcomes) {
            if (ua::isBad(outcome.status)) {
                show({{outcome.handle, {.status = outcome.status}}});
            }
        }
    }

    std::vector<std::string> ids_;
    ValueRowSink sink_;
    ua::ClientSubscription subscription_;
};

class UaRemote final : public Remote {
public:
    UaRemote(const std::string& url, const Arguments& arguments)
        : url_(url),
          client_({.connection = settingsFromFlags(url, arguments),
                   .onLink = [this](const auto& status) { logLink(status); }}),
          notifier_(nodeOf(arguments.text("--notifier").value_or("i=2253"))) {}

    std::vector<ElementRow> browse(const std::string& id) override {
        const auto node = id.empty() ? ua::NodeId(UA_NS0ID_OBJECTSFOLDER) : nodeOf(id);
        const auto found = connected().browseAndWait({{node}}).front();
        require(found.status, "browse", node.toString());
        std::vector<ElementRow> rows;
        std::unordered_set<ua::NodeId> listed;
        for (const auto& child : found.references) {
            if (listed.insert(child.target).second) {
                rows.push_back({ua::readableText(child.browseName.name),
                                ua::printableId(child.target), kindOf(child.nodeClass)});
            }
        }
        return rows;
    }

    std::vector<ValueRow> read(const std::vector<std::string>& ids) override {
        std::vector<ua::NodeRead> items;
        for (auto& node : nodesOf(ids)) {
            items.push_back({std::move(node)});
        }
        std::vector<ValueRow> rows;
        for (const auto& value : connected().readAndWait(std::move(items))) {
            rows.push_back(valueRowOf(ids[rows.size()], value));
        }
        return rows;
    }

    void write(const std::string& id, const std::string& value) override {
        const auto node = nodeOf(id);
        const auto facts = connected().readAndWait(
            {{node, UA_ATTRIBUTEID_DATATYPE}, {node, UA_ATTRIBUTEID_VALUERANK}, {node}});
        require(facts[0].status, "write", id);
        const UA_DataType* const declared =
            builtInTypeOf(facts[0].value.as<ua::NodeId>().value_or(ua::NodeId()));
        const auto rank = facts[1].value.as<std::int32_t>().value_or(UA_VALUERANK_ANY);
        const bool asArray = rank >= 0 || (rank != UA_VALUERANK_SCALAR && value.starts_with('['));
        auto parsed =
            parseUaValue(value, declared != nullptr ? declared : facts[2].value.type(), asArray);
        require(client_.writeAndWait({{node, {std::move(parsed)}}}).front(), "write", id);
    }

    std::unique_ptr<Watch> watchValues(const std::vector<std::string>& ids,
                                       ValueRowSink sink) override {
        auto nodes = nodesOf(ids);
        return std::make_unique<UaValueWatch>(connected(), ids, std::move(nodes), std::move(sink));
    }

    std::unique_ptr<Watch> watchEvents(bool refresh, EventRowSink sink) override {
        UaEventWatch::Callbacks callbacks{
            [sink = std::move(sink)](std::vector<WatchedEvent> events) {
                std::vector<EventRow> rows;
                for (auto& event : events) {
                    if (!event.isBranch) {
                        rows.push_back(std::move(event.row));
                    }
                }
                sink(std::move(rows));
            }};
        if (refresh) {
            callbacks.refreshed = [](ua::Status status) {
                if (ua::isBad(status)) {
                    log::warning("the server did not list its retained alarms: {}",
                                 ua::statusName(status));
                }
            };
        }
        auto watch = std::make_unique<UaEventWatch>(connected(), notifier_, std::move(callbacks));
        log::info("watching the events of {}", url_);
        return watch;
    }

    void acknowledge(const std::string& source, const std::string& condition,
                     const std::string& comment) override {
        acknowledgeOverUa(connected(), notifier_, source, condition, comment);
    }

private:
    static void require(ua::Status status, std::string_view action, std::string_view id) {
        if (ua::isBad(status)) {
            throw std::runtime_error(
                base::format("cannot {} {}: {}", action, id, ua::statusName(status)));
        }
    }

    ua::Client& connected() {
        client_.start();
        if (const auto status = client_.awaitFirstAttempt(); !status.connected) {
            throw base::FaultError(
                {base::format("cannot reach {}: {}", url_, status.fault.cause), status.fault.cure});
        }
        return client_;
    }

    void logLink(const ua::LinkStatus& status) {
        if (status.epoch > 0 && !status.connected) {
            log::warning("no link to {}: {}", url_, status.fault.text());
        } else if (status.connected && linkLost_) {
            log::info("connected to {} again", url_);
        }
        linkLost_ = !status.connected;
    }

    ua::NodeId nodeOf(const std::string& id) {
        auto node = client_.parseNodeId(id);
        if (!node) {
            throw UsageError(base::format(
                "'{}' is no NodeId, such as i=2258, \"ns=2;s=Level\" or \"nsu=urn:plant;i=7\"",
                id));
        }
        return std::move(*node);
    }

    std::vector<ua::NodeId> nodesOf(const std::vector<std::string>& ids) {
        std::vector<ua::NodeId> nodes;
        std::transform(ids.begin(), ids.end(), std::back_inserter(nodes),
                       [this](const auto& id) { return nodeOf(id); });
        return nodes;
    }

    /// Null for an abstract type, such as Number.
    const UA_DataType* builtInTypeOf(ua::NodeId type) {
        for (int depth = 0; depth < 16; ++depth) {
            if (type.standard() == UA_NS0ID_ENUMERATION) {
                return &UA_TYPES[UA_TYPES_INT32];
            }
            if (type.standard() >= UA_NS0ID_BOOLEAN && type.standard() <= UA_NS0ID_STRUCTURE) {
                return UA_findDataType(&type.raw());
            }
            const auto parents =
                client_
                    .browseAndWait({{.node = type,
                                     .referenceType = ua::NodeId(UA_NS0ID_HASSUBTYPE),
                                     .inverse = true}})
                    .front()
                    .references;
            if (parents.empty()) {
                break;
            }
            type = parents.front().target;
        }
        return nullptr;
    }

    std::string url_;
    bool linkLost_ = false;
    ua::Client client_;
    ua::NodeId notifier_;
};

}  // namespace

Protocol uaProtocol() {
    return {"opc.tcp", uaFlags(), [](const std::string& url, const Arguments& arguments) {
                return std::make_unique<UaRemote>(url, arguments);
            }};
}

}  // namespace opcbridge::app
