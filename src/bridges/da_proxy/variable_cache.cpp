#include "bridges/da_proxy/variable_cache.hpp"

#include <algorithm>
#include <array>

#include "mapping/data_value.hpp"
#include "ua/client/limits.hpp"
#include "ua/types/text.hpp"

namespace opcbridge::da_proxy {
namespace {

constexpr std::size_t nodesInRound = 1'000;
constexpr std::size_t maxRememberedNodes = 20'000;
constexpr base::Millis memorySpan{60'000};
constexpr int deepestDataType = 32;

constexpr std::array variableAttributes{UA_ATTRIBUTEID_DATATYPE, UA_ATTRIBUTEID_VALUERANK,
                                        UA_ATTRIBUTEID_ACCESSLEVEL,
                                        UA_ATTRIBUTEID_MINIMUMSAMPLINGINTERVAL};
constexpr std::array<std::string_view, 2> euProperties{"EURange", "EnumStrings"};

void setEngineeringUnits(da::ItemInfo& info, const ua::Variant& range, const ua::Variant& texts) {
    if (const auto limits = range.as<UA_Range>()) {
        info.euType = da::EuType::Analog;
        info.lowEu = limits->low;
        info.highEu = limits->high;
    } else if (texts.holds(UA_DATATYPEKIND_LOCALIZEDTEXT)) {
        auto list = std::make_shared<std::vector<std::string>>();
        for (const UA_LocalizedText& text : texts.items<UA_LocalizedText>()) {
            list->push_back(ua::readableText(ua::viewOf(text.text)));
        }
        info.euType = da::EuType::Enumerated;
        info.enumTexts = std::move(list);
    }
}

}  // namespace

bool isUnanswered(ua::Status status) {
    return status == ua::noLink || status == UA_STATUSCODE_BADTIMEOUT || ua::isBusy(status) ||
           status == UA_STATUSCODE_BADSERVERHALTED || status == UA_STATUSCODE_BADSHUTDOWN ||
           status == UA_STATUSCODE_BADSESSIONIDINVALID || status == UA_STATUSCODE_BADSESSIONCLOSED;
}

std::vector<std::optional<std::vector<ua::Variant>>> readProperties(
    ua::Client& client, std::span<const ua::NodeId> nodes,
    std::span<const std::string_view> names) {
    std::vector<ua::NodeBrowse> browses;
    for (const auto& node : nodes) {
        browses.push_back({node, ua::NodeId(UA_NS0ID_HASPROPERTY), UA_NODECLASS_VARIABLE});
    }
    const auto found = client.browseAndWait(std::move(browses));

    std::vector<std::optional<std::vector<ua::Variant>>> properties(nodes.size());
    std::vector<ua::NodeRead> reads;
    std::vector<std::pair<std::size_t, std::size_t>> places;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (!isUnanswered(found[i].status)) {
            properties[i].emplace(names.size());
        }
        for (const auto& reference : found[i].references) {
            const auto name = std::find(names.begin(), names.end(), reference.browseName.name);
            if (name != names.end()) {
                reads.push_back({reference.target});
                places.emplace_back(i, name - names.begin());
            }
        }
    }
    auto values = client.readAndWait(std::move(reads));
    for (std::size_t n = 0; n < values.size(); ++n) {
        auto& list = properties[places[n].first];
        if (isUnanswered(values[n].status)) {
            list.reset();
        } else if (list && !ua::isBad(values[n].status)) {
            (*list)[places[n].second] = std::move(values[n].value);
        }
    }
    return properties;
}

std::vector<VariableInfo> VariableCache::describe(std::span<const ua::NodeId> nodes) {
    forgetIfStale();
    std::vector<VariableInfo> described(nodes.size());
    for (std::size_t next = 0; next < nodes.size();) {
        std::vector<ua::NodeId> missing;
        std::vector<std::size_t> positions;
        std::unique_lock lock(mutex_);
        const std::uint64_t epoch = epoch_;
        for (; next < nodes.size() && missing.size() < nodesInRound; ++next) {
            if (const auto known = nodes_.find(nodes[next]); known != nodes_.end()) {
                described[next] = known->second;
            } else {
                missing.push_back(nodes[next]);
                positions.push_back(next);
            }
        }
        lock.unlock();
        auto fetched = missing.empty() ? std::vector<VariableInfo>{} : fetch(missing);
        lock.lock();
        for (std::size_t n = 0; n < fetched.size(); ++n) {
            if (fetched[n].isKnown && !failed(fetched[n].info.result) && epoch == epoch_ &&
                nodes_.size() < maxRememberedNodes) {
                nodes_.emplace(missing[n], fetched[n]);
            }
            described[positions[n]] = std::move(fetched[n]);
        }
    }
    return described;
}

void VariableCache::forgetIfStale() {
    const ua::LinkStatus link = client_.status();
    const base::Instant now = client_.executor().clock().instant();
    const std::lock_guard lock(mutex_);
    if (link.connected && (link.epoch != epoch_ || now - since_ > memorySpan)) {
        epoch_ = link.epoch;
        since_ = now;
        nodes_ = {};
        dataTypes_ = {};
    }
}

std::vector<VariableInfo> VariableCache::fetch(std::span<const ua::NodeId> nodes) {
    std::vector<ua::NodeRead> reads;
    for (const auto& node : nodes) {
        for (const auto attribute : variableAttributes) {
            reads.push_back({node, attribute});
        }
    }
    const auto attributes = client_.readAndWait(std::move(reads));
    const auto properties = readProperties(client_, nodes, euProperties);
    std::vector<VariableInfo> described(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        const auto own =
            std::span(attributes).subspan(i * variableAttributes.size(), variableAttributes.size());
        if (properties[i] && std::none_of(own.begin(), own.end(), [](const ua::DataValue& value) {
                return isUnanswered(value.status);
            })) {
            described[i] = infoFrom(own, *properties[i]);
        }
        described[i].info.rights &= allowedRights_;
    }
    return described;
}

VariableInfo VariableCache::infoFrom(std::span<const ua::DataValue> attributes,
                                     const std::vector<ua::Variant>& properties) {
    VariableInfo variable{
        true, attributes[0].status, {mapping::toReadResult(attributes[0].status)}};
    if (ua::isBad(variable.status)) {
        return variable;
    }
    variable.dataType = attributes[0].value.as<ua::NodeId>().value_or(ua::NodeId{});
    const auto type = resolve(variable.dataType);
    if (!type) {
        return {};
    }
    variable.type = *type;
    variable.type.valueRank = attributes[1].value.as<std::int32_t>().value_or(UA_VALUERANK_ANY);
    variable.info.type = mapping::varTypeOf(variable.type.baseType, variable.type.valueRank);
    // CurrentRead and CurrentWrite are the same bits as OPC_READABLE and OPC_WRITEABLE.
    variable.info.rights = attributes[2].value.as<std::uint8_t>().value_or(0xFF) & da::rights::both;
    variable.info.scanRate =
        static_cast<float>(std::clamp(attributes[3].value.toNumber().value_or(0), -1.0, 1e12));
    setEngineeringUnits(variable.info, properties[0], properties[1]);
    return variable;
}

std::optional<mapping::UaType> VariableCache::resolve(const ua::NodeId& dataType) {
    if (mapping::isBaseType(dataType.standard())) {
        return mapping::UaType{dataType.standard()};
    }
    std::unique_lock lock(mutex_);
    if (const auto known = dataTypes_.find(dataType); known != dataTypes_.end()) {
        return known->second;
    }
    lock.unlock();

    mapping::UaType type;
    ua::NodeId ancestor = dataType;
    for (int depth = 0; depth < deepestDataType && !mapping::isBaseType(ancestor.standard());
         ++depth) {
        const auto found =
            client_.browseAndWait({{ancestor, ua::NodeId(UA_NS0ID_HASSUBTYPE), 0, true}})[0];
        if (isUnanswered(found.status)) {
            return std::nullopt;
        }
        ancestor =
            found.references.empty() ? ua::NodeId(type.baseType) : found.references[0].target;
    }
    type.baseType = mapping::isBaseType(ancestor.standard()) ? ancestor.standard() : type.baseType;
    if (type.baseType == UA_NS0ID_STRUCTURE) {
        const auto found = client_.browseAndWait({{dataType, ua::NodeId(UA_NS0ID_HASENCODING)}})[0];
        if (isUnanswered(found.status)) {
            return std::nullopt;
        }
        for (const auto& encoding : found.references) {
            if (encoding.browseName.name == "Default Binary") {
                type.binaryEncoding = encoding.target;
            }
        }
    }
    lock.lock();
    return dataTypes_[dataType] = type;
}

}  // namespace opcbridge::da_proxy
