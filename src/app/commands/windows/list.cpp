#include <algorithm>

#include "app/commands/client/json.hpp"
#include "app/commands/deadline.hpp"
#include "app/commands/flags.hpp"
#include "app/commands/init.hpp"
#include "app/commands/windows/commands.hpp"
#include "app/site/classic_connection.hpp"
#include "app/system/console.hpp"
#include "base/format.hpp"
#include "base/text.hpp"
#include "com/client/discovery.hpp"

namespace opcbridge::app {
namespace {

std::vector<classic::ListedServer> serversOnHost(const Arguments& arguments) {
    const auto host = arguments.text("--host").value_or("localhost");
    const ClassicConnection machine(
        classicConnectionOf(base::format("opcae://{}/OpcEnum", host), arguments));
    if (machine.url().isLocal()) {
        return com::listLocalServers();
    }
    return within(timeoutOf(arguments), host, [machine] {
        return com::askOpcEnum(com::RemoteClass(machine.url(), machine.credentials()));
    });
}

int listServers(const Arguments& arguments) {
    const auto servers = serversOnHost(arguments);
    std::size_t width = 0;
    for (const auto& server : servers) {
        width = std::max(width, server.url.text().size());
    }
    for (const auto& [url, clsid, description, isProxy] : servers) {
        if (arguments.has("--json")) {
            print(base::format(R"({{"url":{},"clsid":{},"description":{}}})",
                               toJson(Shown{url.text()}), toJson(Shown{clsid}),
                               toJson(Shown{description})));
        } else {
            print(base::escapeControls(
                base::format("{:{}}  {}  {}", url.text(), width, clsid, description)));
        }
    }
    if (servers.empty()) {
        printError("No Classic server is registered there.");
    }
    return exitSuccess;
}

std::vector<Parameter> hostFlags(Parameter first) {
    auto flags = connectionFlags();
    flags.insert(flags.begin(),
                 {std::move(first), {"--host", "Ask this host's OpcEnum; default: this machine"}});
    return flags;
}

}  // namespace

Command listCommand() {
    return {"list", "List the Classic servers of this machine", "--json", hostFlags(jsonFlag()),
            listServers};
}

Command initCommandForClassicServers() {
    return {"init", "Write a starting configuration for the servers that `list` finds",
            "plant.toml", hostFlags(starterFileParameter()), [](const Arguments& arguments) {
                return writeStarter(arguments, serversOnHost(arguments));
            }};
}

}  // namespace opcbridge::app
