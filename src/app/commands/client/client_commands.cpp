#include <algorithm>

#include "app/commands/client/printer.hpp"
#include "app/commands/commands.hpp"
#include "app/commands/flags.hpp"
#include "app/system/console.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

std::unique_ptr<Remote> remoteOf(const Protocols& protocols, const Arguments& arguments) {
    const std::string url = *arguments.text("URL");
    std::vector<std::string> prefixes;
    for (const auto& protocol : protocols) {
        if (base::toLower(url).starts_with(prefixes.emplace_back(protocol.scheme + "://"))) {
            return protocol.connect(url, arguments);
        }
    }
    throw UsageError(base::format("'{}' is no URL that this build can use; it must start with {}",
                                  url, base::join(prefixes, " or ")));
}

int browseServer(const Protocols& protocols, const Arguments& arguments) {
    Printer(arguments.has("--json"))
        .print(remoteOf(protocols, arguments)->browse(arguments.text("ID").value_or("")));
    return exitSuccess;
}

int readValues(const Protocols& protocols, const Arguments& arguments) {
    const auto rows = remoteOf(protocols, arguments)->read(arguments.texts("ID"));
    Printer(arguments.has("--json")).print(rows);
    const bool allRead = std::all_of(rows.begin(), rows.end(),
                                     [](const ValueRow& row) { return row.error.empty(); });
    return allRead ? exitSuccess : exitFailure;
}

int writeValue(const Protocols& protocols, const Arguments& arguments) {
    remoteOf(protocols, arguments)->write(*arguments.text("ID"), *arguments.text("VALUE"));
    return exitSuccess;
}

int watchServer(const Protocols& protocols, const Arguments& arguments) {
    const auto runningTime = runningTimeOf(arguments);
    const auto ids = arguments.texts("ID");
    StreamPrinter printer(arguments.has("--json"));
    const auto remote = remoteOf(protocols, arguments);
    const auto watch = ids.empty()
                           ? remote->watchEvents(arguments.has("--refresh"), printer.eventSink())
                           : remote->watchValues(ids, printer.valueSink());
    catchStopRequests();
    waitForStop(runningTime);
    return exitSuccess;
}

int acknowledgeAlarm(const Protocols& protocols, const Arguments& arguments) {
    remoteOf(protocols, arguments)
        ->acknowledge(*arguments.text("SOURCE"), *arguments.text("CONDITION"),
                      arguments.text("--comment").value_or(""));
    return exitSuccess;
}

/// Adds the URL, and the flags of all protocols.
Command clientCommand(Command command, const Protocols& protocols,
                      int (*run)(const Protocols&, const Arguments&)) {
    auto& parameters = command.parameters;
    parameters.insert(parameters.begin(),
                      {"URL", "opc.tcp://host:port, opcae://host/ProgID or opcda://host/ProgID",
                       Parameter::Kind::Required});
    parameters.push_back(jsonFlag());
    for (const auto& protocol : protocols) {
        for (const auto& flag : protocol.flags) {
            if (std::none_of(parameters.begin(), parameters.end(),
                             [&](const auto& each) { return each.name == flag.name; })) {
                parameters.push_back(flag);
            }
        }
    }
    command.run = [protocols, run](const Arguments& arguments) {
        return run(protocols, arguments);
    };
    return command;
}

}  // namespace

Command browseCommand(const Protocols& protocols) {
    return clientCommand({"browse",
                          "List what a server has below one element",
                          "opc.tcp://localhost:4840",
                          {{"ID", "The element; default: the root"}}},
                         protocols, browseServer);
}

Command readCommand(const Protocols& protocols) {
    return clientCommand({"read",
                          "Read values",
                          R"(opc.tcp://localhost:4840 "ns=2;s=Tank1.Level")",
                          {{"ID", "NodeIds or ItemIDs", Parameter::Kind::OneOrMore}}},
                         protocols, readValues);
}

Command writeCommand(const Protocols& protocols) {
    return clientCommand(
        {"write",
         "Write a value",
         R"(opc.tcp://localhost:4840 "ns=2;s=Tank1.Setpoint" 42.5)",
         {{"ID", "A NodeId or an ItemID", Parameter::Kind::Required},
          {"VALUE", "Such as 1.5, true, text or [1,2]", Parameter::Kind::Required}}},
        protocols, writeValue);
}

Command watchCommand(const Protocols& protocols) {
    return clientCommand({"watch",
                          "Print a server's events, or the values of the ids, as they come",
                          "opc.tcp://localhost:4840 --refresh",
                          {{"ID", "NodeIds or ItemIDs", Parameter::Kind::AnyNumber},
                           {"--refresh", "Start with the alarms that are active or unacknowledged",
                            Parameter::Kind::Flag},
                           {"--seconds", "Stop after this time rather than on Ctrl-C"}}},
                         protocols, watchServer);
}

Command ackCommand(const Protocols& protocols) {
    return clientCommand({"ack",
                          "Acknowledge an alarm",
                          R"(opc.tcp://localhost:4840 Tank1 Level --comment "Valve closed")",
                          {{"SOURCE", "As watch prints it", Parameter::Kind::Required},
                           {"CONDITION", "As watch prints it", Parameter::Kind::Required},
                           {"--comment", "Kept with the acknowledgement"}}},
                         protocols, acknowledgeAlarm);
}

}  // namespace opcbridge::app
