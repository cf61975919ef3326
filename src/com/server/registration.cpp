#include "com/server/registration.hpp"

#include <vector>

#include "base/files.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "com/categories.hpp"
#include "com/errors.hpp"
#include "com/registry.hpp"
#include "com/server/served_class.hpp"

namespace opcbridge::com {
namespace {

bool isOurs(const ClassRegistry& registry, const std::string& path) {
    return registry.text(path, ownerMark).has_value();
}

/// Each class is its own AppID.
std::vector<std::string> keysOf(const std::string& progId, const std::string& clsid) {
    return {progId, "CLSID\\" + clsid, "AppID\\" + clsid};
}

void refuseForeignKeys(const ClassEntry& entry) {
    for (const auto& registry : ClassRegistry::views()) {
        for (const auto& path : keysOf(entry.progId, entry.clsid)) {
            if (registry.has(path) && !isOurs(registry, path)) {
                throw classic::Error(classic::Result::AccessDenied,
                                     {base::format("{} is registered by other software", path),
                                      "Choose another name, or uninstall that software first."});
            }
        }
    }
}

bool removeOurKeys(const std::string& progId, const std::string& clsid) {
    bool found = false;
    for (const auto& registry : ClassRegistry::views()) {
        for (const auto& path : keysOf(progId, clsid)) {
            if (!path.empty() && isOurs(registry, path)) {
                registry.remove(path);
                found = true;
            }
        }
    }
    return found;
}

std::optional<std::string> serviceOf(const std::string& clsid) {
    return ClassRegistry().text("AppID\\" + clsid, "LocalService");
}

std::optional<std::string> commandOf(const std::string& clsid) {
    return ClassRegistry().text(base::format("CLSID\\{}\\LocalServer32", clsid));
}

bool isLaunchable(const std::string& clsid) {
    return serviceOf(clsid) || commandOf(clsid);
}

void writeCategories(const ClassRegistry& registry, const ClassEntry& entry) {
    for (const auto& category : categories) {
        if (category.protocol == entry.protocol && category.served) {
            // 409 is the locale of the description: English.
            registry.setText(base::format("Component Categories\\{}", category.id), "409",
                             category.description);
            registry.setText(
                base::format("CLSID\\{}\\Implemented Categories\\{}", entry.clsid, category.id), {},
                "");
        }
    }
}

}  // namespace

void registerClass(const ClassEntry& entry, const Launch& launch) {
    refuseForeignKeys(entry);
    const auto launchers = launch.permissions ? toDescriptor(launchRules(*launch.permissions)) : "";
    const auto callers = launch.permissions ? toDescriptor(accessRules(*launch.permissions)) : "";
    unregisterClass(entry);
    const auto classKey = "CLSID\\" + entry.clsid;
    const auto appKey = "AppID\\" + entry.clsid;
    for (const auto& registry : ClassRegistry::views()) {
        for (const auto& path : keysOf(entry.progId, entry.clsid)) {
            registry.setText(path, ownerMark, launch.permissions ? proxyMark : "");
            registry.setText(path, {}, entry.description);
        }
        registry.setText(entry.progId + "\\CLSID", {}, entry.clsid);
        if (entry.protocol == classic::Protocol::DataAccess) {
            // Without OpcEnum, the Automation wrapper lists the ProgIDs that have this key.
            registry.setText(entry.progId + "\\OPC", {}, "");
        }
        registry.setText(classKey + "\\ProgID", {}, entry.progId);
        registry.setText(classKey, "AppID", entry.clsid);
        registry.setNumber(appKey, "AuthenticationLevel", RPC_C_AUTHN_LEVEL_PKT_INTEGRITY);
        if (launch.permissions) {
            registry.setBytes(appKey, "LaunchPermission", launchers);
            registry.setBytes(appKey, "AccessPermission", callers);
        }
        if (!launch.service.empty()) {
            registry.setText(appKey, "LocalService", launch.service);
        } else if (launch.arguments) {
            registry.setText(classKey + "\\LocalServer32", {},
                             quoteArgument(base::toText(programPath())) + " " + *launch.arguments);
        }
        writeCategories(registry, entry);
    }
}

void requireRegistrable(const ClassEntry& entry, const Permissions& permissions) {
    refuseForeignKeys(entry);
    launchRules(permissions);
}

bool unregisterClass(const ClassEntry& entry) {
    // Either name may have been registered with another partner than it has now.
    const ClassRegistry registry;
    const auto clsid = registry.text(entry.progId + "\\CLSID");
    const auto progId = registry.text(base::format("CLSID\\{}\\ProgID", entry.clsid));
    const bool found = removeOurKeys(entry.progId, entry.clsid);
    return removeOurKeys(progId.value_or(entry.progId), clsid.value_or(entry.clsid)) || found;
}

void unregisterClassesOf(const std::string& service) {
    const ClassRegistry registry;
    for (const auto& clsid : registry.children("AppID")) {
        if (base::equalsIgnoringCase(serviceOf(clsid).value_or(""), service)) {
            removeOurKeys(registry.text(base::format("CLSID\\{}\\ProgID", clsid)).value_or(""),
                          clsid);
        }
    }
}

void requireRegistered(const ClassEntry& entry) {
    refuseForeignKeys(entry);
    const auto refuse = [](std::string cause) {
        throw classic::Error(toResult(REGDB_E_CLASSNOTREG),
                             {std::move(cause),
                              "As an administrator, run `opcbridge register CONFIG` or `opcbridge "
                              "service install CONFIG`."});
    };
    const auto clsid = ClassRegistry().text(entry.progId + "\\CLSID");
    if (!base::equalsIgnoringCase(clsid.value_or(""), entry.clsid) ||
        !(isLaunchable(entry.clsid) || ServedClass::isServed(entry.clsid))) {
        refuse(base::format("the class {} is not registered", entry.progId));
    }
    if (const auto command = commandOf(entry.clsid); command && command->starts_with('"')) {
        const auto program = command->substr(1, command->find('"', 1) - 1);
        if (!std::filesystem::exists(base::toPath(program))) {
            refuse(base::format("{} is registered for {}, which is gone", entry.progId, program));
        }
    }
}

TemporaryName::TemporaryName(ClassEntry entry, std::optional<Permissions> permissions)
    : entry_(std::move(entry)) {
    try {
        if (!isLaunchable(entry_.clsid)) {
            registerClass(entry_, {.permissions = std::move(permissions)});
        }
    } catch (const classic::Error& error) {
        log::warning("clients cannot find {} by name, only as {}: {}", entry_.progId, entry_.clsid,
                     error.what());
    }
}

TemporaryName::~TemporaryName() {
    comCall([this] {
        if (!isLaunchable(entry_.clsid)) {
            unregisterClass(entry_);
        }
    });
}

std::string quoteArgument(std::string_view word) {
    // Backslashes are literal unless a quote follows them.
    std::string quoted = "\"";
    std::size_t backslashes = 0;
    for (const char character : word) {
        quoted.append(character == '"' ? backslashes + 1 : 0, '\\').push_back(character);
        backslashes = character == '\\' ? backslashes + 1 : 0;
    }
    return quoted.append(backslashes, '\\') + '"';
}

std::filesystem::path programPath() {
    std::vector<wchar_t> path(32'768);
    GetModuleFileNameW(nullptr, path.data(), static_cast<DWORD>(path.size()));
    return path.data();
}

}  // namespace opcbridge::com
