#include "app/system/private_folder.hpp"

namespace opcbridge::app {

using std::filesystem::perms;

void closeToOthers(const std::filesystem::path& folder) {
    std::filesystem::permissions(folder, perms::owner_all);
}

bool isOpenToOthers(const std::filesystem::path& folder) {
    return (std::filesystem::status(folder).permissions() &
            (perms::group_all | perms::others_all)) != perms::none;
}

}  // namespace opcbridge::app
