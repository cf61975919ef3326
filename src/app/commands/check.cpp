#include <cstdlib>

#include "app/commands/commands.hpp"
#include "app/commands/deadline.hpp"
#include "app/commands/flags.hpp"
#include "app/site/parts.hpp"
#include "app/system/console.hpp"
#include "base/log.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

struct Findings {
    std::size_t tried = 0;
    std::size_t failed = 0;
    bool anyHangs = false;
};

void tryProbe(const Probe& probe, base::Millis limit, Findings& findings) {
    const auto title = base::escapeControls(probe.title);
    ++findings.tried;
    try {
        within(limit, "it", probe.run);
        print("ok    " + title);
        if (probe.warning && !probe.warning->empty()) {
            print("      note:  " + base::escapeControls(*probe.warning));
        }
        if (!probe.caveat.empty()) {
            print("      note:  " + probe.caveat);
        }
    } catch (const std::exception& failure) {
        ++findings.failed;
        findings.anyHangs |= dynamic_cast<const TimeoutError*>(&failure) != nullptr;
        const auto fault = base::faultOf(failure);
        print("FAIL  " + title);
        print("      cause: " + base::escapeControls(fault.cause));
        if (!fault.cure.empty()) {
            print("      cure:  " + base::escapeControls(fault.cure));
        }
    }
}

int checkConfiguration(const Arguments& arguments) {
    const auto limit = timeoutOf(arguments, base::Millis{45'000});
    const auto file = *arguments.text("CONFIG");
    const auto configuration = configurationOf(arguments);
    StateFolder state(configuration);
    print(base::format("ok    {} is valid", base::escapeControls(file)));
    if (!log::isEnabled(log::Level::Debug)) {
        // The findings say all that the parts would log.
        log::setLevel(log::Level::Error);
    }
    Findings findings{.tried = 1};
    for (const auto& probe : probesOf(configuration, state)) {
        tryProbe(probe, limit, findings);
    }
    print(findings.failed == 0
              ? std::string("No fault found.")
              : base::format("{} of {} checks failed.", findings.failed, findings.tried));
    if (findings.anyHangs) {
        // The stuck probe still uses the configuration.
        log::flush();
        std::_Exit(exitFailure);
    }
    return findings.failed == 0 ? exitSuccess : exitFailure;
}

}  // namespace

Command checkCommand() {
    return {"check",
            "Validate a configuration and try each connection",
            "plant.toml",
            {configParameter(), {"--timeout-ms", "How long each check may take; default: 45000"}},
            checkConfiguration};
}

}  // namespace opcbridge::app
