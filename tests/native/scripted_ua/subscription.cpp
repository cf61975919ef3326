#include "tests/native/scripted_ua/subscription.hpp"

#include <set>

namespace opcbridge::scripted {

Subscription::Subscription(Server& server, std::uint32_t owner, base::Instant now)
    : session(owner),
      server_(server),
      lastCycle_(now),
      nextNumber_(server.habits.firstSequenceNumber) {}

void Subscription::sample(Item& item) {
    if (item.isReporting && !item.filter) {
        item.values.push_back(server_.nodes.read(item.node, UA_ATTRIBUTEID_VALUE));
        if (item.values.size() > item.queueSize) {
            item.values.pop_front();
        }
    }
}

void Subscription::report(const Event& event, std::uint32_t onlyItem) {
    for (const auto& [id, item] : items) {
        if (item.filter && item.isReporting && (onlyItem == 0 || onlyItem == id) &&
            reaches(event, item.node)) {
            const UA_EventFilter& filter = **item.filter;
            ua::Owned<UA_EventFieldList> list;
            list->clientHandle = item.handle;
            const auto fields =
                ua::allocate(list->eventFields, list->eventFieldsSize, filter.selectClausesSize);
            for (std::size_t i = 0; i < fields.size(); ++i) {
                fields[i] = fieldOf(event, filter.selectClauses[i]).release();
            }
            events_.emplace_back(id, std::move(list));
        }
    }
}

bool Subscription::reaches(const Event& event, const ua::NodeId& notifier) {
    const std::uint32_t type = event.type.standard();
    if (notifier.standard() == UA_NS0ID_SERVER || type == UA_NS0ID_REFRESHSTARTEVENTTYPE ||
        type == UA_NS0ID_REFRESHENDEVENTTYPE || type == UA_NS0ID_REFRESHREQUIREDEVENTTYPE) {
        return true;
    }
    const auto source = event.fields.find("SourceNode");
    if (source == event.fields.end()) {
        return false;
    }
    std::set<ua::NodeId> seen;
    for (std::vector open{source->second.as<ua::NodeId>().value_or(ua::NodeId())}; !open.empty();) {
        const ua::NodeId node = std::move(open.back());
        open.pop_back();
        if (seen.insert(node).second) {
            for (auto& up :
                 server_.nodes.follow(node, ua::NodeId(UA_NS0ID_HASEVENTSOURCE), false)) {
                open.push_back(std::move(up.target));
            }
        }
    }
    return seen.contains(notifier);
}

ua::Variant Subscription::fieldOf(const Event& event, const UA_SimpleAttributeOperand& clause) {
    const ua::NodeId type(clause.typeDefinitionId);
    if (type.standard() != UA_NS0ID_BASEEVENTTYPE && !server_.nodes.isSubtype(event.type, type)) {
        return {};
    }
    if (clause.browsePathSize == 0) {
        return event.conditionId.isNull() ? ua::Variant() : ua::Variant(event.conditionId);
    }
    std::string path;
    for (const auto& name : ua::spanOf(clause.browsePath, clause.browsePathSize)) {
        path += path.empty() ? "" : "/";
        path += name.namespaceIndex == 0 ? "" : std::to_string(name.namespaceIndex) + ":";
        path += ua::viewOf(name.name);
    }
    if (const auto found = event.fields.find(path); found != event.fields.end()) {
        return found->second;
    }
    return path == "EventType" ? ua::Variant(event.type) : ua::Variant();
}

bool Subscription::tick(base::Instant now, bool hasPublishRequest) {
    if (now - lastCycle_ >= std::chrono::duration<double, std::milli>(intervalMs_)) {
        lastCycle_ = now;
        idleCycles_ = hasPublishRequest ? 0 : idleCycles_ + 1;
        isLate_ = isLate_ || hasNews() || ++quietCycles_ >= keepAliveCount_;
    }
    return idleCycles_ < lifetimeCount_;
}

bool Subscription::hasNews() const {
    return !events_.empty() || std::any_of(items.begin(), items.end(), [](const auto& entry) {
        return !entry.second.values.empty();
    });
}

std::vector<UA_ExtensionObject> Subscription::takeNews() {
    std::size_t room = maxNotifications_ == 0 ? SIZE_MAX : maxNotifications_;
    std::vector<UA_MonitoredItemNotification> values;
    for (auto& [id, item] : items) {
        for (; room > 0 && !item.values.empty(); --room, item.values.pop_front()) {
            values.push_back({item.handle, item.values.front().release()});
        }
    }
    std::vector<UA_EventFieldList> events;
    for (; room > 0 && !events_.empty(); events_.pop_front()) {
        if (items.contains(events_.front().first)) {
            events.push_back(events_.front().second.release());
            --room;
        }
    }
    std::vector<UA_ExtensionObject> news;
    if (!values.empty()) {
        ua::Owned<UA_DataChangeNotification> list;
        std::copy(
            values.begin(), values.end(),
            ua::allocate(list->monitoredItems, list->monitoredItemsSize, values.size()).begin());
        news.push_back(ua::wrap(std::move(list)));
    }
    if (!events.empty()) {
        ua::Owned<UA_EventNotificationList> list;
        std::copy(events.begin(), events.end(),
                  ua::allocate(list->events, list->eventsSize, events.size()).begin());
        news.push_back(ua::wrap(std::move(list)));
    }
    return news;
}

std::uint32_t Subscription::useNumber() {
    lastNumber_ = nextNumber_;
    nextNumber_ += server_.habits.sequenceStep;
    if (nextNumber_ == 0 && !server_.habits.wrapsToZero) {
        nextNumber_ = 1;
    }
    return lastNumber_;
}

void Subscription::publish(UA_PublishResponse& response) {
    const Habits& habits = server_.habits;
    UA_NotificationMessage& message = response.notificationMessage;
    message.publishTime = server_.now().ticks;
    const auto news = takeNews();
    if (news.empty()) {
        message.sequenceNumber = habits.keepAliveUsesNumber          ? useNumber()
                                 : habits.keepAliveRepeatsLastNumber ? lastNumber_
                                                                     : nextNumber_;
    } else {
        std::copy(news.begin(), news.end(),
                  ua::allocate(message.notificationData, message.notificationDataSize, news.size())
                      .begin());
        message.sequenceNumber = useNumber();
        if (habits.keepsMessages) {
            unacknowledged[message.sequenceNumber] = ua::Owned(message);
        }
    }
    if (habits.listsAvailableNumbers) {
        auto number = ua::allocate(response.availableSequenceNumbers,
                                   response.availableSequenceNumbersSize, unacknowledged.size())
                          .begin();
        for (const auto& entry : unacknowledged) {
            *number++ = entry.first;
        }
    }
    quietCycles_ = idleCycles_ = 0;
    isLate_ = response.moreNotifications = hasNews();
}

}  // namespace opcbridge::scripted
