#include "bridges/da_wrapper/item_model.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "classic/convert.hpp"
#include "classic/da/properties.hpp"
#include "mapping/data_value.hpp"
#include "mapping/value.hpp"

namespace opcbridge::da_wrapper {
namespace {

namespace property = da::property;
using classic::Result;
using PropertyList = std::vector<da::Property>;

struct StandardProperty {
    std::string_view name;
    std::uint32_t dataType;
    std::uint32_t onlyFor;  ///< A type definition, or 0.
    bool isMandatory;
    std::vector<da::PropertyId> sources;
};

const std::vector<StandardProperty>& standardProperties() {
    static const std::vector<StandardProperty> all{
        {"EURange",
         UA_NS0ID_RANGE,
         UA_NS0ID_ANALOGITEMTYPE,
         true,
         {property::lowEu, property::highEu, property::euInfo}},
        {"InstrumentRange",
         UA_NS0ID_RANGE,
         UA_NS0ID_ANALOGITEMTYPE,
         false,
         {property::lowInstrumentRange, property::highInstrumentRange}},
        {"EngineeringUnits",
         UA_NS0ID_EUINFORMATION,
         UA_NS0ID_ANALOGITEMTYPE,
         false,
         {property::units}},
        {"TrueState",
         UA_NS0ID_LOCALIZEDTEXT,
         UA_NS0ID_TWOSTATEDISCRETETYPE,
         true,
         {property::closeLabel}},
        {"FalseState",
         UA_NS0ID_LOCALIZEDTEXT,
         UA_NS0ID_TWOSTATEDISCRETETYPE,
         true,
         {property::openLabel}},
        {"EnumStrings",
         UA_NS0ID_LOCALIZEDTEXT,
         UA_NS0ID_MULTISTATEDISCRETETYPE,
         true,
         {property::euInfo}},
        {"TimeZone", UA_NS0ID_TIMEZONEDATATYPE, 0, false, {property::timeZone}}};
    return all;
}

/// Servers differ in the types that they give their properties, and some leave values empty.
template <typename Held>
std::optional<Held> valueIn(const PropertyList& list, da::PropertyId id, classic::VarType type) {
    const da::Property* const found = da::findProperty(list, id);
    classic::Value value = found != nullptr ? found->value : classic::Value{};
    return failed(convert(value, type)) ? std::nullopt : std::optional(std::get<Held>(value));
}

std::optional<double> numberIn(const PropertyList& list, da::PropertyId id) {
    return valueIn<double>(list, id, classic::VarType::R8);
}

std::optional<std::int32_t> integerIn(const PropertyList& list, da::PropertyId id) {
    return valueIn<std::int32_t>(list, id, classic::VarType::I4);
}

std::optional<std::string> textIn(const PropertyList& list, da::PropertyId id) {
    return valueIn<std::string>(list, id, classic::VarType::String);
}

/// An analog item may have its range in the EU info alone.
std::optional<UA_Range> rangeIn(const PropertyList& list, da::PropertyId low, da::PropertyId high) {
    if (const auto from = numberIn(list, low), to = numberIn(list, high); from && to) {
        return UA_Range{*from, *to};
    }
    const auto pair =
        valueIn<classic::Array>(list, property::euInfo, arrayOf(classic::VarType::R8));
    if (!pair || pair->items().size() != 2) {
        return std::nullopt;
    }
    return UA_Range{std::get<double>(pair->items()[0]), std::get<double>(pair->items()[1])};
}

/// Some servers call every item enumerated, and leave the strings out.
bool hasEnumStrings(const PropertyList& list) {
    const da::Property* const info = da::findProperty(list, property::euInfo);
    const auto* const names = info != nullptr ? std::get_if<classic::Array>(&info->value) : nullptr;
    return names != nullptr &&
           std::any_of(names->items().begin(), names->items().end(), [](const auto& name) {
               const auto* const text = std::get_if<std::string>(&name);
               return text != nullptr && !text->empty();
           });
}

ItemFacts factsFrom(const PropertyList& list) {
    ItemFacts facts{
        .type = static_cast<classic::VarType>(integerIn(list, property::canonicalType).value_or(0)),
        .rights = static_cast<std::uint32_t>(
            integerIn(list, property::accessRights).value_or(da::rights::both)),
        .scanRate = valueIn<float>(list, property::scanRate, classic::VarType::R4).value_or(0),
        .description = textIn(list, property::description).value_or("")};
    const auto euType = static_cast<da::EuType>(integerIn(list, property::euType).value_or(0));
    if (euType == da::EuType::Analog ||
        (numberIn(list, property::lowEu) && numberIn(list, property::highEu))) {
        facts.typeDefinition = UA_NS0ID_ANALOGITEMTYPE;
        facts.range = rangeIn(list, property::lowEu, property::highEu);
    } else if (euType == da::EuType::Enumerated && hasEnumStrings(list)) {
        facts.typeDefinition = UA_NS0ID_MULTISTATEDISCRETETYPE;
    } else if (textIn(list, property::closeLabel) && textIn(list, property::openLabel)) {
        facts.typeDefinition = UA_NS0ID_TWOSTATEDISCRETETYPE;
    }
    return facts;
}

std::vector<PropertyNode> propertyNodesOf(const ItemFacts& facts, PropertyList list) {
    std::vector<PropertyNode> nodes;
    for (const StandardProperty& standard : standardProperties()) {
        const auto isSource = [&standard](const da::Property& each) {
            return std::count(standard.sources.begin(), standard.sources.end(), each.id) != 0;
        };
        const auto present =
            static_cast<std::size_t>(std::count_if(list.begin(), list.end(), isSource));
        if ((standard.onlyFor == 0 || standard.onlyFor == facts.typeDefinition) &&
            (standard.isMandatory || present == standard.sources.size())) {
            const std::string name(standard.name);
            nodes.push_back(
                {name, name, true, ua::NodeId(standard.dataType),
                 name == "EnumStrings" ? UA_VALUERANK_ONE_DIMENSION : UA_VALUERANK_SCALAR});
            std::erase_if(list, isSource);
        }
    }
    for (const da::Property& each : list) {
        if (each.id > property::euInfo && each.id != property::description &&
            !failed(each.result)) {
            const std::string key = std::to_string(each.id);
            const bool isTaken = std::any_of(
                nodes.begin(), nodes.end(),
                [&](const PropertyNode& node) { return node.name == each.description; });
            const std::string name = each.description.empty() ? key
                                     : isTaken                ? each.description + " (" + key + ")"
                                                              : each.description;
            nodes.push_back({key, name, false, mapping::dataTypeOf(each.type),
                             mapping::valueRankOf(each.type), each.itemId});
        }
    }
    return nodes;
}

/// Empty if the server gave none.
ua::Variant standardValue(const StandardProperty& standard, const PropertyList& list) {
    const da::PropertyId first = standard.sources[0];
    if (standard.dataType == UA_NS0ID_RANGE) {
        const auto range = rangeIn(list, first, standard.sources[1]);
        return range ? ua::Variant::of(*range) : ua::Variant{};
    }
    if (first == property::timeZone) {
        const auto offset = valueIn<std::int16_t>(list, first, classic::VarType::I2);
        return offset ? ua::Variant::of(UA_TimeZoneDataType{*offset, false}) : ua::Variant{};
    }
    if (const auto names =
            valueIn<classic::Array>(list, first, arrayOf(classic::VarType::String))) {
        std::vector<ua::LocalizedText> texts;
        for (const auto& name : names->items()) {
            texts.push_back({{}, std::get<std::string>(name)});
        }
        return ua::Variant::arrayOf(texts);
    }
    const auto text = textIn(list, first);
    if (text && first == property::units) {
        // The UnitId -1 says that there is no code for the unit.
        return ua::Variant::of(
            UA_EUInformation{.unitId = -1, .displayName = {{}, ua::borrow(*text)}});
    }
    return text ? ua::Variant(ua::LocalizedText{{}, *text}) : ua::Variant{};
}

/// A call that fails as a whole says nothing of any one item, so each merely has no properties.
std::vector<da::Properties> askForProperties(da::Session& server,
                                             const std::vector<std::string>& ids,
                                             const da::PropertyQuery& query) {
    try {
        return server.properties(ids, query);
    } catch (const classic::Error& error) {
        if (classic::endsJob(error.result())) {
            throw;
        }
        return std::vector<da::Properties>(ids.size(), {Result::Fail});
    }
}

}  // namespace

const PropertyNode* ItemModel::find(std::string_view key) const {
    const auto found = std::find_if(properties.begin(), properties.end(),
                                    [key](const PropertyNode& node) { return node.key == key; });
    return found == properties.end() ? nullptr : &*found;
}

std::vector<ItemFacts> fetchFacts(da::Session& server, const std::vector<std::string>& ids) {
    const auto answers = askForProperties(
        server, ids,
        {{property::canonicalType, property::accessRights, property::scanRate, property::euType,
          property::euInfo, property::description, property::highEu, property::lowEu,
          property::closeLabel, property::openLabel}});
    std::vector<ItemFacts> facts(ids.size());
    std::vector<std::string> undescribed;
    std::vector<std::size_t> positions;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        const Result result = answers[i].result;
        facts[i] = factsFrom(answers[i].list);
        facts[i].takesTime = server.writesQualityAndTime();
        if (result == Result::UnknownItemId || result == Result::InvalidItemId) {
            facts[i].status = mapping::toReadStatus(result);
        } else if (!integerIn(answers[i].list, property::canonicalType)) {
            undescribed.push_back(ids[i]);
            positions.push_back(i);
        }
    }
    // What has no type is a branch, or an item that the server serves all the same.
    const auto samples =
        undescribed.empty() ? std::vector<da::Sample>{} : server.read(undescribed, da::fromCache);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const Result result = samples[n].result;
        if (result == Result::UnknownItemId || result == Result::InvalidItemId) {
            facts[positions[n]].status = mapping::toReadStatus(result);
        }
        facts[positions[n]].type = typeOf(samples[n].value);
    }
    return facts;
}

