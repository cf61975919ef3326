#include <algorithm>

#include "app/commands/commands.hpp"
#include "app/commands/flags.hpp"
#include "app/site/state_folder.hpp"
#include "app/system/console.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace opcbridge::app {
namespace {

Parameter userNameParameter() {
    return {"NAME", "The user's name", Parameter::Kind::Required};
}

std::filesystem::path usersFileOf(const Arguments& arguments) {
    return StateFolder(configurationOf(arguments)).usersFile();
}

void saveUsers(const std::filesystem::path& file, const std::vector<ua::User>& users) {
    ua::writeUsers(file, users);
    // So that a running bridge has seen it by the time a script goes on.
    waitForStop(2 * ua::securityPollInterval);
}

std::string checkedName(const std::string& name) {
    if (name.empty() || name.size() > 128 || name != base::trim(name) ||
        base::escapeControls(name) != name) {
        throw UsageError(
            "a user's name has 1 to 128 bytes, with no control characters and no blanks at its "
            "ends");
    }
    if (base::equalsIgnoringCase(name, ua::anonymousUser)) {
        throw UsageError(
            "that name is kept for users who do not sign in. See `anonymous` in [server].");
    }
    if (name == ua::inProcessUser) {
        throw UsageError("that name is kept for the proxies of our own UA server");
    }
    return name;
}

std::string readCertificate(const std::string& file) {
    const auto chain = ua::parseCertificates(base::readFile(base::toPath(file), 1 << 20));
    if (chain.empty()) {
        throw std::runtime_error(file + " holds no certificate in PEM or DER");
    }
    return chain[0].der;
}

std::string readPasswordHash(const std::string& name) {
    const std::string password = readSecret(base::format("Password for {}:", name));
    if (password.empty()) {
        throw UsageError("the password is empty. Type it, or pipe it to standard input.");
    }
    return ua::hashPassword(password);
}

int addUser(const Arguments& arguments) {
    const std::string role = base::toLower(arguments.text("--role").value_or("viewer"));
    if (role != "viewer" && role != "operator") {
        throw UsageError("--role takes viewer or operator");
    }
    const auto file = usersFileOf(arguments);
    ua::User user{checkedName(*arguments.text("NAME")), role == "operator"};
    if (const auto certificate = arguments.text("--certificate")) {
        user.certificate = readCertificate(*certificate);
    } else {
        user.passwordHash = readPasswordHash(user.name);
    }
    auto users = ua::readUsers(file);
    const bool replaced =
        std::erase_if(users, [&](const ua::User& each) { return each.name == user.name; }) > 0;
    for (const auto& other : users) {
        if (!user.certificate.empty() && other.certificate == user.certificate) {
            throw std::runtime_error("that certificate is already " + other.name + "'s");
        }
    }
    users.push_back(user);
    saveUsers(file, users);
    print(base::format("{} {} as {}", replaced ? "replaced" : "added", user.name, role));
    return exitSuccess;
}

int removeUser(const Arguments& arguments) {
    const auto file = usersFileOf(arguments);
    const std::string name = *arguments.text("NAME");
    auto users = ua::readUsers(file);
    if (std::erase_if(users, [&](const ua::User& each) { return each.name == name; }) == 0) {
        throw std::runtime_error("there is no user " + name);
    }
    saveUsers(file, users);
    print("removed " + name);
    return exitSuccess;
}

int listUsers(const Arguments& arguments) {
    for (const auto& user : ua::readUsers(usersFileOf(arguments))) {
        print(base::format("{:<9} {:<12} {}", user.isOperator ? "operator" : "viewer",
                           user.certificate.empty() ? "password" : "certificate",
                           base::escapeControls(user.name)));
    }
    return exitSuccess;
}

}  // namespace

Command userAddCommand() {
    return {
        "user add",
        "Add or replace a user. The password is read from standard input",
        "plant.toml maria --role operator",
        {configParameter(),
         userNameParameter(),
         {"--role", "viewer (the default) or operator"},
         {"--certificate", "Sign in with this certificate, in PEM or DER, instead of a password"}},
        addUser};
}

Command userRemoveCommand() {
    return {"user remove",
            "Remove a user and end that user's sessions",
            "plant.toml maria",
            {configParameter(), userNameParameter()},
            removeUser};
}

Command userListCommand() {
    return {"user list",
            "List the users and their roles",
            "plant.toml",
            {configParameter()},
            listUsers};
}

}  // namespace opcbridge::app
