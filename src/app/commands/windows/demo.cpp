#include "app/commands/client/printer.hpp"
#include "app/commands/flags.hpp"
#include "app/commands/windows/commands.hpp"
#include "app/commands/windows/simulator_process.hpp"
#include "app/site/site.hpp"
#include "app/system/console.hpp"
#include "base/log.hpp"

namespace opcbridge::app {
namespace {

constexpr std::string_view demoUrl = "opc.tcp://127.0.0.1:4840";

constexpr std::string_view demoToml =
#include "demo_toml.inc"
    ;

/// Each demo starts afresh, and leaves nothing behind.
class ScratchFolder {
public:
    ScratchFolder()
        : path_(std::filesystem::temp_directory_path() /
                base::format("opcbridge-demo-{}", GetCurrentProcessId())) {
        clear();
    }
    ~ScratchFolder() { clear(); }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    void clear() const {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::filesystem::path path_;
};

int runDemo(const Arguments& arguments) {
    const auto runningTime = runningTimeOf(arguments);
    if (arguments.has("--print-config")) {
        print(base::trim(demoToml));
        return exitSuccess;
    }
    catchStopRequests();
    const ScratchFolder folder;
    const SimulatorProcess alarms(L"--ae OpcBridge.Sim.AE");
    const SimulatorProcess tags(L"--da OpcBridge.Sim.DA");
    Site site(Configuration::parse(folder.path() / "demo.toml", demoToml));
    site.start();
    log::info(
        "a UA client on {} gets the alarms below. To acknowledge one: opcbridge ack {} "
        "Plant.Boilers.Boiler1.LIC101 PVLEVEL",
        demoUrl, demoUrl);

    StreamPrinter printer(arguments.has("--json"));
    const auto server = uaProtocol().connect(std::string(demoUrl), Arguments({}));
    const auto watch = server->watchEvents(true, printer.eventSink());
    waitForStop(runningTime);
    return exitSuccess;
}

}  // namespace

Command demoCommand() {
    return {"demo",
            "Bridge a simulated plant, and print its alarms as a UA client gets them",
            "--seconds 60",
            {{"--seconds", "Stop after this long"},
             jsonFlag(),
             {"--print-config", "Only print the configuration that it would run",
              Parameter::Kind::Flag}},
            runDemo};
}

}  // namespace opcbridge::app
