#include "alarms/lists/cells.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::alarms {

bool Cells::require(Key key, std::string_view why) {
    if (!has(key)) {
        fault(key, base::format("is missing: {}", why));
    }
    return has(key);
}

void Cells::forbid(std::initializer_list<Key> keys, const Type& type) {
    for (const Key key : keys) {
        if (has(key)) {
            fault(key, base::format("has no use in the type {}", type.name));
        }
    }
}

std::string Cells::text(Key key, std::size_t maxBytes) {
    const auto typed = row_.text(key);
    const auto text = typed ? base::trim(*typed) : "";
    const auto isControl = [](unsigned char character) { return character < ' '; };
    if (text.size() > maxBytes) {
        fault(key, base::format("is longer than {} bytes", maxBytes));
    } else if (key != Key::Message && std::any_of(text.begin(), text.end(), isControl)) {
        fault(key, "must not hold a line break or another control character");
    } else {
        return std::string(text);
    }
    return {};
}

std::optional<double> Cells::number(Key key) {
    const auto number = row_.number(key);
    if (number && !std::isfinite(*number)) {
        fault(key, "must be a finite number");
        return std::nullopt;
    }
    return number;
}

std::optional<std::int64_t> Cells::whole(Key key, std::int64_t lowest, std::int64_t highest) {
    const auto value = number(key);
    if (!value) {
        return std::nullopt;
    }
    if (*value != std::floor(*value) || *value < static_cast<double>(lowest) ||
        *value > static_cast<double>(highest)) {
        fault(key, base::format("must be a whole number from {} to {}, not {}", lowest, highest,
                                *value));
        return std::nullopt;
    }
    return static_cast<std::int64_t>(*value);
}

std::optional<base::Millis> Cells::duration(Key inMs, Key inSeconds, base::Millis lowest) {
    using Seconds = std::chrono::duration<double>;
    const auto ms = whole(inMs, lowest.count(), longestDuration.count());
    const auto seconds = number(inSeconds);
    if (!seconds) {
        return ms ? std::optional(base::Millis{*ms}) : std::nullopt;
    }
    if (has(inMs)) {
        fault(inSeconds, base::format("cannot go with {}; keep one of the two", nameOf(inMs)));
    } else if (Seconds(*seconds) < lowest || Seconds(*seconds) > longestDuration) {
        fault(inSeconds, base::format("must be from {} to {}, not {}", Seconds(lowest).count(),
                                      Seconds(longestDuration).count(), *seconds));
    } else {
        return std::chrono::round<base::Millis>(Seconds(*seconds));
    }
    return std::nullopt;
}

std::vector<Literal> Cells::literals(Key key) {
    constexpr std::size_t maxValues = 64;
    const auto texts = row_.list(key);
    if (texts.size() > maxValues) {
        fault(key, base::format("has more than {} values", maxValues));
        return {};
    }
    std::vector<Literal> values(texts.size());
    std::transform(texts.begin(), texts.end(), values.begin(), Literal::parse);
    return values;
}

std::optional<std::size_t> Cells::among(Key key, std::string_view typed,
                                        std::span<const std::string_view> choices) {
    if (const auto exact = std::find(choices.begin(), choices.end(), typed);
        exact != choices.end()) {
        return exact - choices.begin();
    }
    const std::string plain = withoutStyle(typed);
    for (std::size_t i = 0; i < choices.size(); ++i) {
        if (withoutStyle(choices[i]) == plain) {
            return i;
        }
    }
    const auto meant = base::nearest(typed, choices);
    fault(key, meant ? base::format("\"{}\" is unknown. Did you mean \"{}\"?", typed, *meant)
                     : base::format("\"{}\" is none of {}", typed, base::join(choices, ", ")));
    return std::nullopt;
}

std::optional<std::size_t> Cells::choice(Key key, std::span<const std::string_view> choices) {
    const std::string typed = text(key, 256);
    return typed.empty() ? std::nullopt : among(key, typed, choices);
}

std::optional<std::size_t> Cells::flagOrChoice(Key key, std::span<const std::string_view> choices) {
    constexpr std::array<std::string_view, 8> answers{"no",   "yes", "n",   "y",
                                                      "nein", "ja",  "non", "oui"};
    const auto values = literals(key);
    if (values.size() > 1) {
        fault(key, "must be one value");
    }
    if (values.size() != 1) {
        return std::nullopt;
    }
    if (const double number = values[0].number.value_or(-1); number == 0 || number == 1) {
        return number == 1 ? 1 : 0;
    }
    const auto* answer = std::find(answers.begin(), answers.end(), base::toLower(values[0].text));
    return answer != answers.end() ? (answer - answers.begin()) % 2
                                   : among(key, values[0].text, choices);
}

}  // namespace opcbridge::alarms
