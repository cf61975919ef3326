#include "app/commands/client/json.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/format.hpp"
#include "base/overloaded.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

using Json = nlohmann::ordered_json;

// JSON has no such numbers, and UA's own JSON encoding spells them like this.
Json numberAsJson(double number) {
    if (std::isfinite(number)) {
        return number;
    }
    return std::isnan(number) ? "NaN" : number > 0 ? "Infinity" : "-Infinity";
}

Json asJson(const Shown& value) {
    return std::visit(
        base::Overloaded{
            [](std::monostate) { return Json(); },
            [](double number) { return numberAsJson(number); },
            // By way of its shortest text, or 0.1f would show as 0.10000000149011612.
            [](float number) {
                return numberAsJson(
                    base::parseNumber<double>(base::format("{}", number)).value_or(number));
            },
            [](const std::vector<Shown>& items) {
                auto list = Json::array();
                for (const auto& item : items) {
                    list.push_back(asJson(item));
                }
                return list;
            },
            [](const auto& plain) { return Json(plain); }},
        value.content);
}

Json asJson(base::Time time) {
    return time.isSet() ? Json(base::toIso8601(time)) : Json();
}

Json asJson(std::optional<bool> flag) {
    return flag ? Json(*flag) : Json();
}

std::string lineOf(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::optional<Shown> fromJson(const Json& json, int depth) {
    switch (json.type()) {
        case Json::value_t::null: return Shown{};
        case Json::value_t::boolean: return Shown{json.get<bool>()};
        case Json::value_t::number_integer: return Shown{json.get<std::int64_t>()};
        case Json::value_t::number_unsigned: return Shown{json.get<std::uint64_t>()};
        case Json::value_t::number_float: return Shown{json.get<double>()};
        case Json::value_t::string: return Shown{json.get<std::string>()};
        case Json::value_t::array: break;
        default: return std::nullopt;
    }
    constexpr int mostDimensions = 32;
    std::vector<Shown> items;
    for (const auto& element : json) {
        auto item = depth < mostDimensions ? fromJson(element, depth + 1) : std::nullopt;
        if (!item) {
            return std::nullopt;
        }
        items.push_back(std::move(*item));
    }
    return Shown{std::move(items)};
}

}  // namespace

std::string toJson(const Shown& value) {
    return lineOf(asJson(value));
}

std::string toJson(const ElementRow& row) {
    return lineOf({{"name", row.name}, {"id", row.id}, {"kind", row.kind}});
}

std::string toJson(const ValueRow& row) {
    Json json{{"id", row.id},
              {"value", asJson(row.value)},
              {"quality", row.quality},
              {"time", asJson(row.time)}};
    if (!row.error.empty()) {
        json["error"] = row.error;
    }
    return lineOf(json);
}

std::string toJson(const EventRow& row) {
    return lineOf({{"source", row.source},
                   {"condition", row.condition.empty() ? Json() : Json(row.condition)},
                   {"severity", row.severity},
                   {"message", row.message},
                   {"time", asJson(row.time)},
                   {"active", asJson(row.active)},
                   {"acked", asJson(row.acked)}});
}

std::optional<Shown> parseJson(std::string_view text) {
    return fromJson(Json::parse(text, nullptr, false), 0);
}

}  // namespace opcbridge::app
