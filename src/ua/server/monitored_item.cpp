#include "ua/server/monitored_item.hpp"

#include "ua/server/subscription.hpp"

namespace opcbridge::ua {

Language MonitoredItem::language() const {
    return subscription_ != nullptr ? subscription_->owner().caller.language : language_;
}

void MonitoredItem::announce() {
    if (subscription_ != nullptr) {
        subscription_->onQueued(*this);
    }
}

void MonitoredItem::countOverflow(MessageBuilder::Kind kind) {
    if (subscription_ != nullptr) {
        auto& counters = subscription_->counters();
        ++(kind == MessageBuilder::Kind::Event ? counters.eventQueueOverFlowCount
                                               : counters.monitoringQueueOverflowCount);
    }
}

void MonitoredItem::storeMode(UA_MonitoringMode mode) {
    const bool wasDisabled = isDisabled();
    mode_ = mode;
    if (subscription_ != nullptr) {
        subscription_->disabledItems_ += (isDisabled() ? 1 : 0) - (wasDisabled ? 1 : 0);
        subscription_->listIfReporting(*this);
    }
}

}  // namespace opcbridge::ua
