#include "app/commands/commands.hpp"
#include "app/commands/flags.hpp"
#include "app/site/site.hpp"
#include "app/system/console.hpp"

namespace opcbridge::app {
namespace {

int runSite(const Arguments& arguments) {
    catchStopRequests();
    Site site(configurationOf(arguments));
    site.start();
    waitForStop();
    log::info("stopping");
    return exitSuccess;
}

}  // namespace

Command runCommand() {
    return {"run",
            "Run the bridges of a configuration until Ctrl-C",
            "plant.toml",
            {configParameter()},
            runSite};
}

}  // namespace opcbridge::app
