#pragma once

#include "ua/host/caller.hpp"
#include "ua/server/message_builder.hpp"

namespace opcbridge::ua {

class Subscription;

/// What items for values and for events share. An item queues from its creation, but reports only
/// once its subscription has adopted it, which is when the client learns of it.
class MonitoredItem {
public:
    struct Revised {
        Status status = UA_STATUSCODE_GOOD;
        double samplingInterval = 0;
        std::uint32_t queueSize = 0;
        Owned<UA_ExtensionObject> filterResult;
    };

    explicit MonitoredItem(Language language) : language_(language) {}
    virtual ~MonitoredItem() = default;
    MonitoredItem(const MonitoredItem&) = delete;
    MonitoredItem& operator=(const MonitoredItem&) = delete;

    /// Changes nothing unless the status is good.
    virtual Revised configure(const UA_MonitoringParameters& parameters,
                              UA_TimestampsToReturn times) = 0;

    /// Writes queued notifications while they fit. Returns whether any are left.
    virtual bool drain(MessageBuilder& message) = 0;
    [[nodiscard]] virtual bool hasNotifications() const = 0;

    [[nodiscard]] std::uint32_t clientHandle() const { return clientHandle_; }
    [[nodiscard]] UA_MonitoringMode mode() const { return mode_; }
    [[nodiscard]] Language language() const;

protected:
    /// Tells the subscription that there is something new in the queue.
    void announce();
    void countOverflow(MessageBuilder::Kind kind);

    void setClientHandle(std::uint32_t handle) { clientHandle_ = handle; }
    void storeMode(UA_MonitoringMode mode);

private:
    friend class Subscription;

    [[nodiscard]] bool isDisabled() const { return mode_ == UA_MONITORINGMODE_DISABLED; }

    Subscription* subscription_ = nullptr;
    std::uint32_t id_ = 0;
    std::uint32_t clientHandle_ = 0;
    UA_MonitoringMode mode_ = UA_MONITORINGMODE_DISABLED;
    Language language_;
    bool listed_ = false;
    bool triggered_ = false;
};

}  // namespace opcbridge::ua
