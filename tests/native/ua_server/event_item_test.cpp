#include "ua/server/event_item.hpp"

#include <gmock/gmock.h>

#include "drain.hpp"
#include "ua/events/plain_event.hpp"

namespace opcbridge::ua {
namespace {

using testing::ElementsAre;

class EventItemTest : public testing::Test, EventTypeLookup, ConditionSource {
protected:
    EventItemTest() {
        Owned<UA_EventFilter> filter;
        auto& clause = allocate(filter->selectClauses, filter->selectClausesSize, 1)[0];
        clause.attributeId = UA_ATTRIBUTEID_VALUE;
        allocate(clause.browsePath, clause.browsePathSize, 1)[0] =
            QualifiedName{0, "Message"}.copy();
        Owned<UA_ExtensionObject> wrapped;
        *wrapped = wrap(std::move(filter));
        item.configure({1, 0, *wrapped, 100, true}, {});
        item.setMode(UA_MONITORINGMODE_REPORTING, {});
    }

    EventPtr alarm(std::uint32_t condition, std::string_view message) {
        auto event = std::make_shared<PlainEvent>(standardEventType(UA_NS0ID_TRIPALARMTYPE),
                                                  clock.now(), message, 1);
        event->set(Field::ConditionId, NodeId(3, condition));
        return event;
    }

    void emit(const std::vector<EventPtr>& events, stream::Origin origin = stream::Origin::Live) {
        for (const auto& event : events) {
            publisher.publish(origin, {event});
        }
    }

    void startRefresh() {
        item.refresh(hub.marker(UA_NS0ID_REFRESHSTARTEVENTTYPE),
                     hub.marker(UA_NS0ID_REFRESHENDEVENTTYPE));
    }

    std::vector<std::string> publish(std::size_t maxCount = 0, std::size_t maxBytes = 1 << 20) {
        const auto list = drainOnce<UA_EventNotificationList>(item, maxCount, maxBytes);
        std::vector<std::string> messages;
        for (const auto& event : spanOf(list->events, list->eventsSize)) {
            messages.push_back(Variant(event.eventFields[0]).as<LocalizedText>()->text);
        }
        return messages;
    }

    base::ManualClock clock;
    const NodeId server{UA_NS0ID_SERVER};
    base::Health health{"server", "test", ""};
    std::shared_ptr<stream::SiteStream> site = std::make_shared<stream::SiteStream>();
    stream::Publisher publisher{site, {"test", "test", true}, [](bool) {}};
    EventHub hub{site, clock};
    Registration source = hub.addSource(*this, 3);
    EventItem::Context context{hub, *this, health};
    Reply<std::vector<EventPtr>> answerRefresh;
    EventItem item{context, server, Language::English};

private:
    [[nodiscard]] bool isEventType(const NodeId&) const override { return true; }
    [[nodiscard]] bool hasField(const NodeId&, const std::vector<QualifiedName>&) const override {
        return true;
    }
    void refresh(const NodeId&, Reply<std::vector<EventPtr>> reply) override {
        answerRefresh = reply;
    }
    void call(std::vector<ConditionCall>, const Caller&,
              Reply<std::vector<ConditionResult>>) override {}
};

TEST_F(EventItemTest, ARefreshNeverPutsAnOlderStateAfterANewerOne) {
    startRefresh();
    emit({alarm(1, "1 cleared")});
    answerRefresh({alarm(1, "1 active"), alarm(2, "2 active"), alarm(3, "3 active")});
    EXPECT_THAT(publish(3), ElementsAre("Refresh started", "1 cleared", "2 active"));
    emit({alarm(3, "3 cleared")});
    EXPECT_THAT(publish(), ElementsAre("3 cleared", "Refresh ended"));
    EXPECT_FALSE(item.isRefreshing());
}

TEST_F(EventItemTest, LiveEventsFlowWhileASourceIsSlowToRefresh) {
    startRefresh();
    emit({alarm(1, "live")});
    EXPECT_THAT(publish(), ElementsAre("Refresh started", "live"));
    EXPECT_FALSE(item.hasNotifications());
    answerRefresh({});
    EXPECT_THAT(publish(), ElementsAre("Refresh ended"));
}

TEST_F(EventItemTest, AnOverflowKeepsTheMarkersAndAsksForARefreshAfterThisOne) {
    startRefresh();
    emit(std::vector(150, alarm(1, "flood")));
    answerRefresh({});
    const auto messages = publish();
    ASSERT_EQ(messages.size(), 104);
    EXPECT_THAT(
        std::span(messages).first(3),
        ElementsAre("Refresh started", "Events were lost because the queue was full", "flood"));
    EXPECT_THAT(std::span(messages).last(2), ElementsAre("Refresh ended", "Refresh required"));
    EXPECT_EQ(health.snapshot().lost, 50);
}

TEST_F(EventItemTest, TheEventsOfALostLinkPushNoOtherOut) {
    emit({alarm(1, "before")});
    emit(std::vector(250, alarm(2, "bad quality")), stream::Origin::Recovered);
    emit({alarm(3, "after")});
    std::vector<std::string> messages;
    while (item.hasNotifications()) {
        const auto more = publish();
        EXPECT_LE(more.size(), 101);
        messages.insert(messages.end(), more.begin(), more.end());
    }
    ASSERT_EQ(messages.size(), 252);
    EXPECT_EQ(messages.front(), "before");
    EXPECT_EQ(messages.back(), "after");
    EXPECT_EQ(health.snapshot().lost, 0);
}

TEST_F(EventItemTest, AnEventThatFitsNoMessageIsToldAsLost) {
    emit({alarm(1, std::string(9'000, 'x')), alarm(2, "small")});
    EXPECT_THAT(publish(0, 8'000),
                ElementsAre("Events were lost because the queue was full", "small"));
    EXPECT_EQ(health.snapshot().lost, 1);
}

TEST_F(EventItemTest, DisablingEndsARefreshAndIgnoresItsLateAnswer) {
    startRefresh();
    item.setMode(UA_MONITORINGMODE_DISABLED, {});
    emit({alarm(1, "unheard")});
    item.setMode(UA_MONITORINGMODE_REPORTING, {});
    answerRefresh({alarm(1, "late")});
    EXPECT_FALSE(item.hasNotifications());
}

}  // namespace
}  // namespace opcbridge::ua
