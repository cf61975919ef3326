#include "app/commands/flags.hpp"

namespace opcbridge::app {

Parameter configParameter() {
    return {"CONFIG", "The configuration file", Parameter::Kind::Required};
}

Configuration configurationOf(const Arguments& arguments) {
    return Configuration::load(*arguments.path("CONFIG"));
}

Parameter jsonFlag() {
    return {"--json", "Print one JSON object a line", Parameter::Kind::Flag};
}

std::vector<Parameter> connectionFlags() {
    return {{"--user", "The user to sign in as"},
            {"--password-file", "A file whose first line is the password"},
            {"--password-env", "An environment variable that holds the password"},
            {"--timeout-ms", "How long to wait for the server; default: 10000"}};
}

Account accountOf(const Arguments& arguments) {
    Account account{arguments.text("--user"), arguments.path("--password-file"),
                    arguments.text("--password-env")};
    if (const auto contradiction = account.contradiction(); !contradiction.empty()) {
        throw UsageError(std::string(contradiction));
    }
    return account;
}

base::Millis timeoutOf(const Arguments& arguments, base::Millis ifAbsent) {
    const auto timeout =
        arguments.number("--timeout-ms", static_cast<double>(shortestTimeout.count()),
                         static_cast<double>(longestTimeout.count()));
    return timeout ? base::Millis(static_cast<std::int64_t>(*timeout)) : ifAbsent;
}

ClassicConnectionConfig classicConnectionOf(const std::string& url, const Arguments& arguments) {
    ClassicConnectionConfig config{.account = {arguments.text("--user")}};
    try {
        config.url = classic::parseUrl(url);
    } catch (const base::FaultError& failure) {
        throw UsageError(failure.what());
    }
    if (const auto contradiction = config.contradiction(); !contradiction.empty()) {
        throw UsageError(std::string(contradiction));
    }
    config.account = accountOf(arguments);
    return config;
}

std::optional<base::Millis> runningTimeOf(const Arguments& arguments) {
    const auto seconds = arguments.number("--seconds", 0, 1e9);
    return seconds ? std::optional(base::Millis(static_cast<std::int64_t>(*seconds * 1'000)))
                   : std::nullopt;
}

}  // namespace opcbridge::app
