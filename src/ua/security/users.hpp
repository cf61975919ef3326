#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/worker.hpp"

namespace opcbridge::ua {

/// Someone who may sign in to our UA server, by password or by certificate.
struct User {
    std::string name;
    bool isOperator = false;
    std::string passwordHash;  ///< As hashPassword makes it, or empty.
    std::string certificate;   ///< DER, or empty.

    bool operator==(const User&) const = default;
};

/// "pbkdf2-sha256$ROUNDS$SALT$HASH". Slow on purpose.
std::string hashPassword(std::string_view password, unsigned rounds = 600'000);

/// As slow for an empty or malformed hash as for a real one, so that time betrays no names.
bool isPasswordOf(std::string_view hash, std::string_view password);

/// A missing file holds no users. A damaged or newer one throws base::FaultError.
std::vector<User> readUsers(const std::filesystem::path& file);
void writeUsers(const std::filesystem::path& file, const std::vector<User>& users);

constexpr std::string_view inProcessUser = "opcbridge proxy";

/// The users file, held in memory and kept up to date. Any thread may call it.
class UserList {
public:
    explicit UserList(std::filesystem::path file, const base::Clock& clock = base::systemClock());
    ~UserList();

    [[nodiscard]] std::shared_ptr<const std::vector<User>> current() const;

    /// Adds the user inProcessUser, who is in no file, and returns its random password.
    std::string addInProcess(bool isOperator);

private:
    void reload();

    std::filesystem::path file_;
    std::string lastFault_;
    mutable std::mutex mutex_;
    std::shared_ptr<const std::vector<User>> users_;
    std::optional<User> inProcess_;
    base::Worker worker_;
    base::Timer poll_;
};

}  // namespace opcbridge::ua
