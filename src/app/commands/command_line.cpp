#include "app/commands/command_line.hpp"

#include <CLI/CLI.hpp>

#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace opcbridge::app {
namespace {

bool takesRest(const Parameter& parameter) {
    using Kind = Parameter::Kind;
    return (parameter.kind == Kind::OneOrMore || parameter.kind == Kind::AnyNumber) &&
           !parameter.name.starts_with('-');
}

void declare(CLI::App& parser, const Parameter& parameter) {
    using Kind = Parameter::Kind;
    if (parameter.kind == Kind::Flag) {
        parser.add_flag(parameter.name)->description(parameter.help);
        return;
    }
    CLI::Option* const option = parser.add_option(parameter.name)->description(parameter.help);
    option->required(parameter.kind == Kind::Required || parameter.kind == Kind::OneOrMore);
    if (takesRest(parameter)) {
        // As a list option, CLI11 would read "[a,b]" as two words rather than as the user's text.
        parser.allow_extras();
    } else if (parameter.kind == Kind::OneOrMore || parameter.kind == Kind::AnyNumber) {
        option->take_all();
    }
}

CLI::App& declare(CLI::App& root, const Command& command) {
    const auto example = base::format("Example:\n  opcbridge {} {}", command.name, command.example);
    CLI::App* parser = &root;
    for (const auto word : base::split(command.name, ' ')) {
        const auto existing = parser->get_subcommands(
            [word](const CLI::App* each) { return each->get_name() == word; });
        parser->require_subcommand(1);
        if (parser != &root) {
            const auto others = parser->get_description();
            parser->description(base::format("{}{}{}", others, others.empty() ? "" : ", ", word));
        }
        parser = existing.empty() ? parser->add_subcommand(std::string(word)) : existing.front();
        if (parser->get_footer().empty()) {
            // A group, such as `cert`, shows the example of its first command.
            parser->footer(example);
        }
    }
    parser->description(command.summary)->require_subcommand(0, 0);
    parser->footer(example);
    parser->add_flag("--verbose")->description("Log details, open62541's included");
    for (const auto& parameter : command.parameters) {
        declare(*parser, parameter);
    }
    return *parser;
}

/// A list parameter takes the words that no other one wants.
Arguments collect(const CLI::App& parser, const Command& command) {
    Arguments::Values values;
    for (const auto& parameter : command.parameters) {
        if (const auto* option = parser.get_option(parameter.name); option->count() > 0) {
            values[parameter.name] = option->results();
        }
        if (takesRest(parameter)) {
            for (const auto& word : parser.remaining()) {
                if (word.starts_with("--") && word != "--") {
                    throw UsageError(base::format("{} has no option {}", command.name, word));
                }
                if (word != "--") {
                    values[parameter.name].push_back(word);
                }
            }
        }
    }
    return Arguments(std::move(values));
}

bool asksForHelp(std::string_view word) {
    return word == "/?" || word == "-?";
}

/// `help service install` and `service install /?` become `service install --help`. Further on,
/// "/?" may be a value.
void spellOutHelp(const std::vector<Command>& commands, std::vector<std::string>& words) {
    if (base::equalsIgnoringCase(words.front(), "help")) {
        words.erase(words.begin());
        words.emplace_back("--help");
    }
    const auto first = std::find_if(words.begin(), words.end(), asksForHelp);
    const auto before = base::join(std::span(words.begin(), first), " ") + ' ';
    const auto isNamed = [&](const Command& each) { return (each.name + ' ').starts_with(before); };
    if (first != words.end() &&
        (first == words.begin() || std::any_of(commands.begin(), commands.end(), isNamed))) {
        *first = "--help";
    }
}

void refuseUnknownCommand(const std::vector<Command>& commands, const std::string& word) {
    std::vector<std::string_view> names;
    names.reserve(commands.size());
    for (const auto& command : commands) {
        names.push_back(base::split(command.name, ' ').front());
    }
    if (!word.starts_with('-') && std::find(names.begin(), names.end(), word) == names.end()) {
        const auto meant = base::nearest(word, names);
        throw UsageError(base::format(
            "there is no command '{}'. {}", word,
            meant ? base::format("Did you mean '{}'?", *meant) : "Run opcbridge help for a list."));
    }
}

int parseAndRun(const std::vector<Command>& commands, std::vector<std::string> words) {
    CLI::App root("Joins OPC Classic and OPC UA, in both directions", "opcbridge");
    root.set_version_flag("--version", base::format("opcbridge {}", base::version()));
    root.allow_windows_style_options(false);
    std::map<const CLI::App*, const Command*> declared;
    for (const auto& command : commands) {
        declared[&declare(root, command)] = &command;
    }
    root.footer("For the options of a command, and an example: opcbridge help COMMAND");
    if (words.empty()) {
        printError(root.help());
        return exitUsage;
    }
    spellOutHelp(commands, words);
    refuseUnknownCommand(commands, words.front());
    const bool endsInHelp = asksForHelp(words.back());
    if (base::equalsIgnoringCase(words.back(), "-Embedding") ||
        base::equalsIgnoringCase(words.back(), "/Embedding")) {
        words.back() = "--embedding";
    }
    try {
        std::reverse(words.begin(), words.end());
        root.parse(words);
    } catch (const CLI::ParseError& outcome) {
        if (endsInHelp) {
            return root.exit(CLI::CallForHelp());
        }
        return root.exit(outcome) == 0 ? exitSuccess : exitUsage;
    }
    const CLI::App* parser = &root;
    while (!declared.contains(parser)) {
        parser = parser->get_subcommands().front();
    }
    if (parser->count("--verbose") > 0) {
        log::setLevel(log::Level::Debug);
    }
    return declared[parser]->run(collect(*parser, *declared[parser]));
}

int fail(const std::exception& failure, int exitCode) {
    log::flush();
    for (const auto line : base::split(failure.what(), '\n')) {
        printError("opcbridge: " + base::escapeControls(line));
    }
    return exitCode;
}

}  // namespace

std::optional<std::string> Arguments::text(std::string_view name) const {
    const auto all = texts(name);
    return all.empty() ? std::nullopt : std::optional(all.back());
}

std::optional<std::filesystem::path> Arguments::path(std::string_view name) const {
    const auto typed = text(name);
    return typed ? std::optional(base::toPath(*typed)) : std::nullopt;
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::optional<double> Arguments::number(std::string_view name, double lowest,
                                        double highest) const {
    const auto typed = text(name);
    if (!typed) {
        return std::nullopt;
    }
    const auto number = base::parseNumber<double>(*typed);
    if (!number || !(*number >= lowest && *number <= highest)) {
        throw UsageError(base::format("{} takes a number from {} to {}, not '{}'", name, lowest,
                                      highest, *typed));
    }
    return number;
}

int runCommandLine(const std::vector<Command>& commands, std::vector<std::string> words) {
    try {
        prepareConsole();
        return parseAndRun(commands, std::move(words));
    } catch (const UsageError& failure) {
        return fail(failure, exitUsage);
    } catch (const std::exception& failure) {
        return fail(failure, exitFailure);
    }
}

}  // namespace opcbridge::app
