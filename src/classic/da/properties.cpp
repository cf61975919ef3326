#include "classic/da/properties.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "classic/da/presentation.hpp"

namespace opcbridge::classic::da {
namespace {

struct PropertyName {
    PropertyId id;
    std::string_view description;
};

constexpr auto propertyNames = std::to_array<PropertyName>({
    {property::canonicalType, "Item Canonical Data Type"},
    {property::value, "Item Value"},
    {property::quality, "Item Quality"},
    {property::timestamp, "Item Timestamp"},
    {property::accessRights, "Item Access Rights"},
    {property::scanRate, "Server Scan Rate"},
    {property::euType, "Item EU Type"},
    {property::euInfo, "Item EU Info"},
    {property::units, "EU Units"},
    {property::description, "Item Description"},
    {property::highEu, "High EU"},
    {property::lowEu, "Low EU"},
    {property::highInstrumentRange, "High Instrument Range"},
    {property::lowInstrumentRange, "Low Instrument Range"},
    {property::closeLabel, "Contact Close Label"},
    {property::openLabel, "Contact Open Label"},
    {property::timeZone, "Item Timezone"},
});

bool isLiveProperty(PropertyId id) {
    return id >= property::value && id <= property::timestamp;
}

void addLiveProperties(std::vector<Property>& list, Sample sample) {
    const auto type = static_cast<VarType>(
        std::get<std::int16_t>(findProperty(list, property::canonicalType)->value));
    present(sample, type, VarType::Empty);
    std::array live{standardProperty(property::value, std::move(sample.value)),
                    standardProperty(property::quality, static_cast<std::int16_t>(sample.quality)),
                    standardProperty(property::timestamp, toDate(sample.time))};
    live[0].type = type;
    for (Property& property : live) {
        if (failed(sample.result)) {
            property.result = sample.result;
            property.value = {};
        }
        list.push_back(std::move(property));
    }
}

void selectProperties(Properties& properties, const PropertyQuery& query) {
    auto& list = properties.list;
    std::sort(list.begin(), list.end(),
              [](const Property& left, const Property& right) { return left.id < right.id; });
    if (!query.ids.empty()) {
        const auto all = std::exchange(list, {});
        for (const PropertyId id : query.ids) {
            const auto found = std::find_if(all.begin(), all.end(),
                                            [id](const Property& each) { return each.id == id; });
            list.push_back(found != all.end()
                               ? *found
                               : Property{.id = id, .result = Result::InvalidPropertyId});
        }
    }
    for (Property& property : list) {
        if (!query.withValues) {
            property.value = {};
        }
        if (failed(property.result)) {
            properties.result = Result::False;
        }
    }
}

}  // namespace

Property standardProperty(PropertyId id, Value value) {
    Property property{id, {}, typeOf(value), std::move(value)};
    for (const auto& name : propertyNames) {
        if (name.id == id) {
            property.description = name.description;
        }
    }
    return property;
}

std::vector<Property> basicProperties(const ItemInfo& info) {
    std::vector<Property> list{
        standardProperty(property::canonicalType, static_cast<std::int16_t>(info.type)),
        standardProperty(property::accessRights, static_cast<std::int32_t>(info.rights)),
        standardProperty(property::scanRate, info.scanRate),
        standardProperty(property::euType, static_cast<std::int32_t>(info.euType))};
    if (info.euType == EuType::Enumerated) {
        list.push_back(standardProperty(property::euInfo, euInfoOf(info)));
    }
    return list;
}

Value euInfoOf(const ItemInfo& info) {
    switch (info.euType) {
        case EuType::Analog: return Array(VarType::R8, {info.lowEu, info.highEu});
        case EuType::Enumerated:
            return Array(VarType::String,
                         std::vector<Value>(info.enumTexts->begin(), info.enumTexts->end()));
        default: return {};
    }
}

const Property* findProperty(const std::vector<Property>& list, PropertyId id) {
    for (const Property& property : list) {
        if (property.id == id && !failed(property.result)) {
            return &property;
        }
    }
    return nullptr;
}

std::vector<Properties> queryProperties(Source& source, const std::vector<std::string>& ids,
                                        const PropertyQuery& query) {
    auto answers = source.properties(ids);
    const bool readsDevice =
        query.withValues &&
        (query.ids.empty() || std::any_of(query.ids.begin(), query.ids.end(), isLiveProperty));
    auto samples = readsDevice ? source.read(ids, fromDevice) : std::vector<Sample>(ids.size());
    for (std::size_t i = 0; i < answers.size(); ++i) {
        if (findProperty(answers[i].list, property::canonicalType) != nullptr) {
            addLiveProperties(answers[i].list, std::move(samples[i]));
        }
        if (!failed(answers[i].result)) {
            selectProperties(answers[i], query);
        }
    }
    return answers;
}

}  // namespace opcbridge::classic::da
