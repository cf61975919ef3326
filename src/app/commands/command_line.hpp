#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "app/system/usage_error.hpp"

namespace opcbridge::app {

struct Parameter {
    enum class Kind { Required, Optional, OneOrMore, AnyNumber, Flag };

    std::string name;  ///< "CONFIG" is positional, "--seconds" is not.
    std::string help;
    Kind kind = Kind::Optional;
};

/// What was typed, by parameter name.
class Arguments {
public:
    using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

    explicit Arguments(Values values) : values_(std::move(values)) {}

    [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
    [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
    [[nodiscard]] std::optional<std::filesystem::path> path(std::string_view name) const;
    [[nodiscard]] std::vector<std::string> texts(std::string_view name) const;

    /// Throws UsageError unless it is absent or a number in that range.
    [[nodiscard]] std::optional<double> number(std::string_view name, double lowest,
                                               double highest) const;

private:
    Values values_;
};

struct Command {
    std::string name;  ///< "run", or "service install".
    std::string summary;
    std::string example;  ///< What follows the name.
    std::vector<Parameter> parameters;
    std::function<int(const Arguments&)> run;
};

/// Takes the words after the program's name and returns the exit code. The "-Embedding" that COM
/// appends when it launches a server arrives as the flag "--embedding".
int runCommandLine(const std::vector<Command>& commands, std::vector<std::string> words);

}  // namespace opcbridge::app
