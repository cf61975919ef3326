#include "app/commands/flags.hpp"
#include "app/commands/windows/commands.hpp"
#include "app/service/service_main.hpp"
#include "app/service/service_manager.hpp"
#include "app/site/com_classes.hpp"
#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

std::string serviceName(const Arguments& arguments) {
    auto name = arguments.text("--name").value_or("opcbridge");
    if (name.empty() || name.size() > 80 || name.find_first_of("/\\") != std::string::npos) {
        throw UsageError("--name takes 1 to 80 characters, and no slash");
    }
    return name;
}

std::string whyItStopped(std::filesystem::path report) {
    report += ".error";
    if (!std::filesystem::exists(report)) {
        return "see the System event log";
    }
    const auto text = base::readFile(report, 1 << 20);
    return std::string(base::trim(text.substr(text.find('\n') + 1)));
}

int installService(const Arguments& arguments) {
    const auto name = serviceName(arguments);
    const auto configuration = configurationOf(arguments);
    InstalledService service(name);
    requireRegistrable(configuration);
    com::unregisterClassesOf(name);
    if (service.exists()) {
        service.stop();
    }
    registerProxies(configuration, name);
    service.install(base::format("{} service run {}",
                                 com::quoteArgument(base::toText(com::programPath())),
                                 com::quoteArgument(base::toText(configuration.file))));
    if (arguments.has("--no-start")) {
        print(base::format("The service {} is installed, and starts with Windows.", name));
    } else if (service.start()) {
        print(base::format("The service {} is installed and running.", name));
    } else {
        throw std::runtime_error(base::format("the service {} is installed, but did not start: {}",
                                              name, whyItStopped(configuration.file)));
    }
    return exitSuccess;
}

void requireInstalled(const InstalledService& service, const std::string& name) {
    if (!service.exists()) {
        throw std::runtime_error(base::format("there is no service {}", name));
    }
}

int stopService(const Arguments& arguments) {
    const auto name = serviceName(arguments);
    InstalledService service(name);
    requireInstalled(service, name);
    // First, or a client that reconnects would have COM start the service again.
    service.disable();
    service.stop();
    print(base::format("The service {} is stopped, and disabled until the next `service install`.",
                       name));
    return exitSuccess;
}

int removeService(const Arguments& arguments) {
    const auto name = serviceName(arguments);
    InstalledService service(name);
    // First, or a client that reconnects would have COM start the service again.
    com::unregisterClassesOf(name);
    requireInstalled(service, name);
    service.stop();
    service.remove();
    print(base::format("The service {} is removed. Its configuration and state remain.", name));
    return exitSuccess;
}

Parameter serviceNameFlag() {
    return {"--name", "The service's name; default: opcbridge"};
}

}  // namespace

Command serviceInstallCommand() {
    return {"service install",
            "Run a configuration as a Windows service, and register its proxies for it",
            R"(C:\ProgramData\opcbridge\plant.toml)",
            {configParameter(),
             serviceNameFlag(),
             {"--no-start", "Do not start it now", Parameter::Kind::Flag}},
            installService};
}

Command serviceStopCommand() {
    return {"service stop",
            "Stop the service and keep it from starting, as for an upgrade",
            "--name opcbridge",
            {serviceNameFlag()},
            stopService};
}

Command serviceRemoveCommand() {
    return {"service remove",
            "Stop and remove the service, and its proxies' COM classes",
            "--name opcbridge",
            {serviceNameFlag()},
            removeService};
}

Command serviceRunCommand() {
    return {"service run",
            "What Windows starts",
            R"(C:\ProgramData\opcbridge\plant.toml)",
            {configParameter()},
            [](const Arguments& arguments) { return runAsService(*arguments.path("CONFIG")); }};
}

}  // namespace opcbridge::app
