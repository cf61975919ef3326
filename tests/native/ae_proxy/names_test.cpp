#include "proxy_fixture.hpp"

namespace opcbridge::ae_proxy {
namespace {

using ae::ElementKind;
using ServersNames = ProxyTest;

const std::string latin1 = "K\xFChler";

TEST_F(ServersNames, InLatin1ReadWellAndLeadBackToTheirAlarm) {
    startAndSettle();
    auto& client = subscribe({.sources = {"Kühler"}});
    send({.source = latin1,
          .fields = {{"ConditionName", ua::Variant(std::string_view("\xDC"
                                                                    "bertemp\0\0",
                                                                    10))},
                     {"Message", ua::Variant(ua::LocalizedText{"", "90 \xB0"})}}});
    const auto event = client.last("Kühler");
    EXPECT_EQ(event.condition, "Übertemp");
    EXPECT_EQ(event.message, "90 °");
    EXPECT_EQ(com->conditionState("Kühler", "Übertemp", {}).state, 3);
    EXPECT_EQ(acknowledge(event), classic::Result{0});
    EXPECT_EQ(calls.at(0).object, node(latin1 + ".Level"));
    EXPECT_THAT(log.retained, testing::ElementsAre("Kühler"));
}

TEST_F(ServersNames, ThatDifferOnlyInTheirEncodingStayApart) {
    startAndSettle();
    auto& client = subscribe();
    send({.source = "Kühler"});
    send({.source = latin1});
    EXPECT_EQ(client.last("Kühler").condition, "Level (ns=2;l=Kühler.Level)");
    EXPECT_EQ(acknowledge(client.last("Kühler")), classic::Result{0});
    EXPECT_EQ(calls.at(0).object, node(latin1 + ".Level"));
}

TEST_F(ServersNames, OfAreasAndSourcesInLatin1ServeAsFilters) {
    addArea(
        "S\xFC"
        "d",
        "");
    addSource(latin1,
              "S\xFC"
              "d");
    expose(latin1);
    startAndSettle();
    const auto browser = com->createBrowser();
    const auto area = browser->qualifiedName(ElementKind::Area, "Süd");
    browser->changePosition(classic::BrowseDirection::To, area);
    EXPECT_EQ(browser->browse(ElementKind::Source, ""), Texts{"Kühler"});
    const auto source = browser->qualifiedName(ElementKind::Source, "Kühler");
    EXPECT_EQ(com->sourceConditions(source), Texts{"Level"});
    auto& client = subscribe({.areas = {area}, .sources = {source}});
    send({});
    send({.source = latin1});
    EXPECT_EQ(client.take(), Texts{"Kühler 3"});
}

TEST_F(ServersNames, OfTypesAreNoConditions) {
    server.nodes.addReference(node("Boiler"), UA_NS0ID_HASCONDITION,
                              ua::NodeId(UA_NS0ID_EXCLUSIVELEVELALARMTYPE));
    emit({});
    startAndSettle();
    EXPECT_EQ(com->sourceConditions("ns=2;s=Boiler"), Texts{"Level"});
    EXPECT_EQ(com->setEnabled(ElementKind::Source, {"ns=2;s=Boiler"}, false).at(0),
              classic::Result{0});
    ASSERT_EQ(calls.size(), 1U);
    EXPECT_EQ(calls[0].object, node("Boiler.Level"));
}

TEST_F(ServersNames, ThatAllMatchAFilterNeedNoItemEach) {
    for (int i = 0; i < 200; ++i) {
        addArea("Cell" + std::to_string(i), "Tanks");
    }
    addSource("Valve", "Cell7");
    emit({.source = "Valve"});
    startAndSettle();
    EXPECT_EQ(subscribe({.areas = {"*"}}).refresh(), Texts{"Valve 3"});
    EXPECT_THAT(server.monitoredNodes(),
                testing::UnorderedElementsAre(ua::NodeId(UA_NS0ID_SERVER), node("Plant")));
}

}  // namespace
}  // namespace opcbridge::ae_proxy
