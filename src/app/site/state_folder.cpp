#include "app/site/state_folder.hpp"

#include "app/system/private_folder.hpp"

namespace opcbridge::app {
namespace {

constexpr std::string_view usersFileName = "users.txt";

}  // namespace

StateFolder::StateFolder(const Configuration& configuration)
    : path_(configuration.stateDir), advertisedHosts_(configuration.server.advertisedHosts()) {}

const std::filesystem::path& StateFolder::path() {
    if (!isMade_) {
        makePrivateFolder(path_);
        isMade_ = true;
    }
    return path_;
}

const std::shared_ptr<store::Database>& StateFolder::database() {
    if (!database_) {
        database_ = std::make_shared<store::Database>(path() / "state.db");
    }
    return database_;
}

Pki& StateFolder::pki() {
    return pki_ ? *pki_ : pki_.emplace(path() / "pki", advertisedHosts_);
}

std::filesystem::path StateFolder::usersFile() {
    return path() / usersFileName;
}

bool StateFolder::hasUsersFile() const {
    return std::filesystem::exists(path_ / usersFileName);
}

}  // namespace opcbridge::app
