#include "bridges/ae_proxy/areas/area_map.hpp"

#include <gmock/gmock.h>

namespace opcbridge::ae_proxy {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class MappedAreas : public testing::Test {
protected:
    MappedAreas() {
        add("Plant", {2, "Plant"}, {});
        add("North", {2, "North"}, "Plant");
        add("Star", {2, "N*"}, "Plant");
    }

    static ua::NodeId id(std::string_view name) {
        return name.empty() ? ua::NodeId(UA_NS0ID_SERVER) : ua::NodeId(2, name);
    }

    void add(std::string_view area, ua::QualifiedName name, std::string_view parent) {
        nodes[id(area)].name = std::move(name);
        nodes[id(parent)].areas.push_back(id(area));
    }

    void addSource(const std::string& source, std::string browseName, std::string sourceName) {
        nodes[id(source)] = {.name = {2, std::move(browseName)}};
        nodes[id(source)].conditions.push_back(
            {id(source + ".Trip"), {}, "Trip", std::move(sourceName)});
        nodes[id("North")].sources.push_back(id(source));
    }

    std::vector<std::string> matches(const std::string& entry) const {
        std::vector<std::string> paths;
        for (const auto& match : AreaMap(nodes).match(entry)) {
            paths.push_back(match.path);
        }
        return paths;
    }

    std::vector<std::string> areasIn(const std::string& path) const {
        std::vector<std::string> names;
        for (const auto& child : AreaMap(nodes).children(path, ae::ElementKind::Area)) {
            names.push_back(child.name);
        }
        return names;
    }

    std::vector<std::string> conditionsFrom(const std::string& source) const {
        std::vector<std::string> ids;
        for (const auto& condition : AreaMap(nodes).conditionsFrom(source)) {
            ids.emplace_back(condition.id.text());
        }
        return ids;
    }

    AreaMap::NodeMap nodes;
};

TEST_F(MappedAreas, APatternCoversWholePathsUnlessAnAreaHasThatName) {
    EXPECT_THAT(matches("*north"), ElementsAre("/2:Plant/2:North"));
    EXPECT_THAT(matches("/2:Pl?nt"), ElementsAre("/2:Plant"));
    EXPECT_THAT(matches("/2:Plant/2:N*"), ElementsAre("/2:Plant/2:N*"));
    EXPECT_THAT(matches("/2:Pla"), IsEmpty());
    EXPECT_THAT(matches(""), IsEmpty());
}

TEST_F(MappedAreas, ThePartOfAPatternThatNamesAnAreaIsTakenLiterally) {
    for (const std::string name : {"Unit #1", "Unit 51", "Line[2]", "Line2", "Open [", "A.B/C"}) {
        add(name, {2, name}, "Plant");
        add(name + " sub", {2, "Sub"}, name);
    }
    for (const std::string area : {"Unit &#1", "Line[2]", "Open [", "A&.B&/C"}) {
        const auto path = "/2:Plant/2:" + area;
        EXPECT_THAT(matches(path), ElementsAre(path));
        EXPECT_THAT(matches(path + "/*"), ElementsAre(path + "/2:Sub"));
        EXPECT_THAT(matches(path + "*"), testing::IsSupersetOf({path, path + "/2:Sub"}));
        EXPECT_THAT(matches("/2:P*/2:" + area + "/S*"), testing::Contains(path + "/2:Sub"));
    }
    EXPECT_THAT(matches("/2:Plant/2:Unit #1/*"), ElementsAre("/2:Plant/2:Unit &#1/2:Sub"));
    EXPECT_THAT(matches("/2:Plant/2:Line[[]2]/*"), ElementsAre("/2:Plant/2:Line[2]/2:Sub"));
    EXPECT_THAT(matches("/2:Plant/2:Unit ##"), ElementsAre("/2:Plant/2:Unit 51"));
    EXPECT_THAT(matches("/2:Plant/A.*C"), ElementsAre("/2:Plant/2:A&.B&/C"));
}

TEST_F(MappedAreas, ANameMatchesWithOrWithoutItsNamespaceIndex) {
    add("Boilers", {3, "Boilers"}, "Plant");
    add("Drum", {2, "Drum"}, "Boilers");
    const std::string boilers = "/2:Plant/3:Boilers";
    for (const char* entry : {"/2:Plant/Boil*", "/Plant/3:Boil*", "/Pl?nt/boil*", "*/Boil*"}) {
        EXPECT_THAT(matches(entry), ElementsAre(boilers, boilers + "/2:Drum")) << entry;
    }
    EXPECT_THAT(matches("/Plant/Boilers"), ElementsAre(boilers));
    EXPECT_THAT(matches("/2:P*/Boilers/2:D*"), ElementsAre(boilers + "/2:Drum"));
    EXPECT_THAT(matches("*/2:Plant"), ElementsAre("/2:Plant"));
    EXPECT_THAT(matches("/2:Plant/2:Boil*"), IsEmpty());
}

TEST_F(MappedAreas, SiblingsWithOneNameAreToldApartByTheirNamespace) {
    add("Other", {3, "North"}, "Plant");
    EXPECT_THAT(areasIn("/2:Plant"), ElementsAre("2:North", "N*", "3:North"));
    EXPECT_EQ(AreaMap(nodes).find("/2:Plant/3:North"), Nodes{id("Other")});
}

TEST_F(MappedAreas, ALoopIsNotFollowed) {
    nodes[id("North")].areas.push_back(id("Plant"));
    EXPECT_THAT(areasIn("/2:Plant/2:North"), IsEmpty());
    EXPECT_THAT(matches("*"), testing::SizeIs(3));
    EXPECT_THAT(AreaMap(nodes).below({id("North")}), testing::SizeIs(3));
}

TEST_F(MappedAreas, ASourcesNameLeavesOutOthersWithThatBrowseName) {
    addSource("A", "Pump", "Pump");
    addSource("B", "Pump", "South.Pump");
    addSource("C", "Pump", "");
    addSource("D", "Valve", "");
    EXPECT_THAT(conditionsFrom("Pump"), ElementsAre("A.Trip"));
    EXPECT_THAT(conditionsFrom("Valve"), ElementsAre("D.Trip"));
    EXPECT_THAT(AreaMap(nodes).sourcesNamed("Pump"), IsEmpty());
    EXPECT_EQ(AreaMap(nodes).sourcesNamed("ns=2;s=C"), Nodes{id("C")});
}

}  // namespace
}  // namespace opcbridge::ae_proxy
