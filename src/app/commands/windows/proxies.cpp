#include <algorithm>

#include "app/commands/flags.hpp"
#include "app/commands/windows/commands.hpp"
#include "app/site/com_classes.hpp"
#include "app/site/logging.hpp"
#include "app/site/site.hpp"
#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/log.hpp"
#include "com/server/served_class.hpp"
#include "com/server/stubs.hpp"

namespace opcbridge::app {
namespace {

/// Nothing if only --stubs is given.
std::optional<Configuration> configurationWithProxies(const Arguments& arguments) {
    const auto file = arguments.text("CONFIG");
    if (!file && !arguments.has("--stubs")) {
        throw UsageError("give a configuration file, or --stubs");
    }
    if (!file) {
        return std::nullopt;
    }
    auto configuration = Configuration::load(base::toPath(*file));
    if (configuration.comClasses().empty()) {
        print(base::format("{} has no [[ae_proxy]] or [[da_proxy]], and so no COM class.", *file));
    }
    return configuration;
}

int registerClasses(const Arguments& arguments) {
    const auto configuration = configurationWithProxies(arguments);
    if (arguments.has("--stubs")) {
        const auto [ours, others] = com::registerStubs();
        print(base::format("opcbridge-ps.dll marshals {} interfaces; {} are left to other DLLs.",
                           ours, others));
    }
    if (configuration) {
        registerProxies(*configuration);
        for (const auto& proxy : configuration->comClasses()) {
            print(base::format("Registered {} {}", proxy.progId, proxy.clsid));
        }
    }
    return exitSuccess;
}

int unregisterClasses(const Arguments& arguments) {
    if (const auto configuration = configurationWithProxies(arguments)) {
        for (const auto& proxy : configuration->comClasses()) {
            print(com::unregisterClass(classEntryOf(proxy)) ? "Unregistered " + proxy.progId
                                                            : proxy.progId + " was not registered");
        }
    }
    if (arguments.has("--stubs")) {
        print(base::format("Unregistered opcbridge-ps.dll for {} interfaces.",
                           com::unregisterStubs()));
    }
    return exitSuccess;
}

void serveUntilAbandoned(const std::filesystem::path& file) {
    Site site(withLogFile(Configuration::load(file)));
    const auto proxies = site.configuration().comClasses();
    if (std::any_of(proxies.begin(), proxies.end(), [](const ComClassConfig& proxy) {
            return com::ServedClass::yieldsToRunningServer(proxy.clsid);
        })) {
        return;
    }
    site.start();
    while (!waitForStop(base::Millis{100}) && !site.isAbandoned()) {
    }
    log::info("stopping");
}

int serveClasses(const Arguments& arguments) {
    catchStopRequests();
    if (arguments.has("--embedding")) {
        // An operator would close the window that COM opens for a console program.
        leaveConsole();
    }
    const auto file = base::toPath(*arguments.text("CONFIG"));
    reportingFailureBeside(file, [&] { serveUntilAbandoned(file); });
    return exitSuccess;
}

}  // namespace

Command registerCommand() {
    return {"register",
            "Register the proxies' COM classes, so that clients find and start them",
            "plant.toml",
            {{"CONFIG", "The configuration file"},
             {"--stubs", "Register our marshalling DLL for the interfaces that have none",
              Parameter::Kind::Flag}},
            registerClasses};
}

Command unregisterCommand() {
    return {"unregister",
            "Remove the proxies' COM classes",
            "plant.toml",
            {{"CONFIG", "The configuration file"},
             {"--stubs", "Unregister our marshalling DLL", Parameter::Kind::Flag}},
            unregisterClasses};
}

Command serveCommand() {
    return {"serve",
            "Run until the last Classic client has left; COM starts this",
            "plant.toml",
            {configParameter(), {"--embedding", "Passed by COM", Parameter::Kind::Flag}},
            serveClasses};
}

}  // namespace opcbridge::app
