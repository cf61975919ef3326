#pragma once

#include <string>
#include <variant>

namespace opcbridge::alarms {

/// How one file writes its numbers. Whether 1.250 is more than a thousand depends on the country,
/// so it is read only if the file's other numbers, or its separator, show which.
class NumberStyle {
public:
    explicit NumberStyle(char separator) : separator_(separator) {}

    /// To be shown every numeric cell first.
    void learn(std::string_view typed);

    /// The number, or why there is none.
    [[nodiscard]] std::variant<double, std::string> read(std::string_view typed) const;

private:
    char separator_;
    bool hasDecimalPoints_ = false;
    bool hasDecimalCommas_ = false;
};

}  // namespace opcbridge::alarms
