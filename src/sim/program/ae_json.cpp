#include "sim/program/ae_json.hpp"

#include <nlohmann/json.hpp>

namespace opcbridge::sim {
namespace {

namespace ae = classic::ae;

template <typename Type>
std::optional<Type> optionalField(const Json& request, const char* key) {
    return request.contains(key) ? std::optional(request.at(key).get<Type>()) : std::nullopt;
}

std::optional<base::Time> timeField(const Json& request, const char* key) {
    const auto text = optionalField<std::string>(request, key);
    const auto time = text ? base::parseIso8601(*text) : std::nullopt;
    if (text && !time) {
        throw std::invalid_argument("'" + *text + "' is not an ISO 8601 time");
    }
    return time;
}

ae::EventType typeField(const Json& request, const std::string& ifAbsent) {
    const auto name = request.value("type", ifAbsent);
    if (name != "simple" && name != "tracking" && name != "condition") {
        throw std::invalid_argument("the type must be simple, tracking or condition");
    }
    if (name == "simple") {
        return ae::EventType::Simple;
    }
    return name == "tracking" ? ae::EventType::Tracking : ae::EventType::Condition;
}

}  // namespace

AttributeValues toAttributes(const Json& request) {
    AttributeValues values;
    const auto given = request.value("attributes", Json::object());
    for (const auto& entry : given.items()) {
        const auto id = base::parseNumber<ae::AttributeId>(entry.key());
        if (!id) {
            throw std::invalid_argument("attributes go by their ids, not by '" + entry.key() + "'");
        }
        values[*id] = toValue(entry.value());
    }
    return values;
}

Change toChange(const Json& request) {
    return {request.at("source"),
            request.at("condition"),
            optionalField<std::string>(request, "subCondition"),
            optionalField<std::uint32_t>(request, "severity"),
            optionalField<std::string>(request, "message"),
            optionalField<classic::Quality>(request, "quality"),
            toAttributes(request),
            timeField(request, "time"),
            optionalField<ae::CategoryId>(request, "category"),
            request.value("silent", false)};
}

ae::Event toEvent(const Json& request) {
    const auto type = typeField(request, "simple");
    const auto usualCategory = type == ae::EventType::Simple     ? category::systemMessage
                               : type == ae::EventType::Tracking ? category::operatorChange
                                                                 : category::discrete;
    const bool isCondition = type == ae::EventType::Condition;
    return {.type = type,
            .category = request.value("category", usualCategory),
            .source = request.at("source"),
            .time = timeField(request, "time").value_or(base::Time{}),
            .message = request.value("message", ""),
            .severity = request.value("severity", 100U),
            .actorId = request.value("actor", ""),
            .condition = request.value("condition", ""),
            .subCondition = request.value("subCondition", request.value("condition", "")),
            .changeMask = request.value("changeMask", std::uint16_t{0}),
            .newState = request.value("state", std::uint16_t{0}),
            .quality = request.value("quality",
                                     isCondition ? classic::Quality::Good : classic::Quality::Bad),
            .ackRequired = request.value("ackRequired", false),
            .activeTime = timeField(request, "activeTime").value_or(base::Time{}),
            .cookie = request.value("cookie", 0U)};
}

CategoryInfo toCategory(const Json& request) {
    CategoryInfo info{typeField(request, "condition"), request.at("description")};
    for (const auto& each : request.value("attributes", Json::array())) {
        info.attributes.push_back({each.at("id"), each.at("description"), each.at("vt")});
    }
    return info;
}

ConditionInfo toCondition(const Json& request) {
    ConditionInfo info{request.at("category"), {}, request.value("needsAck", true)};
    for (const auto& name : request.value("subConditions", std::vector<std::string>{})) {
        info.subConditions.push_back({name, {}, 500, name});
    }
    return info;
}

Json toJson(const std::optional<ae::Event>& event) {
    if (!event) {
        return nullptr;
    }
    return {{"source", event->source},
            {"condition", event->condition},
            {"subCondition", event->subCondition},
            {"category", event->category},
            {"severity", event->severity},
            {"message", event->message},
            {"state", event->newState},
            {"quality", event->quality},
            {"time", base::toIso8601(event->time)},
            {"activeTime", base::toIso8601(event->activeTime)},
            {"cookie", event->cookie}};
}

Json toJson(const std::vector<ReceivedAck>& acks) {
    auto list = Json::array();
    for (const auto& ack : acks) {
        list.push_back({{"source", ack.key.source},
                        {"condition", ack.key.condition},
                        {"activeTime", base::toIso8601(ack.key.activeTime)},
                        {"cookie", ack.key.cookie},
                        {"user", ack.user},
                        {"comment", ack.comment},
                        {"result", ack.result}});
    }
    return list;
}

Json toJson(const std::vector<ae::SubscriptionSnapshot>& subscriptions) {
    auto list = Json::array();
    for (const auto& each : subscriptions) {
        auto attributes = Json::object();
        for (const auto& [category, ids] : each.attributes) {
            attributes[std::to_string(category)] = ids;
        }
        list.push_back({{"client", each.clientName},
                        {"active", each.state.active},
                        {"bufferTime", each.state.bufferTime},
                        {"maxSize", each.state.maxSize},
                        {"keepAlive", each.keepAlive},
                        {"connected", each.connected},
                        {"queued", each.queued},
                        {"refreshes", each.refreshes},
                        {"eventTypes", each.filter.eventTypes},
                        {"categories", each.filter.categories},
                        {"lowSeverity", each.filter.lowSeverity},
                        {"highSeverity", each.filter.highSeverity},
                        {"areas", each.filter.areas},
                        {"sources", each.filter.sources},
                        {"attributes", attributes}});
    }
    return list;
}

}  // namespace opcbridge::sim
