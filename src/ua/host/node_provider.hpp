#pragma once

#include <optional>
#include <vector>

#include "base/time.hpp"
#include "ua/host/caller.hpp"

namespace opcbridge::ua {

/// What Browse says of a reference's target.
struct NodeSummary {
    UA_NodeClass nodeClass = UA_NODECLASS_OBJECT;
    QualifiedName browseName;
    LocalizedText displayName;  ///< If null, the browse name.
    NodeId typeDefinition;      ///< Browse adds the HasTypeDefinition reference.
};

/// A node's attributes, all but its value.
struct NodeInfo {
    Status status = UA_STATUSCODE_GOOD;  ///< If bad, there is no such node and the rest is void.
    NodeSummary summary;
    LocalizedText description;
    bool isNotifier = false;
    bool isAbstract = false;

    // For variables only.
    NodeId dataType;
    std::int32_t valueRank = UA_VALUERANK_SCALAR;
    bool readable = true;
    bool writable = false;
    bool writesStatusAndTime = false;  ///< Along with a value, if it is writable.
    double minimumSamplingInterval = 0;
    std::optional<UA_Range> euRange;  ///< What a percent deadband refers to.
};

struct Reference {
    std::uint32_t type = 0;  ///< A UA_NS0ID_... reference type.
    bool isForward = true;
    NodeId target;
    std::optional<NodeSummary> summary;  ///< If left out, the target's provider is asked.
};

struct References {
    Status status = UA_STATUSCODE_GOOD;
    std::vector<Reference> references;
};

struct ValueToWrite {
    NodeId node;
    DataValue value;
    std::string indexRange;
};

/// Takes the values of one MonitoredItem. The server applies its deadband and index range.
class ValueSink {
public:
    virtual ~ValueSink() = default;
    virtual void onValue(DataValue value) = 0;
};

struct Watch {
    NodeId node;
    base::Millis interval{};
    ValueSink* sink = nullptr;
};

struct WatchResult {
    Status status = UA_STATUSCODE_GOOD;
    base::Millis interval{};  ///< As revised.
};

/// Serves the nodes of one namespace, making them on demand. It is called on the host's executor
/// and must not block: what takes time is answered later. A batch gets one result an entry, in
/// order.
class NodeProvider {
public:
    virtual ~NodeProvider() = default;

    virtual void describe(std::vector<NodeId> nodes, Reply<std::vector<NodeInfo>> reply) = 0;

    /// All references in both directions. The server filters them and cuts them into pages.
    virtual void browse(std::vector<NodeId> nodes, Reply<std::vector<References>> reply) = 0;

    /// The Value attribute, so Bad_AttributeIdInvalid for a node that is no variable. The server
    /// applies index ranges and fills in a missing server time.
    virtual void read(std::vector<NodeId> nodes, base::Millis maxAge, const Caller& caller,
                      Reply<std::vector<DataValue>> reply) = 0;

    /// Called for operators only. Unless overridden, nothing is writable.
    virtual void write(std::vector<ValueToWrite> values, const Caller& caller,
                       Reply<std::vector<Status>> reply);

    /// Whether watch() feeds this variable. If not, the server samples it with read().
    [[nodiscard]] virtual bool pushesValues(const NodeId& /*node*/) const { return false; }

    /// Feeds each sink the current value and every change, until it is unwatched or its entry
    /// fails. Either may happen before the reply.
    virtual void watch(std::vector<Watch> watches, Reply<std::vector<WatchResult>> reply);
    virtual void unwatch(const NodeId& /*node*/, ValueSink& /*sink*/) {}
};

/// A provider that has every answer at hand.
class LocalNodes : public NodeProvider {
public:
    [[nodiscard]] virtual std::optional<NodeInfo> info(const NodeId& node) const = 0;

    /// These two are asked only about nodes that info() knows.
    [[nodiscard]] virtual std::vector<Reference> references(const NodeId& node) const = 0;
    [[nodiscard]] virtual DataValue value(const NodeId& variable, Language language) const = 0;

    void describe(std::vector<NodeId> nodes, Reply<std::vector<NodeInfo>> reply) final;
    void browse(std::vector<NodeId> nodes, Reply<std::vector<References>> reply) override;
    void read(std::vector<NodeId> nodes, base::Millis maxAge, const Caller& caller,
              Reply<std::vector<DataValue>> reply) final;
};

}  // namespace opcbridge::ua
