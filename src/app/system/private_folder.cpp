#include "app/system/private_folder.hpp"

#include "base/fault.hpp"
#include "base/files.hpp"
#include "base/log.hpp"

namespace opcbridge::app {
namespace {

/// Someone who writes state_dir = "." does not mean to lock others out of that folder.
bool isOursAlone(const std::filesystem::path& folder) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        const auto name = base::toText(entry.path().filename());
        if (name != "pki" && name != "logs" && name != "alarms.lock" &&
            !name.starts_with("users") && name.find(".db") == std::string::npos &&
            name.find(".sqlite") == std::string::npos) {
            return false;
        }
    }
    return true;
}

}  // namespace

void makePrivateFolder(const std::filesystem::path& folder) {
    try {
        if (std::filesystem::create_directories(folder) ||
            (isOpenToOthers(folder) && isOursAlone(folder))) {
            closeToOthers(folder);
        } else if (isOpenToOthers(folder)) {
            log::warning(
                "other accounts can enter the state folder {}, which holds other files too. Give "
                "state_dir a folder of its own.",
                base::toText(folder));
        }
    } catch (const std::system_error& failure) {
        throw base::FaultError({base::format("cannot use the state folder {}: {}",
                                             base::toText(folder), failure.code().message()),
                                "Set state_dir to a folder that this account may write to."});
    }
}

}  // namespace opcbridge::app
