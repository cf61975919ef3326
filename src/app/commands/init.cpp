#include "app/commands/init.hpp"

#include <set>

#include "app/commands/commands.hpp"
#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

constexpr std::string_view starterHead =
    R"(# The configuration of opcbridge. A line that starts with # has no effect.
# After each change, run: opcbridge check THIS_FILE

# Certificates, users, identifiers and the service's log. Paths are relative to this file.
state_dir = "state"

# The OPC UA server. Clients must sign and encrypt, and sign in as a user:
#   opcbridge user add THIS_FILE NAME
#   opcbridge cert list THIS_FILE      (after a client's first attempt; then cert trust)
[server]
listen = "127.0.0.1:4840"   # "0.0.0.0:4840" lets other machines connect
# anonymous = "viewer"      # lets anyone with a trusted certificate look
)";

constexpr std::string_view starterTail = R"(
# A status page for a browser on this machine.
# [status]
# listen = "127.0.0.1:4880"

# A UA server, shown to Classic clients. Likewise [[da_proxy]].
# [[ae_proxy]]
# prog_id = "Plant.AE"
# server = "opc.tcp://plc:4840"
)";

std::string tomlText(std::string_view text) {
    std::string quoted = "\"";
    for (const char character : base::escapeControls(text)) {
        quoted.append(character == '"' || character == '\\' ? 1 : 0, '\\').push_back(character);
    }
    return quoted + '"';
}

/// Wrappers' names must differ, also where one class serves both A&E and DA.
std::string unusedName(const classic::Url& url, std::set<std::string>& used) {
    auto name = url.className;
    for (int number = 2; !used.insert(base::toLower(name)).second; ++number) {
        name = base::format("{} {}", url.className, number);
    }
    return name;
}

std::string wrapperTable(const classic::ListedServer& server, const std::string& name,
                         const Arguments& arguments) {
    const bool isAe = server.url.protocol == classic::Protocol::AlarmsAndEvents;
    auto table = base::format(
        "\n# {}\n[[{}]]\nname = {}\nserver = {}\n", base::escapeControls(server.description),
        isAe ? "ae_wrapper" : "da_wrapper", tomlText(name), tomlText(server.url.text()));
    if (const auto user = arguments.text("--user")) {
        table += base::format("user = {}\n", tomlText(*user));
    }
    if (const auto variable = arguments.text("--password-env")) {
        table += base::format("password_env = {}\n", tomlText(*variable));
    }
    if (const auto file = arguments.text("--password-file")) {
        const auto path = std::filesystem::absolute(base::toPath(*file));
        table += base::format("password_file = {}\n", tomlText(base::toText(path)));
    }
    return table;
}

}  // namespace

Command initCommand() {
    return {"init",
            "Write a starting configuration",
            "plant.toml",
            {starterFileParameter()},
            [](const Arguments& arguments) { return writeStarter(arguments, {}); }};
}

Parameter starterFileParameter() {
    return {"CONFIG", "The file to write; default: opcbridge.toml"};
}

int writeStarter(const Arguments& arguments, const std::vector<classic::ListedServer>& servers) {
    const auto file = arguments.text("CONFIG").value_or("opcbridge.toml");
    if (std::filesystem::exists(base::toPath(file))) {
        throw std::runtime_error(base::format("{} exists already. Name another file.", file));
    }
    std::string text(starterHead);
    std::set<std::string> names;
    for (const auto& server : servers) {
        // Wrapping one of our own proxies would only lead back to UA.
        if (!server.isProxy) {
            text += wrapperTable(server, unusedName(server.url, names), arguments);
        }
    }
    base::writeFile(base::toPath(file), text.append(starterTail));
    print(base::format("Wrote {} with {} Classic servers. Read it, then run: opcbridge check {}",
                       file, names.size(), file));
    return exitSuccess;
}

}  // namespace opcbridge::app
