#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace opcbridge::alarms {

/// A key of an [[alarm]] table, which is also a column of a CSV file.
enum class Key : std::uint8_t {
    Name,
    Area,
    Source,
    Type,
    Class,
    Message,
    Upstream,
    Input,
    Setpoint,
    SuppressInput,
    SuppressValues,
    HighHigh,
    High,
    Low,
    LowLow,
    Severity,
    HighHighSeverity,
    HighSeverity,
    LowSeverity,
    LowLowSeverity,
    Deadband,
    OnDelayMs,
    OnDelaySeconds,
    OffDelayMs,
    OffDelaySeconds,
    RateWindowMs,
    RateWindowSeconds,
    MaxTimeShelvedMs,
    MaxTimeShelvedSeconds,
    MaxBranches,
    Shelving,
    Confirm,
    Normal,
    AlarmValues,
    Responses,
    ResponseValues,
    Output,
    DefaultResponse,
    OkResponse,
    CancelResponse,
};

/// Indexed by Key.
constexpr auto keyNames = std::to_array<std::string_view>({
    "name",
    "area",
    "source",
    "type",
    "class",
    "message",
    "upstream",
    "input",
    "setpoint",
    "suppress_input",
    "suppress_values",
    "high_high",
    "high",
    "low",
    "low_low",
    "severity",
    "high_high_severity",
    "high_severity",
    "low_severity",
    "low_low_severity",
    "deadband",
    "on_delay_ms",
    "on_delay_seconds",
    "off_delay_ms",
    "off_delay_seconds",
    "rate_window_ms",
    "rate_window_seconds",
    "max_time_shelved_ms",
    "max_time_shelved_seconds",
    "max_branches",
    "shelving",
    "confirm",
    "normal",
    "alarm_values",
    "responses",
    "response_values",
    "output",
    "default_response",
    "ok_response",
    "cancel_response",
});

static_assert(keyNames.size() == static_cast<std::size_t>(Key::CancelResponse) + 1);

constexpr std::string_view nameOf(Key key) {
    return keyNames.at(static_cast<std::size_t>(key));
}

constexpr bool isNumeric(Key key) {
    return key >= Key::HighHigh && key <= Key::MaxBranches;
}

/// One alarm as it was typed. A value of the wrong kind is noted as a fault and reads as absent.
class Row {
public:
    virtual ~Row() = default;

    virtual bool has(Key key) = 0;
    virtual std::optional<std::string> text(Key key) = 0;
    virtual std::optional<double> number(Key key) = 0;

    /// One value of any kind, or several, each as text.
    virtual std::vector<std::string> list(Key key) = 0;

    virtual void fault(Key key, std::string_view message) = 0;

    /// The file, and the line or row.
    [[nodiscard]] virtual std::string location() const = 0;
};

/// In lower case and without spaces, hyphens or underscores: "High high" equals "high_high".
std::string withoutStyle(std::string_view word);

}  // namespace opcbridge::alarms
