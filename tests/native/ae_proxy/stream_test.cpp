#include "base/thread.hpp"
#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

using SitesStream = ProxyTest;
using ua::Field;

ua::Variant valueOf(const ua::EventPtr& event, Field field) {
    return ua::toVariant(event->field(field, {}));
}

TEST_F(SitesStream, GetsEachEventOnceWithItsAreasAndOriginWithoutAnyClient) {
    server.nodes.addReference(node("Boilers"), UA_NS0ID_HASEVENTSOURCE, node("Tank"));
    emit({});
    startAndSettle();
    EXPECT_EQ(log.take(), Texts{"refreshed Boiler retained Plant/Boilers"});

    send({.source = "Tank"});
    send({.source = "Unlisted", .branch = "1"});
    EXPECT_EQ(log.take(), (Texts{"live Tank retained Plant/Boilers,Plant/Tanks",
                                 "live Unlisted branch", "live Unlisted retained"}));

    subscribe({.areas = {"/2:Plant", "/2:Plant/2:Boilers"}}).refresh();
    send({.active = false, .acked = true});
    EXPECT_EQ(log.take(), Texts{"live Boiler Plant/Boilers"});
}

TEST_F(SitesStream, IsToldWhenTheListIsUnknownAndWhatAnOutageHid) {
    emit({});
    startAndSettle();
    log.take();
    server.isListening = false;
    server.restart();
    pass(1s);
    EXPECT_FALSE(log.isListKnown);
    EXPECT_EQ(valueOf(log.events.back(), Field::Quality), ua::Variant(ua::StatusValue{0x80310000}));
    changeInSilence({.source = "Tank"});
    changeInSilence({.active = false, .acked = true});
    server.isListening = true;
    EXPECT_TRUE(server.advanceUntil([&] { return log.isListKnown; }));
    EXPECT_EQ(log.take(),
              (Texts{"live Boiler retained Plant/Boilers", "live opcbridge",
                     "recovered Tank retained Plant/Tanks", "recovered Boiler Plant/Boilers"}));
    EXPECT_EQ(valueOf(log.events.back(), Field::ActiveStateId), ua::Variant(false));
    std::set<std::string> ids;
    for (const auto& event : log.events) {
        EXPECT_TRUE(ids.insert(valueOf(event, Field::EventId).as<ua::ByteString>()->bytes).second);
    }
}

TEST_F(SitesStream, GivesALateReaderTheRetainedAlarms) {
    emit({});
    startAndSettle();
    StreamLog late;
    const stream::Subscription subscription(site, late);
    pass(1ms);
    EXPECT_EQ(late.take(), Texts{"refreshed Boiler retained Plant/Boilers"});
    EXPECT_TRUE(late.isListKnown);
}

TEST_F(SitesStream, LearnsTheAreaOfANewSource) {
    startAndSettle();
    pass(60s);
    addSource("Silo", "Tanks");
    send({.source = "Silo"});
    pass(11s);
    EXPECT_EQ(log.take(), (Texts{"live Silo retained", "refreshed Silo retained Plant/Tanks"}));
}

TEST_F(SitesStream, HasEventsThatOutliveTheProxyAndAreReadOnAnyThread) {
    const ua::NodeId type(2, 77);
    server.nodes.addObjectType(ua::NodeId(UA_NS0ID_EXCLUSIVELEVELALARMTYPE), type, "PumpAlarm");
    server.nodes.addVariable(type, UA_NS0ID_HASPROPERTY, node("Speed"), "Speed", ua::Variant(1.F));
    startAndSettle();
    auto sent = eventOf({.fields = {{"2:Speed", ua::Variant(14.5F)},
                                    {"HighLimit", ua::Variant(80.0)},
                                    {"InputNode", ua::Variant(node("Input"))},
                                    {"ReceiveTime", ua::Variant(clock.now())},
                                    {"ConfirmedState/Id", ua::Variant(false)}}});
    sent.type = type;
    server.emit(sent);
    pass(1s);
    proxy->stop();
    EXPECT_TRUE(log.hasEnded);
    com.reset();
    proxy.reset();

    base::Thread([&, event = log.events.at(0)] {
        EXPECT_EQ(event->type().id, type);
        EXPECT_TRUE(event->type().isA(UA_NS0ID_ALARMCONDITIONTYPE));
        EXPECT_EQ(valueOf(event, Field::ConditionId), ua::Variant(node("Boiler.Level")));
        sent.fields["Message"] = ua::Variant(ua::LocalizedText{"", "Level is high"});
        for (const auto& [path, value] : sent.fields) {
            if (const auto field = ua::fieldAt(path)) {
                EXPECT_EQ(valueOf(event, *field), value) << path;
            }
        }
        const auto& properties = event->type().allProperties();
        EXPECT_EQ(properties.back(), (ua::QualifiedName{2, "Speed"}));
        EXPECT_EQ(ua::toVariant(event->property(properties.size() - 1)), ua::Variant(14.5F));
    }).join();
}

}  // namespace
}  // namespace opcbridge::ae_proxy
