#pragma once

#include "base/fault.hpp"
#include "stream/site_stream.hpp"
#include "ua/events/plain_event.hpp"
#include "ua/host/condition_source.hpp"
#include "ua/host/node_provider.hpp"

namespace opcbridge::ua {

class SystemAlarms;

/// An alarm about the bridge itself. It wants an acknowledgement while it is active, and
/// acknowledges itself on returning to normal.
class SystemAlarm {
public:
    struct Definition {
        std::uint32_t type = UA_NS0ID_SYSTEMOFFNORMALALARMTYPE;
        std::string sourceName;
        std::string conditionName = "Communication";
        NodeId sourceNode{UA_NS0ID_SERVER};
        NamespaceIndex reaches = 0;  ///< Beside the Server object, the notifiers of this namespace.
        std::uint16_t severity = 900;
    };

    /// The pair of source name and condition name must be new.
    SystemAlarm(SystemAlarms& all, Definition definition);

    /// Clears the alarm.
    ~SystemAlarm();
    SystemAlarm(const SystemAlarm&) = delete;
    SystemAlarm& operator=(const SystemAlarm&) = delete;

    /// Neither sends an event if nothing changes.
    void raise(const std::string& message);
    void clear(const std::string& message);

    /// Like raise, but asks for a new acknowledgement, since things have become worse.
    void raiseAnew(const std::string& message);

    /// A field of the subtype, for the events from now on.
    void setField(Field field, Variant value) { extraFields_[field] = std::move(value); }

    [[nodiscard]] bool isActive() const { return active_; }

private:
    friend class SystemAlarms;

    [[nodiscard]] std::string name() const;
    Status call(const ConditionCall& call, const Caller& caller);
    void report();

    SystemAlarms& all_;
    Definition definition_;
    const base::Clock& clock_;
    stream::AreasPtr areas_;
    NodeId id_;
    NodeId stateVariable_;
    std::map<Field, Variant> extraFields_;
    std::string message_;
    LocalizedText comment_;
    std::string commenter_;
    base::Time commentTime_;
    bool active_ = false;
    bool acked_ = true;
    base::Time transitionTime_;
    std::vector<std::string> eventIds_;
    EventPtr latest_;
};

/// The namespace of the system alarms, with a Boolean state variable for each (Part 9, 5.14.2).
class SystemAlarms final : public LocalNodes, public ConditionSource {
public:
    SystemAlarms(NamespaceIndex ns, stream::Publisher& publisher, const base::Clock& clock);

    /// For a new reader of the stream.
    void publishList();

    [[nodiscard]] const NodeId& folder() const { return folder_; }

    [[nodiscard]] std::optional<NodeInfo> info(const NodeId& node) const override;
    [[nodiscard]] std::vector<Reference> references(const NodeId& node) const override;
    [[nodiscard]] DataValue value(const NodeId& variable, Language language) const override;

    void refresh(const NodeId& notifier, Reply<std::vector<EventPtr>> reply) override;
    void call(std::vector<ConditionCall> calls, const Caller& caller,
              Reply<std::vector<ConditionResult>> reply) override;

private:
    friend class SystemAlarm;

    [[nodiscard]] const SystemAlarm* ownerOf(const NodeId& variable) const;

    NodeId folder_;
    NodeId normalState_;  ///< The value that each state variable has while all is well.
    stream::Publisher& publisher_;
    const base::Clock& clock_;
    std::vector<SystemAlarm*> alarms_;
};

}  // namespace opcbridge::ua
