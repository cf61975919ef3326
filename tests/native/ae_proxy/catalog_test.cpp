#include "bridges/ae_proxy/types/catalog_builder.hpp"

#include <gmock/gmock.h>

namespace opcbridge::ae_proxy {
namespace {

using classic::VarType;

class BuildingTheCatalog : public testing::Test {
protected:
    BuildingTheCatalog() {
        std::string name = testing::TempDir() + "opcbridge-XXXXXX";
        folder = mkdtemp(name.data());
        restart();
    }
    ~BuildingTheCatalog() override {
        builder.reset();
        std::filesystem::remove_all(folder);
    }

    void restart() {
        builder.reset();
        builder.emplace(std::make_shared<store::Database>(folder / "state.db"), "test");
    }

    void addAlarmType(const ua::NodeId& id, const std::string& field, VarType type) {
        TypeDescription description{ua::NodeId(UA_NS0ID_ALARMCONDITIONTYPE), "Pump"};
        description.fields[{ua::QualifiedName{2, field}}] = type;
        builder->add({{id, description}});
    }

    CategoryPtr categoryOf(const ua::NodeId& type) { return builder->current()->byType.at(type); }

    std::vector<std::string> attributesOf(const ua::NodeId& type) {
        std::vector<std::string> names;
        for (const auto& info : categoryOf(type)->attributes) {
            names.push_back(info->attribute.description);
        }
        return names;
    }

    const ua::NodeId pump{2, 20};
    const ua::NodeId other{2, 10};
    std::filesystem::path folder;
    std::optional<CatalogBuilder> builder;
};

TEST_F(BuildingTheCatalog, ASubtypeInheritsItsKindAndAttributes) {
    addAlarmType(pump, "Speed", VarType::String);
    TypeDescription subtype{pump, "Feed pump"};
    subtype.fields[{ua::QualifiedName{2, "Speed"}}] = VarType::String;
    subtype.fields[{ua::QualifiedName{2, "AREAS"}}] = VarType::String;
    builder->add({{other, subtype}});
    EXPECT_EQ(categoryOf(other)->nature.kind, ae::EventType::Condition);
    EXPECT_THAT(attributesOf(other),
                testing::ElementsAre("AREAS", "ACK COMMENT", "Speed", "2:AREAS"));
    EXPECT_EQ(categoryOf(other)->attributes[2]->attribute.id,
              categoryOf(pump)->attributes[2]->attribute.id);
}

TEST_F(BuildingTheCatalog, OfTwoWithOneNameTheLaterHasItsIdAdded) {
    addAlarmType(pump, "Speed", VarType::String);
    addAlarmType(other, "Flow", VarType::String);
    const auto later = categoryOf(other)->category;
    EXPECT_EQ(categoryOf(pump)->category.description, "Pump");
    EXPECT_EQ(later.description, "Pump (" + std::to_string(later.id) + ")");
}

TEST_F(BuildingTheCatalog, IdsAndTypesOutliveARestartAndAChangeOnTheServer) {
    addAlarmType(pump, "Speed", VarType{2});
    const auto before = categoryOf(pump);
    restart();
    EXPECT_FALSE(categoryOf(pump)->onServer);
    addAlarmType(other, "Flow", VarType::String);
    addAlarmType(pump, "Speed", VarType{5});
    const auto after = categoryOf(pump);
    EXPECT_EQ(after->category.id, before->category.id);
    EXPECT_EQ(after->attributes.at(2)->attribute.id, before->attributes.at(2)->attribute.id);
    EXPECT_EQ(after->attributes.at(2)->attribute.type, VarType{2});
}

TEST_F(BuildingTheCatalog, TheSelectListGrowsOnlyAtItsEnd) {
    addAlarmType(pump, "Speed", VarType::String);
    auto expected = *builder->current()->columns;
    addAlarmType(other, "Flow", VarType::String);
    expected.push_back({other, {ua::QualifiedName{2, "Flow"}}});
    EXPECT_EQ(*builder->current()->columns, expected);
}

TEST_F(BuildingTheCatalog, AnUnknownTypeGetsTheCategoryThatItsFieldsSuggest) {
    std::vector<ua::Variant> fields(positionOf(Column::Count));
    const auto name = [&] {
        return builder->current()->categoryOf(pump, EventFields(fields))->category.description;
    };
    EXPECT_EQ(name(), "BaseEventType");
    fields[positionOf(Column::ConditionId)] = ua::Variant(other);
    EXPECT_EQ(name(), "ConditionType");
    fields[positionOf(Column::Active)] = ua::Variant(false);
    EXPECT_EQ(name(), "AlarmConditionType");
}

}  // namespace
}  // namespace opcbridge::ae_proxy
