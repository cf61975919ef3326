#pragma once

#include <map>
#include <unordered_map>

#include "ua/host/node_provider.hpp"
#include "ua/host/open_calls.hpp"
#include "ua/host/registration.hpp"

namespace opcbridge::ua {

/// All providers as one. It splits each batch by namespace and joins the answers.
class AddressSpace final : public NodeProvider {
public:
    explicit AddressSpace(std::string applicationUri);

    /// The index of `uri`, which is appended if it is new. Reserving the URIs of earlier runs first
    /// keeps their indices.
    NamespaceIndex reserve(const std::string& uri);

    /// Throws base::FaultError if the namespace has a provider already. At the registration's end
    /// open calls fail, watched values turn bad, and the namespace's links and event types go. The
    /// namespace's next provider feeds those values again.
    Registration serve(NamespaceIndex ns, NodeProvider& provider);

    /// Adds a forward reference to a node of namespace zero, such as from the Objects folder or
    /// from a standard supertype. The inverse one is the target's provider's to give.
    void link(std::uint32_t standardNode, std::uint32_t referenceType, const NodeId& target);

    /// Tells event filters of a type that is not standard, or of its new version.
    void addEventType(const EventType& type);

    [[nodiscard]] const std::vector<std::string>& namespaces() const { return uris_; }
    [[nodiscard]] const std::unordered_map<NodeId, const EventType*>& eventTypes() const {
        return eventTypes_;
    }

    void describe(std::vector<NodeId> nodes, Reply<std::vector<NodeInfo>> reply) override;
    void browse(std::vector<NodeId> nodes, Reply<std::vector<References>> reply) override;
    void read(std::vector<NodeId> nodes, base::Millis maxAge, const Caller& caller,
              Reply<std::vector<DataValue>> reply) override;
    void write(std::vector<ValueToWrite> values, const Caller& caller,
               Reply<std::vector<Status>> reply) override;
    [[nodiscard]] bool pushesValues(const NodeId& node) const override;
    void watch(std::vector<Watch> watches, Reply<std::vector<WatchResult>> reply) override;
    void unwatch(const NodeId& node, ValueSink& sink) override;

private:
    struct Served {
        explicit Served(NodeProvider& provider) : provider(provider) {}

        NodeProvider& provider;
        OpenCalls calls;
    };

    [[nodiscard]] Served* servedAt(const NodeId& node);
    void resumeWatches(NamespaceIndex ns);
    void withdraw(NamespaceIndex ns);

    std::vector<std::string> uris_;
    std::map<NamespaceIndex, Served> served_;
    std::unordered_map<ValueSink*, Watch> watches_;
    std::map<std::uint32_t, std::vector<Reference>> links_;
    std::unordered_map<NodeId, const EventType*> eventTypes_;
};

}  // namespace opcbridge::ua
