#include "bridges/da_proxy/node_properties.hpp"

#include <array>

#include "classic/da/properties.hpp"
#include "mapping/data_value.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::da_proxy {
namespace {

namespace property = da::property;

constexpr std::array namingAttributes{UA_ATTRIBUTEID_DISPLAYNAME, UA_ATTRIBUTEID_BROWSENAME,
                                      UA_ATTRIBUTEID_DESCRIPTION};

// Part 3 calls the time zone's Property LocalTime, and the annex calls it TimeZone.
constexpr std::array<std::string_view, 6> optionalProperties{
    "EngineeringUnits", "InstrumentRange", "TrueState", "FalseState", "TimeZone", "LocalTime"};

da::Property uaProperty(da::PropertyId id, std::string description, classic::Value value) {
    return {id, std::move(description), typeOf(value), std::move(value)};
}

std::string textIn(const ua::Variant& variant) {
    const classic::Value value = mapping::toClassic(variant);
    const auto* const text = std::get_if<std::string>(&value);
    return text != nullptr ? *text : "";
}

std::vector<da::Property> itemProperties(const VariableInfo& variable,
                                         const std::vector<ua::Variant>& optional) {
    auto list = da::basicProperties(variable.info);
    const auto add = [&list](da::PropertyId id, classic::Value value) {
        list.push_back(da::standardProperty(id, std::move(value)));
    };
    if (variable.info.euType == da::EuType::Analog) {
        add(property::highEu, variable.info.highEu);
        add(property::lowEu, variable.info.lowEu);
    }
    if (const auto units = optional[0].as<UA_EUInformation>()) {
        add(property::units, ua::readableText(ua::viewOf(units->displayName.text)));
    }
    if (const auto range = optional[1].as<UA_Range>()) {
        add(property::highInstrumentRange, range->high);
        add(property::lowInstrumentRange, range->low);
    }
    // A.4.2 has these two the other way round, but in DA and in A.3 a closed contact is non-zero.
    if (!optional[2].isEmpty()) {
        add(property::closeLabel, textIn(optional[2]));
    }
    if (!optional[3].isEmpty()) {
        add(property::openLabel, textIn(optional[3]));
    }
    if (const auto zone = optional[optional[4].isEmpty() ? 5 : 4].as<UA_TimeZoneDataType>()) {
        add(property::timeZone, std::int32_t{zone->offset});
    }
    list.push_back(
        uaProperty(610, "UA BuiltIn Type", static_cast<std::int32_t>(variable.type.baseType)));
    list.push_back(uaProperty(611, "UA Data Type Id", ua::printableId(variable.dataType)));
    list.push_back(uaProperty(612, "UA Value Rank", variable.type.valueRank));
    return list;
}

}  // namespace

std::vector<da::Properties> propertiesOf(ua::Client& client, VariableCache& variables,
                                         std::span<const ua::NodeId> nodes) {
    std::vector<ua::NodeRead> reads;
    for (const auto& node : nodes) {
        for (const auto attribute : namingAttributes) {
            reads.push_back({node, attribute});
        }
    }
    const auto attributes = client.readAndWait(std::move(reads));
    const auto described = variables.describe(nodes);
    const auto optional = readProperties(client, nodes, optionalProperties);

    std::vector<da::Properties> answers(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const auto names = std::span(attributes).subspan(i * namingAttributes.size());
        auto& [result, list] = answers[i];
        result = described[i].isKnown && optional[i] ? mapping::toReadResult(names[0].status)
                                                     : classic::Result::Fail;
        if (failed(result)) {
            continue;
        }
        if (!failed(described[i].info.result)) {
            list = itemProperties(described[i], *optional[i]);
        }
        list.push_back(da::standardProperty(property::description, textIn(names[0].value)));
        list.push_back(uaProperty(613, "UA Browse Name", textIn(names[1].value)));
        if (auto description = textIn(names[2].value); !description.empty()) {
            list.push_back(uaProperty(614, "UA Description", std::move(description)));
        }
    }
    return answers;
}

}  // namespace opcbridge::da_proxy
