#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "alarms/shared.hpp"
#include "base/time.hpp"

namespace opcbridge::alarms {

/// How an input becomes a state.
enum class Family : std::uint8_t { Level, Deviation, RateOfChange, Discrete, OffNormal, Dialog };

struct Type {
    std::string_view name;  ///< As the configuration spells it.
    std::uint32_t id;       ///< A UA_NS0ID_... event type.
    Family family;
    bool isExclusive = false;

    [[nodiscard]] bool hasLimits() const { return family <= Family::RateOfChange; }
    [[nodiscard]] bool isDialog() const { return family == Family::Dialog; }
};

std::span<const Type> allTypes();

struct ConditionClass {
    std::string_view name;
    std::uint32_t id;
    std::string_view typeName;
};

std::span<const ConditionClass> allClasses();

/// From the highest to the lowest; an index into the arrays below.
enum Limit : std::uint8_t { HighHigh, High, Low, LowLow };
constexpr std::array<Limit, 4> allLimits{HighHigh, High, Low, LowLow};

/// Of a delay or a shelving.
constexpr base::Millis longestDuration = std::chrono::days{366};

/// When an acknowledged alarm asks to be confirmed.
enum class Confirm : std::uint8_t { Never, AfterAck, AfterClear };

/// A value that a tag is compared with or set to. True and false are also the numbers 1 and 0.
struct Literal {
    std::string text;
    std::optional<double> number;

    static Literal parse(std::string_view text);

    bool operator==(const Literal& other) const { return text == other.text; }
};

struct Dialog {
    std::vector<std::string> responses;
    std::vector<Literal> values;  ///< What each response writes to the output.
    std::string output;
    std::int32_t defaultResponse = -1;
    std::int32_t okResponse = -1;
    std::int32_t cancelResponse = -1;

    bool operator==(const Dialog&) const = default;
};

/// One alarm or dialog, as an engineer lists it.
struct Definition {
    const Type* type = nullptr;
    const ConditionClass* conditionClass = nullptr;
    std::string area;  ///< "Plant/Tanks", or empty.
    std::string source;
    std::string name;
    std::string message;

    std::string upstream;
    std::string input;
    std::string setpoint;
    std::string suppressInput;
    std::vector<Literal> suppressValues;  ///< If empty, anything but false or 0.

    std::array<std::optional<double>, 4> limits;
    double deadband = 0;
    std::vector<Literal> values;  ///< Of a discrete input.
    base::Millis onDelay{};
    base::Millis offDelay{};
    base::Millis rateWindow{5'000};
    base::Millis maxTimeShelved{};  ///< 0 for none.
    Shared<Dialog> dialog;

    /// A type without limits has its one severity at High.
    std::array<std::uint16_t, 4> severities{800, 500, 500, 800};
    std::uint16_t maxBranches = 0;
    Confirm confirm = Confirm::Never;
    bool valuesAreNormal = true;
    bool canShelve = true;

    bool operator==(const Definition&) const = default;
};

/// "/Plant/Tanks:Tank1:Level": the identifier of the ConditionId, and the key of the saved state.
/// Cut at either colon, it is the path of the area or of the source.
std::string pathOf(const Definition& definition);

}  // namespace opcbridge::alarms
