#include "app/commands/commands.hpp"
#include "base/unicode.hpp"

#ifdef _WIN32
#include "app/commands/windows/commands.hpp"
#endif

namespace opcbridge::app {
namespace {

/// The kinds of URL that the client commands take.
Protocols protocols() {
#ifdef _WIN32
    return {uaProtocol(), aeProtocol(), daProtocol()};
#else
    return {uaProtocol()};
#endif
}

/// In the order of `opcbridge help`.
std::vector<Command> commands() {
    return {
#ifdef _WIN32
        demoCommand(),
        listCommand(),
        initCommandForClassicServers(),
#else
        initCommand(),
#endif
        checkCommand(),
        runCommand(),

        browseCommand(protocols()),
        readCommand(protocols()),
        writeCommand(protocols()),
        watchCommand(protocols()),
        ackCommand(protocols()),

        certListCommand(),
        certTrustCommand(),
        certRejectCommand(),
        certRenewCommand(),

        userAddCommand(),
        userRemoveCommand(),
        userListCommand(),

#ifdef _WIN32
        serviceInstallCommand(),
        serviceStopCommand(),
        serviceRemoveCommand(),
        serviceRunCommand(),

        registerCommand(),
        unregisterCommand(),
        serveCommand(),
#endif
    };
}

}  // namespace
}  // namespace opcbridge::app

#ifdef _WIN32

int wmain(int count, wchar_t** words) {
    std::vector<std::string> arguments;
    for (int i = 1; i < count; ++i) {
        arguments.push_back(opcbridge::base::toUtf8(reinterpret_cast<char16_t*>(words[i])));
    }
    return opcbridge::app::runCommandLine(opcbridge::app::commands(), std::move(arguments));
}

#else

int main(int count, char** words) {
    return opcbridge::app::runCommandLine(opcbridge::app::commands(), {words + 1, words + count});
}

#endif
