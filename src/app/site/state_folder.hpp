#pragma once

#include "app/config/configuration.hpp"
#include "app/site/pki.hpp"
#include "store/database.hpp"

namespace opcbridge::app {

/// A configuration's state_dir. Each thing in it is made or opened on first use, which throws
/// base::FaultError if it fails.
class StateFolder {
public:
    explicit StateFolder(const Configuration& configuration);

    /// Closed to other accounts.
    const std::filesystem::path& path();

    const std::shared_ptr<store::Database>& database();
    Pki& pki();
    std::filesystem::path usersFile();

    /// It makes nothing.
    [[nodiscard]] bool hasUsersFile() const;

private:
    std::filesystem::path path_;
    std::vector<std::string> advertisedHosts_;
    bool isMade_ = false;
    std::shared_ptr<store::Database> database_;
    std::optional<Pki> pki_;
};

}  // namespace opcbridge::app