// Both must say so, as some servers give any id a type.
std::vector<bool> findItemsAmong(da::Session& server, const std::vector<std::string>& branchIds) {
    const auto answers = askForProperties(server, branchIds, {{property::canonicalType}});
    std::vector<std::string> typed;
    std::vector<std::size_t> positions;
    for (std::size_t i = 0; i < branchIds.size(); ++i) {
        if (integerIn(answers[i].list, property::canonicalType).value_or(0) != 0 ||
            answers[i].result == Result::NotImplemented) {
            typed.push_back(branchIds[i]);
            positions.push_back(i);
        }
    }
    std::vector<bool> areItems(branchIds.size());
    const auto samples = server.read(typed, da::fromCache);
    for (std::size_t n = 0; n < samples.size(); ++n) {
        areItems[positions[n]] =
            !failed(samples[n].result) || samples[n].result == Result::BadRights;
    }
    return areItems;
}

std::vector<ItemModel> fetchModels(da::Session& server, const std::vector<std::string>& ids) {
    auto facts = fetchFacts(server, ids);
    auto listings = askForProperties(server, ids, {.withValues = false});
    std::vector<ItemModel> models;
    for (std::size_t i = 0; i < ids.size(); ++i) {
        auto nodes = propertyNodesOf(facts[i], std::move(listings[i].list));
        models.push_back({std::move(facts[i]), std::move(nodes)});
    }
    return models;
}

std::vector<ua::DataValue> fetchProperty(da::Session& server, const std::vector<std::string>& ids,
                                         const std::string& key) {
    const auto& all = standardProperties();
    const auto standard = std::find_if(
        all.begin(), all.end(), [&key](const StandardProperty& each) { return each.name == key; });
    const auto number = base::parseNumber<da::PropertyId>(key);
    if (standard == all.end() && (!number || *number <= property::euInfo)) {
        return std::vector<ua::DataValue>(ids.size(), {.status = UA_STATUSCODE_BADNODEIDUNKNOWN});
    }
    std::vector<ua::DataValue> values;
    for (const auto& [result, list] :
         server.properties(ids, {number ? std::vector{*number} : standard->sources})) {
        ua::DataValue& value = values.emplace_back();
        if (failed(result) || list.empty()) {
            value.status =
                mapping::toReadStatus(failed(result) ? result : Result::InvalidPropertyId);
        } else {
            value.value = number ? mapping::toUa(list[0].value) : standardValue(*standard, list);
            value.status =
                mapping::toReadStatus(value.value.isEmpty() ? list[0].result : Result::Ok);
        }
    }
    return values;
}

}  // namespace opcbridge::da_wrapper
