#include "app/commands/windows/da_rows.hpp"

#include <array>

#include "app/commands/client/json.hpp"
#include "app/system/usage_error.hpp"
#include "base/format.hpp"
#include "classic/convert.hpp"

namespace opcbridge::app {
namespace {

using classic::Quality;
using classic::Value;

std::string qualityName(Quality quality) {
    constexpr auto names = std::to_array<std::pair<Quality, std::string_view>>({
        {Quality::Good, "good"},
        {Quality::LocalOverride, "good: local override"},
        {Quality::Uncertain, "uncertain"},
        {Quality::LastUsable, "uncertain: last usable"},
        {Quality::SensorCalibration, "uncertain: sensor not accurate"},
        {Quality::EngineeringUnitsExceeded, "uncertain: units exceeded"},
        {Quality::SubNormal, "uncertain: sub-normal"},
        {Quality::Bad, "bad"},
        {Quality::ConfigError, "bad: configuration error"},
        {Quality::NotConnected, "bad: not connected"},
        {Quality::DeviceFailure, "bad: device failure"},
        {Quality::SensorFailure, "bad: sensor failure"},
        {Quality::LastKnown, "bad: last known"},
        {Quality::CommFailure, "bad: comm failure"},
        {Quality::OutOfService, "bad: out of service"},
        {Quality::WaitingForInitialData, "bad: waiting for initial data"},
    });
    constexpr std::array<std::string_view, 4> limits{"", ", low limit", ", high limit",
                                                     ", constant"};
    for (const auto& [listed, name] : names) {
        if (listed == withoutLimit(quality)) {
            return std::string(name).append(limits.at(limitOf(quality)));
        }
    }
    return qualityName(majorOf(quality));
}

Shown showDaValue(const Value& value);

Shown showSlice(std::span<const Value> items, std::span<const std::uint32_t> dimensions) {
    if (dimensions.empty()) {
        return showDaValue(items[0]);
    }
    std::vector<Shown> list;
    const std::size_t each = dimensions[0] == 0 ? 0 : items.size() / dimensions[0];
    for (std::size_t first = 0; each != 0 && first < items.size(); first += each) {
        list.push_back(showSlice(items.subspan(first, each), dimensions.subspan(1)));
    }
    return {std::move(list)};
}

Shown showDaValue(const Value& value) {
    return std::visit(
        [&]<typename Held>(const Held& held) -> Shown {
            if constexpr (std::is_same_v<Held, bool> || std::is_floating_point_v<Held>) {
                return {held};
            } else if constexpr (std::is_integral_v<Held>) {
                return {
                    std::conditional_t<std::is_signed_v<Held>, std::int64_t, std::uint64_t>{held}};
            } else if constexpr (std::is_same_v<Held, classic::Array>) {
                return showSlice(held.items(), held.dimensions());
            } else {
                Value text = value;
                return failed(convert(text, classic::VarType::String))
                           ? Shown{}
                           : Shown{std::get<std::string>(text)};
            }
        },
        value);
}

/// Appends the scalars of nested lists. Returns whether all lists of one depth are equally long.
bool flatten(const Shown& shown, std::size_t depth, std::span<const std::uint32_t> dimensions,
             std::vector<Value>& items) {
    return std::visit(
        [&]<typename Held>(const Held& held) {
            if constexpr (std::is_same_v<Held, std::vector<Shown>>) {
                bool regular = depth < dimensions.size() && held.size() == dimensions[depth];
                for (const Shown& inner : held) {
                    regular = regular && flatten(inner, depth + 1, dimensions, items);
                }
                return regular;
            } else {
                items.emplace_back(held);
                return depth == dimensions.size();
            }
        },
        shown.content);
}

/// Empty unless it is JSON without objects or ragged lists.
Value valueOfJson(const std::string& typed) {
    const auto shown = parseJson(typed);
    std::vector<std::uint32_t> dimensions;
    for (const auto* list = shown ? std::get_if<std::vector<Shown>>(&shown->content) : nullptr;
         list != nullptr;
         list = list->empty() ? nullptr : std::get_if<std::vector<Shown>>(&list->front().content)) {
        dimensions.push_back(static_cast<std::uint32_t>(list->size()));
    }
    std::vector<Value> items;
    if (!shown || !flatten(*shown, 0, dimensions, items)) {
        return {};
    }
    return dimensions.empty()
               ? items[0]
               : classic::Array(classic::VarType::Variant, std::move(items), std::move(dimensions));
}

}  // namespace

ValueRow daRowOf(const std::string& id, const classic::da::Sample& sample) {
    if (failed(sample.result)) {
        return {.id = id, .qualityName = "bad", .error = describe(sample.result)};
    }
    return {id, showDaValue(sample.value), static_cast<std::uint32_t>(sample.quality),
            qualityName(sample.quality), sample.time};
}

Value parseDaValue(const std::string& typed, classic::VarType type) {
    Value value = typed;
    if (isArray(type) || type == classic::VarType::Empty) {
        Value parsed = valueOfJson(typed);
        value = std::holds_alternative<std::monostate>(parsed) ? value : parsed;
        // Few servers take the 64-bit integers that JSON's whole numbers become.
        if (typeOf(value) == classic::VarType::I8 || typeOf(value) == classic::VarType::UI8) {
            type = type == classic::VarType::Empty && std::abs(*toNumber(value)) <= INT32_MAX
                       ? classic::VarType::I4
                       : type;
        }
    }
    if (const auto result = convert(value, type); failed(result)) {
        throw UsageError(base::format(
            "'{}' is {} the item's type, VARTYPE {}{}", typed,
            result == classic::Result::Overflow ? "out of the range of" : "no value of",
            static_cast<unsigned>(type), isArray(type) ? "; write an array as [1, 2, 3]" : ""));
    }
    return value;
}

}  // namespace opcbridge::app
